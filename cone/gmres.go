package cone

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/internal/linalg/dense"
)

const (
	// restart is the number of Krylov vectors kept, which bounds the memory.
	restart = 300
	// GMRES aims at the first relative residual, and settles for the second
	// once a restart no longer halves it.
	aim, acceptable = 1e-14, 1e-8
)

// iterativeInverse returns the inverse of op by GMRES, if that solves a trial system.
func iterativeInverse(op Operator) (Operator, error) {
	apply := func(v []float64) []float64 { return Svec(op.Apply(Smat(v))) }
	if _, ok := gmres(apply, Svec(probe(op.Order()))); !ok {
		return nil, errors.New("cone: the operator is singular, or too ill-conditioned for GMRES; give it an Inverse method")
	}
	return Func(op.Order(), func(b mat.Symmetric) *mat.SymDense {
		v, ok := gmres(apply, Svec(b))
		if !ok {
			floats.AddConst(math.NaN(), v)
		}
		return Smat(v)
	}), nil
}

// gmres solves Av = b by restarted GMRES.
func gmres(apply func([]float64) []float64, b []float64) (v []float64, ok bool) {
	v, residual := make([]float64, len(b)), slices.Clone(b)
	scale := floats.Norm(b, 2)
	size, before := scale, math.Inf(1)
	for size > aim*scale && size < before/2 {
		minimizeResidual(apply, v, residual, aim*scale)
		floats.SubTo(residual, b, apply(v))
		size, before = floats.Norm(residual, 2), size
	}
	return v, size <= acceptable*scale
}

// minimizeResidual adds to v the best correction in the Krylov space of its residual.
func minimizeResidual(apply func([]float64) []float64, v, residual []float64, target float64) {
	var (
		basis, columns [][]float64 // Arnoldi's, with the Hessenberg matrix rotated to a triangle
		cos, sin       []float64
		next           = slices.Clone(residual)
		length         = floats.Norm(next, 2)
		rhs            = []float64{length}
	)
	for k := 0; k < restart && math.Abs(rhs[k]) > target; k++ {
		floats.Scale(1/length, next)
		basis = append(basis, next)
		next = apply(next)
		h := make([]float64, k+1)
		for i, q := range basis {
			h[i] = dense.Dot(q, next)
			dense.Axpy(-h[i], q, next)
		}
		length = floats.Norm(next, 2)
		for i := range k {
			h[i], h[i+1] = cos[i]*h[i]+sin[i]*h[i+1], cos[i]*h[i+1]-sin[i]*h[i]
		}
		c, s, r, _ := blas64.Rotg(h[k], length)
		h[k] = r
		columns, cos, sin = append(columns, h), append(cos, c), append(sin, s)
		rhs = append(rhs[:k], c*rhs[k], -s*rhs[k])
	}
	for k, h := range slices.Backward(columns) {
		weight := rhs[k] / h[k]
		floats.AddScaled(rhs[:k], -weight, h[:k])
		dense.Axpy(weight, basis[k], v)
	}
}
