package model

import (
	"fmt"
	"slices"
)

// Parameter declares a matrix of numbers that may change between solves, and gives it the real
// constant value. The domain is Free, or Nonnegative for one that multiplies a convex or concave
// function, such as a weight in an objective.
//
// A parameter stands wherever a constant can, except that it may not multiply another parameter,
// must be finite, and makes a function such as [Norm] convex and not constant.
// Its entries are independent, so where a symmetric one is needed, use p.Sym().
func (m *Model) Parameter(value Expr, d Domain) Expr {
	g := group{rows: value.rows, cols: value.cols, domain: d}
	numbers, err := g.admit(value)
	if err == nil && g.size() > maxEntries-m.parameters.end() {
		err = fmt.Errorf("the parameters have more than %d entries", maxEntries)
	}
	if err != nil {
		m.fail(fmt.Sprint("parameter ", len(m.parameters)), err)
		return mistake("%w", err)
	}
	g = m.parameters.add(g)
	m.values = append(m.values, numbers)
	terms := make([]term, g.size())
	for k := range terms {
		terms[k] = term{int32(k / g.cols), int32(k % g.cols), constant, symbol(g.first+k) << 1, 1}
	}
	return Expr{rows: g.rows, cols: g.cols, body: &body{parameter: &g, terms: terms}, traits: traits{scope: m.extendScope(), parametric: true}}
}

// Set gives a new constant value to p, which [Model.Parameter] returned. It affects no clone, and
// no solution that was found before. After an error the model is as it was.
func (m *Model) Set(p, value Expr) error {
	if p.body == nil || p.body.parameter == nil || !p.scope.within(m.scope) {
		return located(fmt.Errorf("model: Set: %s is not a parameter of the model", p))
	}
	k := len(p.scope.parameters) - 1
	numbers, err := m.parameters[k].admit(value)
	if err != nil {
		return located(fmt.Errorf("model: parameter %d: %w", k, err))
	}
	m.values[k] = numbers
	return nil
}

// admit returns the entries of value, row by row, if the parameter g can have them.
func (g *group) admit(value Expr) ([]float64, error) {
	switch value = value.checked(); {
	case value.err != nil:
		return nil, value.err
	case g.domain != Free && g.domain != Nonnegative:
		return nil, fmt.Errorf("the domain is %d, and must be Free or Nonnegative", g.domain)
	case value.complex:
		return nil, fmt.Errorf("the value is %s, and must be real; join two real parameters with Complex", value)
	case value.scope != nil:
		return nil, fmt.Errorf("the value is %s, and must be a real constant", value)
	case value.rows != g.rows || value.cols != g.cols:
		return nil, fmt.Errorf("the value is %s, and must be %d×%d", value.shape(), g.rows, g.cols)
	}
	numbers := (&point{}).evaluate(value).re.RawMatrix().Data
	if least := slices.Min(numbers); g.domain == Nonnegative && least < 0 {
		return nil, fmt.Errorf("the value has the entry %g, and must be nonnegative", least)
	}
	return numbers, nil
}

// parameterValue returns the present value of an entry of the parameters.
func (m *Model) parameterValue(entry int32) float64 {
	if entry == constant {
		return 1
	}
	k := m.parameters.find(entry)
	return m.values[k][int(entry)-m.parameters[k].first]
}

// Update compiles m to the same kinds of block as c. If m differs from the model of c only in the
// values of its parameters, that takes little work: the new problem has the same entries as that of
// c, in the same order, and only their numbers differ. It does not change c.
func (c *Compiled) Update(m *Model) (*Compiled, error) {
	if c == nil || c.model == nil {
		return nil, errNilCompiled
	}
	if m == nil || m.err != nil || !m.sameStructure(c.model) || len(m.parameters) == 0 {
		return m.compileTo(c.cones)
	}
	next := *c
	next.model = m.Clone()
	next.write()
	return next.finish()
}

// sameStructure reports whether m and n differ at most in the values of their parameters.
func (m *Model) sameStructure(n *Model) bool {
	return m.scope == n.scope && m.Form == n.Form && m.objective.body == n.objective.body && m.minimize == n.minimize &&
		slices.Equal(m.records, n.records)
}
