// Package definite tests whether an element lies in its cone, and measures how
// far outside it is. A Cholesky factorisation settles the usual case, at a small
// share of the cost of an eigenvalue. A free block passes every test, as it does for X;
// [Stray] is the further test that S needs.
package definite

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/linalg/eigen"
)

// A Tester holds workspace for the largest block that it has seen.
type Tester struct {
	Engine  *dense.Engine
	scratch []float64
	solver  eigen.Solver
}

// Holds reports whether x is positive definite apart from rows that are zero,
// which proves that it lies in its cone.
func (t *Tester) Holds(x *cone.Element) bool {
	for k := range x.Cone() {
		if !t.factors(x, k, 1) {
			return false
		}
	}
	return true
}

// Within reports whether λmin x > −margin.
func (t *Tester) Within(x *cone.Element, margin float64) bool {
	for k, b := range x.Cone() {
		if b.Kind.IsVector() {
			if !(t.Smallest(x, k) > -margin) {
				return false
			}
			continue
		}
		a := t.load(x, k)
		a.AddToDiagonal(margin)
		if !t.definite(b.Kind, a) {
			return false
		}
	}
	return true
}

// Definite reports whether x is positive definite.
func (t *Tester) Definite(x *cone.Element) bool { return t.Within(x, 0) }

// Interior reports whether block k of x is positive definite.
func (t *Tester) Interior(x *cone.Element, k int) bool { return t.factors(x, k, 0) }

// factors reports whether block k of x is positive definite, once each row that
// is zero has the given pivot.
func (t *Tester) factors(x *cone.Element, k int, pivot float64) bool {
	if kind := x.Cone()[k].Kind; kind.IsVector() {
		return vectorHolds(kind, x.Raw(k), pivot > 0)
	}
	a := t.load(x, k)
	for i := range a.Rows {
		if a.At(i, i) == 0 && floats.Norm(a.Row(i), 1) == 0 {
			a.Set(i, i, pivot)
		}
	}
	return t.definite(x.Cone()[k].Kind, a)
}

// definite reports whether a, which it overwrites, has a Cholesky factor.
func (t *Tester) definite(kind cone.Kind, a dense.Matrix) bool {
	if kind == cone.Hermitian {
		return t.Engine.CholeskyComplex(a) == nil
	}
	return t.Engine.Cholesky(a) == nil
}

// Deficit returns max(0, −λmin x), or NaN if that cannot be computed.
func (t *Tester) Deficit(x *cone.Element) float64 {
	deficit := 0.0
	for k := range x.Cone() {
		if !t.factors(x, k, 1) {
			deficit = max(deficit, -t.Smallest(x, k))
		}
	}
	return deficit
}

// DualDeficit is [Tester.Deficit] for an S, which must be zero in a free block.
func (t *Tester) DualDeficit(s *cone.Element) float64 { return max(t.Deficit(s), Stray(s)) }

// Smallest returns λmin of block k of x, or NaN if that cannot be computed.
func (t *Tester) Smallest(x *cone.Element, k int) float64 {
	if floats.HasNaN(x.Raw(k)) {
		return math.NaN()
	}
	if kind := x.Cone()[k].Kind; kind.IsVector() {
		return vectorSmallest(kind, x.Raw(k))
	}
	value, err := t.solver.Smallest(t.Engine, t.load(x, k))
	if err != nil {
		return math.NaN()
	}
	return value
}

// Raise moves block k of a slack x into its cone. It returns max(0, −λmin) of the block as it was,
// and if that is positive the eigenvector. Of a vector, that is a point of the cone of X.
func (t *Tester) Raise(x *cone.Element, k int) (deficit float64, vector []float64) {
	n, raw := x.Cone()[k].Order, x.Raw(k)
	switch b := x.Cone()[k]; {
	case b.Kind != cone.Free && t.Interior(x, k), b.Kind != cone.Nonnegative && b.Kind != cone.PSD && floats.Norm(raw, 1) == 0:
		return 0, nil
	case b.Kind.IsVector():
		return raiseVector(b, raw)
	}
	a, values := t.load(x, k), make([]float64, n)
	if t.solver.Symmetric(t.Engine, a, values) != nil {
		return 0, nil
	}
	deficit = max(0, -values[0])
	dense.Square(n, raw).AddToDiagonal(deficit)
	return deficit, slices.Clone(a.Row(0))
}

// load returns a copy of the PSD block k of x.
func (t *Tester) load(x *cone.Element, k int) dense.Matrix {
	raw := x.Raw(k)
	if len(t.scratch) < len(raw) {
		t.scratch = dense.Alloc(len(raw))
	}
	copy(t.scratch, raw)
	return dense.Square(x.Cone()[k].Order, t.scratch)
}
