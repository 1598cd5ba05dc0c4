package cone

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/internal/linalg/algebra"
	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/linalg/eigen"
)

const (
	// smallOrder is the largest order at which the matrix of an operator is
	// built unasked. It then takes 35 MB.
	smallOrder = 64
	// roundoff is the relative error that one entry of an image may carry.
	roundoff = 1e-13
	// asymmetry is the relative asymmetry that Sqrt puts down to rounding.
	asymmetry = 1e-8
)

// Adjoint returns the operator op* with op(A)•B = A•op*(B).
//
// Unless op is an [Adjointer] or acts entry by entry, this takes n(n+1)/2
// applications of op: once up to order 64, and at each Apply beyond.
func Adjoint(op Operator) Operator {
	if a, ok := op.(Adjointer); ok {
		return a.Adjoint()
	}
	if k, ok := asEntrywise(op); ok {
		return k
	}
	n := op.Order()
	if n <= smallOrder {
		return &tabulated{n, dense.Matrix(Matrix(op).RawMatrix()), dense.Transposed}
	}
	return Func(n, func(b mat.Symmetric) *mat.SymDense {
		v, image := Svec(b), make([]float64, dimension(n))
		for k := range image {
			image[k] = floats.Dot(column(op, k), v)
		}
		return Smat(image)
	})
}

// Inverse returns op⁻¹, or an error if op is singular to working precision.
//
// Unless op is an [Inverter] or acts entry by entry, its matrix is inverted up
// to order 64. Beyond, each Apply runs GMRES, and gives NaNs if that fails.
func Inverse(op Operator) (Operator, error) {
	if i, ok := op.(Inverter); ok {
		return derived(op, "Inverse", i.Inverse)
	}
	return genericInverse(op)
}

func genericInverse(op Operator) (Operator, error) {
	if err := wellFormed(op); err != nil {
		return nil, err
	}
	if k, ok := asEntrywise(op); ok {
		return k.Inverse()
	}
	n := op.Order()
	if n > smallOrder {
		return iterativeInverse(op)
	}
	// With its rows at unit size, the matrix is ill-conditioned only where it
	// is nearly singular.
	m := Matrix(op)
	sizes := make([]float64, dimension(n))
	for i := range sizes {
		row := m.RawRowView(i)
		switch sizes[i] = floats.Norm(row, 2); {
		case !(sizes[i] <= math.MaxFloat64):
			return nil, errNotFinite
		case sizes[i] == 0:
			return nil, errSingular
		}
		floats.Scale(1/sizes[i], row)
	}
	if m.Inverse(m) != nil {
		return nil, errSingular
	}
	for i := range sizes {
		floats.Div(m.RawRowView(i), sizes)
	}
	return &tabulated{n, dense.Matrix(m.RawMatrix()), dense.Plain}, nil
}

// Sqrt returns the square root of a symmetric positive definite operator, and
// an error for any other.
//
// Unless op is a [Rooter] or acts entry by entry, this decomposes its matrix,
// and is an error beyond order 64.
func Sqrt(op Operator) (Operator, error) {
	if r, ok := op.(Rooter); ok {
		return derived(op, "Sqrt", r.Sqrt)
	}
	return genericSqrt(op)
}

func genericSqrt(op Operator) (Operator, error) {
	if err := wellFormed(op); err != nil {
		return nil, err
	}
	if k, ok := asEntrywise(op); ok {
		return k.Sqrt()
	}
	n := op.Order()
	if n > smallOrder {
		return nil, fmt.Errorf("cone: the square root of a general operator is limited to order %d, and this one has order %d", smallOrder, n)
	}
	m := algebra.From(Matrix(op))
	eig, err := m.SymPart(1).Eigen()
	if err != nil {
		return nil, errNotFinite
	}
	if m.Minus(m.T()).Norm() > asymmetry*m.Norm() || slices.Min(eig.Values) <= 0 {
		return nil, errNotDefinite
	}
	return &tabulated{n, eig.Map(math.Sqrt).Matrix().Copy(), dense.Plain}, nil
}

// Norm returns the largest ‖op(A)‖ with ‖A‖ ≤ 1, in the Frobenius norm, or NaN
// if op gives one. For a general operator beyond order 64 it is a Lanczos
// estimate from below.
func Norm(op Operator) float64 {
	if k, ok := asEntrywise(op); ok {
		_, most := k.extremes(math.Abs)
		return most
	}
	n := op.Order()
	if n <= smallOrder {
		m := algebra.From(Matrix(op))
		return math.Sqrt(slices.Max(m.T().MulSym(m).Eigenvalues()))
	}
	const steps, tolerance = 200, 1e-10
	adjoint := Adjoint(op)
	least, _ := new(eigen.Lanczos).Smallest(dimension(n), steps,
		func(dst, v []float64) { floats.ScaleTo(dst, -1, Svec(adjoint.Apply(op.Apply(Smat(v))))) },
		func(value, residual float64) bool { return residual <= -tolerance*value })
	return math.Sqrt(-least)
}

// derived returns what an optional method of op does, if that is an operator like it.
func derived(op Operator, method string, call func() (Operator, error)) (Operator, error) {
	result, err := call()
	if err == nil && (result == nil || result.Order() != op.Order()) {
		return nil, fmt.Errorf("cone: the operator %T: %s returned no operator of order %d", op, method, op.Order())
	}
	return result, err
}

// wellFormed returns an error unless op is an operator whose images have its order.
func wellFormed(op Operator) error {
	if op == nil {
		return errors.New("cone: the operator is nil")
	}
	if n := op.Order(); n < 1 {
		return fmt.Errorf("cone: the operator %T has order %d", op, n)
	}
	return checkImage(op, op.Apply(probe(op.Order())))
}

// asEntrywise finds out whether op acts entry by entry: the all-ones matrix
// gives the weights, and a random matrix confirms each of them.
func asEntrywise(op Operator) (*entrywise, bool) {
	if k, ok := op.(*entrywise); ok {
		return k, true
	}
	n := op.Order()
	a := probe(n)
	weights := algebra.From(imageOf(op, mat.NewSymDense(n, slices.Repeat([]float64{1}, n*n))))
	image := op.Apply(a)
	for i := range n {
		for j := i; j < n; j++ {
			want := weights.At(i, j) * a.At(i, j)
			if !(math.Abs(image.At(i, j)-want) <= roundoff*math.Abs(want)) {
				return nil, false
			}
		}
	}
	return &entrywise{n, weights.At}, true
}

// probe returns a fixed pseudo-random matrix with entries in [1, 2).
func probe(n int) *mat.SymDense {
	rng := rand.New(rand.NewPCG(1, uint64(n)))
	return algebra.Generate(n, func(int, int) float64 { return 1 + rng.Float64() }).MirrorLower().Sym()
}
