package formula

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/centralmap"
	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/dense"
)

// New returns the map with the given Φ. It calls phi once, to build the
// expression; if that holds a mistake, each method of the map returns it. The
// map is a [fmt.Stringer].
func New(phi func(x, s Expr) Expr) centralmap.CentralMap {
	e := build(phi)
	return newMap(e, e.String())
}

// build returns the expression that f makes of X and S.
func build(f func(x, s Expr) Expr) Expr {
	if f == nil {
		return mistake("the function that builds the expression is nil").written(atomLevel, "?")
	}
	return f(primal, dual)
}

type formulaMap struct {
	text    string
	program *program
	// entrywise says that no trace couples the entries of a derivative at a
	// diagonal pair.
	entrywise bool
	err       error
	budget    *dense.Budget
}

func newMap(phi Expr, text string) centralmap.CentralMap { return compileMap(phi, text).typed() }

func compileMap(phi Expr, text string) *formulaMap {
	if err := phi.get().err; err != nil {
		return &formulaMap{text: text, err: fmt.Errorf("formula: %w", err)}
	}
	p := compile(phi.term, newProbes())
	traced := slices.ContainsFunc(p.nodes, func(n node) bool { return n.op == opTrace })
	return &formulaMap{text: text, program: p, entrywise: !traced}
}

// typed returns m with the optional methods that hold for it.
func (m *formulaMap) typed() centralmap.CentralMap {
	if m.entrywise && m.program.nodes[m.program.result].symmetry != unsymmetric {
		return separable{m}
	}
	return m
}

func (m *formulaMap) String() string { return m.text }

// Operations returns how many matrices an evaluation records, for estimates of memory.
func (m *formulaMap) Operations() int {
	if m.program == nil {
		return 0
	}
	return len(m.program.nodes)
}

func (m *formulaMap) Bind(ctx context.Context, threads int) centralmap.CentralMap {
	return m.bound(ctx, threads).typed()
}

func (m *formulaMap) bound(ctx context.Context, threads int) *formulaMap {
	return &formulaMap{m.text, m.program, m.entrywise, m.err, dense.NewBudget(ctx, threads)}
}

func (m *formulaMap) Phi(x, s mat.Symmetric) (*mat.SymDense, error) {
	t, err := m.record(x, s)
	if err != nil {
		return nil, err
	}
	w := t.workspace()
	defer w.release()
	return w.symmetric(t.steps[t.result].value), m.budget.Err()
}

func (m *formulaMap) PhiX(x, s mat.Symmetric) (cone.Operator, error) { return m.partial(x, s, slotX) }
func (m *formulaMap) PhiS(x, s mat.Symmetric) (cone.Operator, error) { return m.partial(x, s, slotS) }

func (m *formulaMap) PhiSecond(x, s mat.Symmetric) (centralmap.Quadratic, error) {
	t, err := m.recordSmooth(x, s)
	if err != nil {
		return nil, err
	}
	return func(a, b mat.Symmetric) *mat.SymDense { return t.second(t.direction(a), t.direction(b)) }, nil
}

func (m *formulaMap) partial(x, s mat.Symmetric, argument slot) (cone.Operator, error) {
	t, err := m.recordSmooth(x, s)
	if err != nil {
		return nil, err
	}
	return t.partial(argument, m.entrywise), m.budget.Err()
}

// partial returns the derivative with respect to one argument. Where it acts entry by
// entry, one sweep finds its weights for good.
func (t *tape) partial(argument slot, entrywise bool) cone.Operator {
	d := derivative{tape: t, argument: argument}
	if entrywise && t.steps[slotX].value.isDiagonal() && t.steps[slotS].value.isDiagonal() {
		ones := dense.Square(t.n, slices.Repeat([]float64{1}, t.n*t.n))
		return cone.Entrywise(d.apply(matrix{full: ones}))
	}
	return d
}

// second returns the second derivative along (a, b), whose storage it takes over.
func (t *tape) second(a, b matrix) *mat.SymDense {
	w := t.workspace()
	defer w.release()
	return w.symmetric(t.forward(w, a, b, true).second)
}

// evaluate records the formula at the pair, whether or not its value is symmetric.
func (m *formulaMap) evaluate(x, s mat.Symmetric) (*tape, error) {
	switch {
	case m.err != nil:
		return nil, m.err
	case x == nil || s == nil:
		return nil, errors.New("formula: X or S is nil")
	}
	n := x.SymmetricDim()
	if n == 0 || n != s.SymmetricDim() {
		return nil, fmt.Errorf("formula: X has order %d and S has order %d", n, s.SymmetricDim())
	}
	valueX, valueS := load(x), load(s)
	if !valueX.isFinite() || !valueS.isFinite() {
		return nil, errors.New("formula: X or S has an entry that is not finite")
	}
	e := newEvaluation(m.budget, n, valueX, valueS, len(m.program.nodes))
	defer e.release()
	t, err := e.run(m.program)
	return t, cmp.Or(m.budget.Err(), err)
}

// record evaluates Φ at the pair.
func (m *formulaMap) record(x, s mat.Symmetric) (*tape, error) {
	t, err := m.evaluate(x, s)
	if err != nil {
		return nil, err
	}
	if !m.program.nodes[m.program.result].symmetry.holds(t.steps[t.result].value) {
		return nil, fmt.Errorf("formula: %[1]s is not symmetric in general; its symmetric part is sym(%[1]s)", m.text)
	}
	return t, nil
}

func (m *formulaMap) recordSmooth(x, s mat.Symmetric) (*tape, error) {
	t, err := m.record(x, s)
	if err != nil {
		return nil, err
	}
	return t, t.corner
}

// direction returns a copy of a. As in gonum, a wrong order is a programming error.
func (t *tape) direction(a mat.Symmetric) matrix {
	if a.SymmetricDim() != t.n {
		panic(mat.ErrShape)
	}
	return load(a)
}

// A derivative is Φₓ or Φₛ at the pair of a tape, or the adjoint of one.
type derivative struct {
	tape     *tape
	argument slot
	adjoint  bool
}

func (d derivative) Order() int { return d.tape.n }

func (d derivative) Apply(a mat.Symmetric) *mat.SymDense { return d.apply(d.tape.direction(a)) }

// Adjoint lets [cone.Adjoint] run the tape backward.
func (d derivative) Adjoint() cone.Operator {
	d.adjoint = !d.adjoint
	return d
}

func (d derivative) apply(a matrix) *mat.SymDense {
	w := d.tape.workspace()
	defer w.release()
	if d.adjoint {
		return w.symmetric(d.tape.backward(w, d.argument, a))
	}
	var direction [2]matrix
	direction[d.argument] = a
	return w.symmetric(d.tape.forward(w, direction[slotX], direction[slotS], false).first)
}

// separable is a map without a trace. At a diagonal pair it is a function of
// numbers, which spares the solver's line searches any matrix.
type separable struct{ *formulaMap }

// PhiScalar returns Φ(x,s) for numbers, and NaN where that is not defined.
func (m separable) PhiScalar(x, s float64) float64 {
	values := append(make([]float64, 0, 32), x, s) // on the stack for most formulas
	for _, n := range m.program.nodes[len(values):] {
		v := n.op.onNumbers(values[n.a], values[n.b], n.c)
		if !dense.Finite(v) {
			return math.NaN()
		}
		values = append(values, v)
	}
	return values[m.program.result]
}

// onNumbers returns the result of op on the operands a and b, with the parameter c.
func (op operation) onNumbers(a, b, c float64) float64 {
	switch op {
	case opConstant:
		return c
	case opSum:
		return a + b
	case opMultiple:
		return c * a
	case opProduct:
		return a * b
	case opInverse:
		return 1 / a
	case opSqrt, opCholesky:
		return math.Sqrt(a)
	case opPower:
		return math.Pow(a, c)
	case opLog:
		return math.Log(a)
	case opExp:
		return math.Exp(a)
	case opW:
		return math.Sqrt(b) / math.Sqrt(a)
	default: // a transpose
		return a
	}
}
