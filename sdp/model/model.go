package model

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"github.com/conepath/conepath/internal/linalg/dense"
)

// A Model is a set of variables and constraints, and an objective. Without an
// objective it asks for any feasible point. It is not safe for concurrent change.
type Model struct {
	// Form, if set, overrides the choice of the side that the model compiles to.
	Form Form

	variables   groups
	constraints groups // their multipliers
	slacks      []Expr // for each constraint, what must be zero, nonnegative or PSD
	objective   Expr
	minimize    bool
	err         error // the first mistake
}

// New returns an empty model.
func New() *Model { return &Model{} }

// A Domain is the set in which a variable lies.
type Domain int

const (
	// Free leaves a variable unrestricted.
	Free Domain = iota
	// Nonnegative makes each of its entries at least zero.
	Nonnegative
	// PSD makes a symmetric matrix positive semidefinite.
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

func (m *Model) declare(g group) Expr {
	e := Zeros(g.rows, g.cols)
	switch {
	case e.err != nil:
	case g.domain < Free || g.domain > PSD:
		e = mistake("%d is no domain", g.domain)
	case g.domain == PSD && !g.symmetric:
		e = mistake("only a variable declared by Symmetric can be PSD")
	default:
		e.err = m.fits(g)
	}
	if e.err != nil {
		m.fail(fmt.Sprint("variable ", len(m.variables)), e.err)
		return Expr{err: e.err}
	}
	g = m.variables.add(g)
	e.model, e.body.variable = m, &g
	return e
}

func (m *Model) fits(g group) error {
	if g.size() > maxEntries-m.variables.end()-m.constraints.end() {
		return fmt.Errorf("the variables and constraints have more than %d entries", maxEntries)
	}
	return nil
}

// Minimize makes the 1×1 expression e the objective, in place of any earlier one.
func (m *Model) Minimize(e Expr) { m.setObjective(e, true) }

// Maximize makes the 1×1 expression e the objective, in place of any earlier one.
func (m *Model) Maximize(e Expr) { m.setObjective(e, false) }

func (m *Model) setObjective(e Expr, minimize bool) {
	if e = m.accept(e.shaped()); e.err == nil && !e.isNumber() {
		e = mistake("it is %s, and must be 1×1", e.shape())
	}
	m.fail("the objective", e.err)
	m.objective, m.minimize = e, minimize
}

// A Constraint identifies one of a model's constraints, for [Solution.Dual].
type Constraint struct {
	model *Model
	index int
	// norm says that the multiplier is the trace of the LMI's.
	norm bool
}

// Equal requires a = b. A side that is 1×1 is compared with each entry of the other.
func (m *Model) Equal(name string, a, b Expr) Constraint {
	return m.constrain(name, Free, difference(a, b, Expr.repeated))
}

// LessEq requires a ≤ b entry by entry. A side that is 1×1 is compared with each
// entry of the other.
func (m *Model) LessEq(name string, a, b Expr) Constraint {
	return m.constrain(name, Nonnegative, difference(a, b, Expr.repeated).Scale(-1))
}

// GreaterEq requires a ≥ b entry by entry, as [Model.LessEq] does b ≤ a.
func (m *Model) GreaterEq(name string, a, b Expr) Constraint {
	return m.constrain(name, Nonnegative, difference(a, b, Expr.repeated))
}

// Preceq requires the linear matrix inequality a ⪯ b: that b − a, which must be
// symmetric, be positive semidefinite. A side that is 1×1 stands for that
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
// pass a.Vec(). It adds an LMI whose order is the rows plus the columns of a.
func (m *Model) NormAtMost(name string, a, bound Expr) Constraint {
	lmi := joint(a, bound)
	switch {
	case lmi.err != nil:
	case !bound.isNumber():
		lmi = mistake("the bound is %s, and must be 1×1", bound.shape())
	default:
		lmi = Block([][]Expr{{{}, a}, {a.T(), {}}}).Add(bound.onDiagonal(a.rows+a.cols, a.rows+a.cols))
	}
	c := m.constrain(name, PSD, lmi)
	c.norm = true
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

// shaped returns a, or the number 0 for the zero Expr.
func (a Expr) shaped() Expr {
	if a.shapeless() {
		return Zeros(1, 1)
	}
	return a
}

// The skew part, relative to the whole, up to which a matrix counts as symmetric.
// An LMI is lenient, as its data may come from an inverse. Other constraints only
// lose their repeated entries by it, and must lose nothing else.
const (
	lmiSkew       = 1e-9
	entrywiseSkew = 0
)

// constrain adds the constraint whose multiplier lies in d: slack = 0 for Free,
// and otherwise slack in d.
func (m *Model) constrain(name string, d Domain, slack Expr) Constraint {
	slack = m.accept(slack)
	g := group{rows: slack.rows, cols: slack.cols, domain: d}
	err := slack.err
	switch {
	case err != nil:
	case d == PSD:
		g.symmetric, err = true, slack.symmetry(lmiSkew)
	default:
		g.symmetric = slack.rows == slack.cols && slack.symmetry(entrywiseSkew) == nil
	}
	if err = cmp.Or(err, m.fits(g)); err != nil {
		where := fmt.Sprintf("constraint %q", name)
		if name == "" {
			where = fmt.Sprint("constraint ", len(m.constraints))
		}
		m.fail(where, err)
		return Constraint{}
	}
	m.constraints.add(g)
	m.slacks = append(m.slacks, slack)
	return Constraint{model: m, index: len(m.slacks) - 1}
}

// accept returns e if it can be part of m, and otherwise a mistake.
func (m *Model) accept(e Expr) Expr {
	if e.err != nil {
		return e
	}
	if e.model != nil && e.model != m {
		return mistake("it has variables of another model")
	}
	for _, t := range e.list() {
		if !dense.Finite(t.value) {
			return mistake("a coefficient of entry (%d, %d) overflows", t.row, t.col)
		}
	}
	return e
}

func (m *Model) fail(where string, err error) {
	if err != nil && m.err == nil {
		m.err = fmt.Errorf("model: %s: %w", where, err)
	}
}

// symmetry returns an error unless a is symmetric. The constants and the
// coefficients are each held to the largest of their own kind.
func (a Expr) symmetry(tolerance float64) error {
	if a.rows != a.cols {
		return errors.New("the matrix is " + a.shape() + ", and must be square")
	}
	if a.isNumber() || a.isSymmetricVariable() {
		return nil
	}
	var largest [2]float64
	kind := func(t term) int32 { return min(t.coordinate, 1) }
	for _, t := range a.list() {
		largest[kind(t)] = max(largest[kind(t)], math.Abs(t.value))
	}
	for _, t := range a.Sub(a.T()).list() {
		if math.Abs(t.value) > tolerance*largest[kind(t)] {
			return fmt.Errorf("the matrix is not symmetric: entries (%[1]d, %[2]d) and (%[2]d, %[1]d) differ", t.row, t.col)
		}
	}
	return nil
}
