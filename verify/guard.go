package verify

import (
	"context"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/centralmap"
	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/algebra"
	"github.com/conepath/conepath/scaling"
)

// A guard stands between the checks and the plug-ins. It hands them copies,
// copies and inspects what they return, and turns a call that breaks down into
// a [failure], so that the checks read as plain mathematics.
type guard struct {
	ctx context.Context
	m   centralmap.CentralMap
	set scaling.ScalingSet
	// store makes the copy of an argument that a plug-in sees.
	store func(algebra.Matrix) mat.Symmetric
	// breach is the first panic, NaN or change of an argument.
	breach *failure
}

func newGuard(ctx context.Context, m centralmap.CentralMap, set scaling.ScalingSet) *guard {
	return &guard{ctx: ctx, m: m, set: set, store: func(a algebra.Matrix) mat.Symmetric {
		if a.Order() > denseOrder {
			return compactCopy(a)
		}
		return a.Copy().Sym()
	}}
}

// compactCopy is the store that keeps a diagonal matrix diagonal, as the solver does.
func compactCopy(a algebra.Matrix) mat.Symmetric {
	if isDiagonal(a) {
		return diagonalOf(a).Symmetric()
	}
	return a.Copy().Sym()
}

// A call is one use of a plug-in.
type call struct {
	*guard
	probe  *probe // mapCalls or setCalls, which repeats it
	method string
	at     point
}

func (g *guard) onMap(method string, w point) call { return call{g, mapCalls, method, w} }
func (g *guard) onSet(method string, w point) call { return call{g, setCalls, method, w} }

func (c call) failure(format string, args ...any) *failure {
	return &failure{probe: c.probe, at: c.at, residual: 1, origin: c.probe, message: c.method + " " + fmt.Sprintf(format, args...)}
}

// broke notes a breach of the plug-in's contract.
func (c call) broke(f *failure) *failure {
	if c.breach == nil {
		c.breach = f
	}
	return f
}

// run calls the plug-in through f, with copies of the arguments.
func (c call) run(f func(args []mat.Symmetric) error, args ...algebra.Matrix) {
	if err := c.ctx.Err(); err != nil {
		panic(canceled{err})
	}
	copies := make([]mat.Symmetric, len(args))
	for i, a := range args {
		copies[i] = c.store(a)
	}
	var err error
	if cause := panicked(func() { err = f(copies) }); cause != "" {
		// gonum panics on the NaNs of a formula that has lost all its digits. At a
		// diagonal pair, where the solver goes to extremes, none are lost.
		f := c.failure("panicked: %s. A plug-in returns an error for what it cannot do.", cause)
		if f.refusal = extreme(c.at) && !c.at.isDiagonal(); !f.refusal {
			_ = c.broke(f)
		}
		panic(f)
	}
	for i, a := range args {
		if !same(copies[i], a) {
			_ = c.broke(c.failure("changed its argument. Work on a copy: the solver goes on using the original."))
		}
	}
	if err != nil {
		refusal := c.failure("returned an error for positive definite X and S: %v.", err)
		refusal.refusal = true
		panic(refusal)
	}
}

// panicked calls f, and returns what it panicked with, if it did.
func panicked(f func()) (cause string) {
	defer func() {
		if r := recover(); r != nil {
			cause = fmt.Sprintf("%q", fmt.Sprint(r))
		}
	}()
	f()
	return ""
}

func same(got mat.Symmetric, want algebra.Matrix) bool {
	if got.SymmetricDim() != want.Order() {
		return false
	}
	_, onlyDiagonal := got.(*mat.DiagDense)
	for i := range want.Order() {
		for j := i; j < want.Order() && (j == i || !onlyDiagonal); j++ {
			if got.At(i, j) != want.At(i, j) {
				return false
			}
		}
	}
	return true
}

// result returns a copy of the matrix that f gets from the plug-in.
func (c call) result(f func(args []mat.Symmetric) (*mat.SymDense, error), args ...algebra.Matrix) algebra.Matrix {
	var out algebra.Matrix
	c.run(func(args []mat.Symmetric) error {
		a, err := f(args)
		if err == nil && a != nil {
			out = algebra.From(a)
		}
		return err
	}, args...)
	return c.inspect(out)
}

// inspect returns a, if it is finite and of the right order.
func (c call) inspect(a algebra.Matrix) algebra.Matrix {
	if a.Order() != c.at.order() {
		panic(c.broke(c.failure("returned no matrix of order %d, and no error.", c.at.order())))
	}
	if a.Finite() {
		return a
	}
	f := c.failure("returned a NaN or an infinite entry, and no error. Look for a division by a difference of equal eigenvalues, or the root of a negative number.")
	if f.refusal = extreme(c.at); !f.refusal {
		_ = c.broke(f)
	}
	panic(f)
}

// extreme reports whether a sound formula may overflow at the pair, or lose all
// its digits there.
func extreme(w point) bool {
	const gap, condition = 100, 1e10
	x, s := w.x.Eigenvalues(), w.s.Eigenvalues()
	return !(w.x.Dot(w.s) < gap && x[0] > 0 && s[0] > 0 && slices.Max(x)*slices.Max(s) < condition*x[0]*s[0])
}

func (g *guard) phi(w point) algebra.Matrix {
	return g.onMap("Phi", w).result(func(v []mat.Symmetric) (*mat.SymDense, error) { return g.m.Phi(v[0], v[1]) }, w.x, w.s)
}

// An operator is a plug-in's, under guard. It has no optional method.
type operator struct {
	call
	raw cone.Operator
}

func (g *guard) phiX(w point) operator {
	return g.onMap("PhiX", w).operator(func(v []mat.Symmetric) (cone.Operator, error) { return g.m.PhiX(v[0], v[1]) }, w.x, w.s)
}

func (g *guard) phiS(w point) operator {
	return g.onMap("PhiS", w).operator(func(v []mat.Symmetric) (cone.Operator, error) { return g.m.PhiS(v[0], v[1]) }, w.x, w.s)
}

// operator guards the operator that f gets from the plug-in.
func (c call) operator(f func(args []mat.Symmetric) (cone.Operator, error), args ...algebra.Matrix) operator {
	op, order := operator{call: c}, 0
	c.run(func(args []mat.Symmetric) (err error) {
		if op.raw, err = f(args); err == nil && op.raw != nil {
			order = op.raw.Order()
		}
		return err
	}, args...)
	if order != c.at.order() {
		panic(c.broke(c.failure("returned no operator of order %d, and no error.", c.at.order())))
	}
	op.method = "The operator of " + c.method
	return op
}

// derived guards the operator that an optional method of op returns.
func (op operator) derived(method string, f func(cone.Operator) (cone.Operator, error)) operator {
	c := op.call
	c.method = method + " of the" + op.method[len("The"):]
	return c.operator(func([]mat.Symmetric) (cone.Operator, error) { return f(op.raw) })
}

func (op operator) apply(a algebra.Matrix) algebra.Matrix {
	op.at.a, op.at.b = a, a
	return op.result(func(v []mat.Symmetric) (*mat.SymDense, error) { return op.raw.Apply(v[0]), nil }, a)
}

// matrix returns the matrix of op in the svec basis. No check asks for a large one,
// but a witness from a file could.
func (op operator) matrix() algebra.Matrix {
	if op.Order() > denseOrder {
		panic(canceled{fmt.Errorf("verify: this probe takes a witness of order at most %d", denseOrder)})
	}
	return algebra.From(cone.Matrix(op))
}

func (op operator) Order() int { return op.at.order() }

func (op operator) Apply(a mat.Symmetric) *mat.SymDense { return op.apply(algebra.From(a)).Sym() }

func (g *guard) phiSecond(w point) func(a, b algebra.Matrix) algebra.Matrix {
	c := g.onMap("PhiSecond", w)
	var q centralmap.Quadratic
	c.run(func(v []mat.Symmetric) (err error) {
		q, err = g.m.PhiSecond(v[0], v[1])
		return err
	}, w.x, w.s)
	if q == nil {
		panic(c.broke(c.failure("returned no function, and no error.")))
	}
	c.method = "The function of PhiSecond"
	return func(a, b algebra.Matrix) algebra.Matrix {
		c.at.a, c.at.b = a, b
		return c.result(func(v []mat.Symmetric) (*mat.SymDense, error) { return q(v[0], v[1]), nil }, a, b)
	}
}

func (g *guard) contains(w point, tol float64) (in bool) {
	g.onSet("Contains", w).run(func(v []mat.Symmetric) error {
		in = g.set.Contains(v[0], v[1], tol)
		return nil
	}, w.x, w.s)
	return in
}

// A transform is a copy of a [scaling.Transform]. Its pair is the one that the
// solver would use.
type transform struct {
	p, inverse algebra.Matrix
	pair       point
}

func (g *guard) choose(w point) transform { return g.onSet("Choose", w).transform(g.set.Choose) }

// transform guards the transform that f gets from the plug-in.
func (c call) transform(f func(x, s mat.Symmetric) (scaling.Transform, error)) transform {
	var t transform
	c.run(func(v []mat.Symmetric) error {
		raw, err := f(v[0], v[1])
		if err != nil || raw.P == nil || raw.Inverse == nil {
			return err
		}
		t.p, t.inverse = algebra.From(raw.P), algebra.From(raw.Inverse)
		if t.p.Order() == c.at.order() && t.inverse.Order() == c.at.order() {
			x, s := raw.Pair(v[0], v[1])
			t.pair = point{x: algebra.From(x), s: algebra.From(s)}
		}
		return nil
	}, c.at.x, c.at.s)
	if t.pair.order() == 0 {
		panic(c.broke(c.failure("returned no P and Inverse of order %d, and no error. scaling.NewTransform makes both from P.", c.at.order())))
	}
	return transform{c.inspect(t.p), c.inspect(t.inverse), point{x: c.inspect(t.pair.x), s: c.inspect(t.pair.s)}}
}

// guarded is the guard's map and set, for package theory.
type guarded struct{ *guard }

func pointOf(x, s mat.Symmetric) point { return point{x: algebra.From(x), s: algebra.From(s)} }

func (g guarded) Phi(x, s mat.Symmetric) (*mat.SymDense, error) {
	return g.phi(pointOf(x, s)).Sym(), nil
}
func (g guarded) PhiX(x, s mat.Symmetric) (cone.Operator, error) { return g.phiX(pointOf(x, s)), nil }
func (g guarded) PhiS(x, s mat.Symmetric) (cone.Operator, error) { return g.phiS(pointOf(x, s)), nil }

func (g guarded) PhiSecond(x, s mat.Symmetric) (centralmap.Quadratic, error) {
	q := g.phiSecond(pointOf(x, s))
	return func(a, b mat.Symmetric) *mat.SymDense { return q(algebra.From(a), algebra.From(b)).Sym() }, nil
}

func (g guarded) Contains(x, s mat.Symmetric, tol float64) bool {
	return g.contains(pointOf(x, s), tol)
}

func (g guarded) Choose(x, s mat.Symmetric) (scaling.Transform, error) {
	t := g.choose(pointOf(x, s))
	return scaling.Transform{P: t.p.Dense(), Inverse: t.inverse.Dense(), X: t.pair.x.Symmetric(), S: t.pair.s.Symmetric()}, nil
}
