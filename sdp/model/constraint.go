package model

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
)

// A Constraint identifies one of a model's constraints, for [Solution.Dual]. It also identifies it
// in each later clone of the model.
type Constraint struct{ record *record }

type record struct {
	name  string
	index int
	slack Expr // what must be zero, or lie in a cone
	// norm says that the constraint bounds a norm, so that its multiplier is one number.
	norm bool
}

// Name returns the name that c was given.
func (c Constraint) Name() string {
	if c.record == nil {
		return ""
	}
	return c.record.name
}

// String returns the name of c in quotes, or if it has none, its number in the model, from 0.
func (c Constraint) String() string {
	switch {
	case c.record == nil:
		return "none"
	case c.record.name == "":
		return strconv.Itoa(c.record.index)
	}
	return strconv.Quote(c.record.name)
}

// Equal requires a = b. A side that is 1×1 is compared with each entry of the other.
func (m *Model) Equal(name string, a, b Expr) Constraint {
	return m.constrain(name, Free, difference(a, b, Expr.repeated))
}

// LessEq requires a ≤ b entry by entry. A side that is 1×1 is compared with each
// entry of the other. The side a may be convex, and b concave. An entry in which b
// is +∞, or a is −∞, requires nothing.
func (m *Model) LessEq(name string, a, b Expr) Constraint {
	return m.constrain(name, Nonnegative, margin(a, b, -1))
}

// GreaterEq requires a ≥ b entry by entry, as [Model.LessEq] does b ≤ a.
func (m *Model) GreaterEq(name string, a, b Expr) Constraint {
	return m.constrain(name, Nonnegative, margin(a, b, 1))
}

// Preceq requires the linear matrix inequality a ⪯ b: that b − a, which must be
// symmetric or Hermitian, be positive semidefinite. A side that is 1×1 stands for that
// multiple of the identity.
func (m *Model) Preceq(name string, a, b Expr) Constraint {
	return m.constrain(name, PSD, difference(a, b, Expr.onDiagonal).Scale(-1))
}

// Succeq requires a ⪰ b, as [Model.Preceq] does b ⪯ a.
func (m *Model) Succeq(name string, a, b Expr) Constraint {
	return m.constrain(name, PSD, difference(a, b, Expr.onDiagonal))
}

// NormAtMost requires ‖a‖₂ ≤ bound, for a 1×1 bound. This is the Euclidean norm
// of a vector and the largest singular value of a matrix; for the Frobenius norm,
// pass a.Vec(). It adds a second-order cone for a vector, and for a matrix an LMI whose
// order is the rows plus the columns of a.
func (m *Model) NormAtMost(name string, a, bound Expr) Constraint {
	d, slack := PSD, joint(a, bound.asBound())
	switch {
	case slack.err != nil:
	case !bound.asBound().isNumber():
		slack = mistake("the bound is %s, and must be 1×1", bound.asBound().shape())
	case !slack.curved && bound.infinite == nil && !bound.complex:
		d, slack = normCone(a, bound)
	case min(a.rows, a.cols) == 1:
		return m.LessEq(name, Norm(a), bound)
	default:
		return m.LessEq(name, SpectralNorm(a), bound)
	}
	c := m.constrain(name, d, slack)
	if c.record != nil {
		c.record.norm = true
	}
	return c
}

// difference returns a − b, where a side that is a number is first widened to the
// shape of the other.
func difference(a, b Expr, widen func(number Expr, rows, cols int) Expr) Expr {
	a, b = a.shaped(), b.shaped()
	switch e := joint(a, b); {
	case e.err != nil:
		return e
	case a.sameShape(b):
	case a.isNumber():
		a = widen(a, b.rows, b.cols)
	case b.isNumber():
		b = widen(b, a.rows, a.cols)
	default:
		return mistake("cannot compare matrices that are %s and %s", a.shape(), b.shape())
	}
	return a.Sub(b)
}

// margin returns sign·(a − b), with 0 in each entry that an infinite bound makes +∞.
func margin(a, b Expr, sign float64) Expr {
	e := difference(a.asBound(), b.asBound(), Expr.repeated).Scale(sign)
	if e.err != nil || a.infinite == nil && b.infinite == nil {
		return e
	}
	var terms []term
	for entry := range entries(e.list()) {
		switch k := slices.IndexFunc(entry, func(t term) bool { return t.unknown() == term{} }); {
		case k >= 0 && !(entry[k].value > math.Inf(-1)):
			return joint(a.shaped(), b)
		case k < 0 || entry[k].value < math.Inf(1):
			terms = append(terms, entry...)
		}
	}
	return e.with(e.rows, e.cols, terms)
}

// shaped returns a, or the number 0 for the zero Expr.
func (a Expr) shaped() Expr {
	if a.shapeless() {
		return Zeros(1, 1)
	}
	return a
}

var errComplex = errors.New("it is complex, and complex numbers have no order; take Real or Abs first")

// constrain adds a user's constraint, whose multiplier lies in d: slack = 0 for Free,
// and otherwise slack in d.
func (m *Model) constrain(name string, d Domain, slack Expr) Constraint {
	r := &record{name: name, index: len(m.records), slack: m.accept(slack)}
	err := r.slack.err
	if err == nil {
		err = r.slack.suits(d)
	}
	if err == nil {
		err = m.add(d, r)
	}
	if err != nil {
		m.fail(fmt.Sprint("constraint ", Constraint{r}), err)
		return Constraint{}
	}
	return Constraint{r}
}

// require adds a constraint that bounds a function. It is known to be convex.
func (m *Model) require(d Domain, slack Expr) {
	err := slack.err
	if err == nil {
		err = m.add(d, &record{index: len(m.records), slack: slack})
	}
	m.fail("a function", err)
}

func (m *Model) add(d Domain, r *record) error {
	a := r.slack
	g := group{rows: a.rows, cols: a.cols, domain: d, symmetric: d == PSD || a.isMirrored(), complex: a.complex}
	if err := m.fits(g); err != nil {
		return err
	}
	m.constraints.add(g)
	m.records = append(m.records, r)
	return nil
}

// suits returns an error unless it is a convex constraint that the slack a lie in d.
func (a Expr) suits(d Domain) error {
	if d == Nonnegative && a.complex {
		return errComplex
	}
	if d == PSD {
		if err := a.symmetry(lmiSkew); err != nil {
			return err
		}
	}
	for i := 0; a.curved && i < len(a.list()); i++ {
		t := a.list()[i : i+1]
		want, where := -1.0, [2]string{"bounded below", "bounded above"}
		if d == Free {
			want, where = 0, [2]string{"in an equality", "in an equality"}
		} else if d == PSD && t[0].row != t[0].col {
			want, where = 0, [2]string{"off the diagonal of an LMI", "off the diagonal of an LMI"}
		}
		if err := a.scope.curvature(t, want, where); err != nil {
			return err
		}
	}
	return nil
}

// lmiSkew is the skew part, relative to the whole, up to which the matrix of an LMI counts
// as symmetric. It is lenient, as the data may come from an inverse.
const lmiSkew = 1e-9

// isMirrored reports whether one triangle of a says all. Anything but an LMI only
// loses its repeated entries by that, and must lose nothing else.
func (a Expr) isMirrored() bool {
	if a.complex {
		return a.rows == a.cols && a.symmetry(complexNoise) == nil
	}
	return a.rows == a.cols && a.symmetry(0) == nil
}

// symmetry returns an error unless a is symmetric, or Hermitian if it is complex. The constants
// and the coefficients are each held to the largest of their own kind.
func (a Expr) symmetry(tolerance float64) error {
	if a.rows != a.cols {
		return errors.New("the matrix is " + a.shape() + ", and must be square")
	}
	if a.isNumber() && !a.complex || a.isSelfAdjointVariable() {
		return nil
	}
	var largest [2]float64
	for _, t := range a.list() {
		largest[t.kind()] = max(largest[t.kind()], math.Abs(t.value))
	}
	for _, t := range a.Sub(a.H()).list() {
		switch {
		case !(math.Abs(t.value) > tolerance*largest[t.kind()]):
		case a.complex:
			return fmt.Errorf("the matrix is not Hermitian: entry (%[1]d, %[2]d) is not the conjugate of (%[2]d, %[1]d)", t.row, t.col)
		case t.symbol != 0:
			return fmt.Errorf("the matrix is not symmetric for all values of the parameters: entries (%[1]d, %[2]d) and (%[2]d, %[1]d) differ; use Sym", t.row, t.col)
		default:
			return fmt.Errorf("the matrix is not symmetric: entries (%[1]d, %[2]d) and (%[2]d, %[1]d) differ", t.row, t.col)
		}
	}
	return nil
}
