package model

import (
	"fmt"
	"slices"
)

// A Model is a set of variables and constraints, and an objective. Without an
// objective it asks for any feasible point. It is not safe for concurrent change.
type Model struct {
	// Form, if set, overrides the choice of the side that the model compiles to.
	Form Form

	// These lists only grow, so scopes and clones can share them.
	lineage               []*scope
	variables, parameters groups
	constraints           groups // their multipliers
	records               []*record

	scope     *scope      // the last of the lineage
	values    [][]float64 // of each parameter
	objective Expr
	minimize  bool
	err       error // the first mistake
}

// New returns an empty model.
func New() *Model { return &Model{} }

// Clone returns a model with the variables, parameters, constraints and objective of m. The
// expressions and constraints of m so far belong to both. Later changes to one do not affect the
// other, so each may go to a goroutine of its own. It copies no coefficients.
func (m *Model) Clone() *Model {
	if m == nil {
		return nil
	}
	c := *m
	c.lineage, c.variables, c.parameters = slices.Clip(c.lineage), slices.Clip(c.variables), slices.Clip(c.parameters)
	c.constraints, c.records, c.values = slices.Clip(c.constraints), slices.Clip(c.records), slices.Clone(c.values)
	return &c
}

// A Domain is the set in which a variable lies.
type Domain int

const (
	// Free leaves a variable unrestricted.
	Free Domain = iota
	// Nonnegative makes each of its entries at least zero.
	Nonnegative
	// PSD makes a symmetric or Hermitian matrix positive semidefinite.
	PSD
)

// Scalar declares a 1×1 variable.
func (m *Model) Scalar(d Domain) Expr { return m.Symmetric(1, d) }

// Vector declares a column of n variables.
func (m *Model) Vector(n int, d Domain) Expr { return m.Matrix(n, 1, d) }

// Matrix declares a matrix of variables that need not be symmetric.
func (m *Model) Matrix(rows, cols int, d Domain) Expr {
	return m.declare(group{rows: rows, cols: cols, domain: d})
}

// Symmetric declares a symmetric matrix of order n.
func (m *Model) Symmetric(n int, d Domain) Expr {
	return m.declare(group{rows: n, cols: n, symmetric: true, domain: d})
}

// Hermitian declares a complex Hermitian matrix of order n, which is Free or PSD. For any other
// complex variable, join two real ones with [Complex].
func (m *Model) Hermitian(n int, d Domain) Expr {
	return m.declare(group{rows: n, cols: n, symmetric: true, complex: n > 1, domain: d})
}

func (m *Model) declare(g group) Expr {
	e := Zeros(g.rows, g.cols)
	switch {
	case e.err != nil:
	case g.domain < Free || g.domain > PSD:
		e = mistake("%d is no domain", g.domain)
	case g.domain == PSD && !g.symmetric:
		e = mistake("only a variable declared by Symmetric can be PSD")
	case g.domain == Nonnegative && g.complex:
		e = mistake("a Hermitian variable is Free or PSD, as complex numbers have no order")
	default:
		e.err = m.fits(g)
	}
	if e.err != nil {
		m.fail(fmt.Sprint("variable ", len(m.variables)), e.err)
		return Expr{err: e.err}
	}
	g = m.variables.add(g)
	e.traits, e.body.variable = traits{scope: m.extendScope(), variable: true, complex: g.complex}, &g
	return e
}

// extendScope records a declaration.
func (m *Model) extendScope() *scope {
	s := &scope{variables: m.variables, parameters: m.parameters}
	if m.scope == nil {
		s.atoms = &atoms{}
	} else {
		s.atoms = m.scope.atoms
	}
	m.lineage = append(m.lineage, s)
	m.scope, s.lineage = s, m.lineage
	return s
}

func (m *Model) fits(g group) error {
	if g.size() > maxEntries-m.variables.end()-m.constraints.end() {
		return fmt.Errorf("the variables and constraints have more than %d entries", maxEntries)
	}
	return nil
}

// Minimize makes the 1×1 expression e the objective, in place of any earlier one.
// It must be affine or convex.
func (m *Model) Minimize(e Expr) { m.setObjective(e, true) }

// Maximize makes the 1×1 expression e the objective, in place of any earlier one.
// It must be affine or concave.
func (m *Model) Maximize(e Expr) { m.setObjective(e, false) }

func (m *Model) setObjective(e Expr, minimize bool) {
	e = m.accept(e.shaped())
	m.objective, m.minimize = e, minimize
	err := e.err
	switch {
	case err != nil:
	case !e.isNumber():
		err = fmt.Errorf("it is %s, and must be 1×1", e.shape())
	case e.complex:
		err = errComplex
	default:
		err = e.scope.curvature(e.list(), -m.sense(), [2]string{"maximised", "minimised"})
	}
	m.fail("the objective", err)
}

// accept returns e if it can be part of m, and otherwise a mistake.
func (m *Model) accept(e Expr) Expr {
	if !e.scope.within(m.scope) {
		return mistake("it has variables of another model")
	}
	return e.checked()
}

func (m *Model) fail(where string, err error) {
	if err != nil && m.err == nil {
		m.err = located(fmt.Errorf("model: %s: %w", where, err))
	}
}
