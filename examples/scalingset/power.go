package main

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/scaling"
)

// power is the set of pairs with S = Xᵗ, for a t ≥ 0. It runs from the HKM set
// at t = 0 to the NT set at t = 1.
type power struct{ t float64 }

func (c power) String() string { return fmt.Sprintf("S = X^%g", c.t) }

func (c power) Contains(x, s mat.Symmetric, tol float64) bool {
	var want mat.SymDense
	if want.PowPSD(x, c.t) != nil {
		return false
	}
	var difference mat.Dense
	difference.Sub(s, &want)
	return mat.Norm(&difference, 2) <= tol*mat.Norm(s, 2)
}

// Choose starts from the NT scaling, where X = S = diag(v). Scaling row i of
// its P by d gives xᵢ = d²vᵢ and sᵢ = vᵢ/d², so d² = vᵢ^((1−t)/(1+t)).
func (c power) Choose(x, s mat.Symmetric) (scaling.Transform, error) {
	nt, err := scaling.NT().Choose(x, s)
	if err != nil {
		return scaling.Transform{}, err
	}
	n := x.SymmetricDim()
	d, scaledX, scaledS := mat.NewDiagDense(n, nil), mat.NewDiagDense(n, nil), mat.NewDiagDense(n, nil)
	for i := range n {
		v := nt.X.At(i, i)
		square := math.Pow(v, (1-c.t)/(1+c.t))
		d.SetDiag(i, math.Sqrt(square))
		scaledX.SetDiag(i, v*square)
		scaledS.SetDiag(i, v/square)
	}
	var p mat.Dense
	p.Mul(d, nt.P)
	transform, err := scaling.NewTransform(&p)
	// This is optional. A pair given as diagonal lets the solver work entry by entry.
	transform.X, transform.S = scaledX, scaledS
	return transform, err
}
