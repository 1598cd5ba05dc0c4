package lowrank

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/conepath/conepath/internal/linalg/dense"
)

// A balance, aaᵀ•X = 0, leaves no interior, and as a rule has no multiplier. As v = Rᵀa = 0, with a of
// unit length, it is regular: its multiplier is a vector μ, and SR = −aμᵀ without it.

// imbalance returns v, and the force μ + tv.
func (s *run) imbalance() (v, force []float64) {
	return s.images.Row(len(s.factored)), s.forces.Row(len(s.factored))
}

const (
	// The t of sweeps must be soft, or they lose what overshooting gains. That of trust regions is for each row.
	softness, stiffness = 3.0, 0.1
	// The sweeps move μ as they go, which unsettles the rows once they are hardly damped.
	// So after this many, trust regions take over.
	balancedSweeps = 150
)

// withForce returns the coupling with one more neighbour for each row: row n, which holds the force.
func (f *Form) withForce() dense.Sparse {
	c := dense.Sparse{Start: []int32{0}}
	for i, a := range f.vectors.Row(0) {
		from, to := f.coupling.Start[i], f.coupling.Start[i+1]
		c.Col = append(append(c.Col, f.coupling.Col[from:to]...), int32(len(f.home)))
		c.Val = append(append(c.Val, f.coupling.Val[from:to]...), a)
		c.Start = append(c.Start, int32(len(c.Col)))
	}
	return c
}

// sweepBalanced is [sweep] with a balance. The force on a row leaves out its own part of v.
func (x *relaxation) sweepBalanced(until int) {
	const gain = 0.3 // the share of the way to the force that μ goes after a sweep
	r, spill := x.r.Data[:len(x.r.Data)+x.r.Cols], make([]float64, x.r.Cols)
	x.constrain(x.r)
	_, first := x.imbalance()
	force := r[len(x.r.Data):]
	copy(force, first)
	for x.sweeps < until && x.ctx.Err() == nil {
		omega := x.next()
		for i, a := range x.vectors.Row(0) {
			dense.Axpy(-x.t*a, x.r.Row(i), force)
			dense.Relax(&x.pattern, x.pattern.Val, i, i+1, omega, r, spill)
			dense.Axpy(x.t*a, x.r.Row(i), force)
		}
		floats.SubTo(spill, force, x.mu)
		dense.Axpy(gain, spill, x.mu)
		dense.Axpy(gain, spill, force)
	}
}

// steepness returns the T of the answer, whose S has the term T·aaᵀ. On the span of R, that leaves
// λmin short by μᵀ(RᵀR)⁻¹μ/T, and its rounding costs some 5εT. This T makes the sum least. R must be
// on its principal axes.
func (s *run) steepness() float64 {
	reach := 1e-6 // for what lies outside the span
	for j, mu := range s.mu {
		column := dense.Epsilon
		for i := range s.r.Rows {
			column += s.r.At(i, j) * s.r.At(i, j)
		}
		reach += mu * mu / column
	}
	return math.Sqrt(reach / (5 * dense.Epsilon))
}

// steepen replaces the force in RᵀSR by T·aaᵀ, for a T like that of the answer.
func (s *run) steepen(form dense.Matrix) {
	const steep = 1e6
	v, force := s.imbalance()
	for i, vi := range v {
		dense.Axpy(-vi/float64(len(s.spheres)), force, form.Row(i))
		dense.Axpy(steep*vi/float64(len(s.spheres)), v, form.Row(i))
	}
}
