package boundary

import (
	"cmp"
	"math"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/dense"
)

// An iterate is Z = X − σS, and all that follows from it. X and S are its two parts in the cone, so
// XS = 0 at every step, and only the equations are left to meet.
//
// They are those of the point (X + εₓI, y, S + εₛI). These margins let the last iterate be moved onto
// the equations exactly, and stay inside the cone.
type iterate struct {
	*space
	projector   *projector
	accelerator *accelerator

	z, x, s []float64
	sigma   float64
	margins [2]float64 // εₓ and εₛ

	y, w []float64 // y fits S best, and X + Aᵀw meets the primal equations
	g    []float64 // the step of Z: Aᵀw + σ(Aᵀy + S − C), whose two terms are orthogonal
	// primal and dual are the norms of Aᵀw and of Aᵀy + S − C.
	primal, dual float64
	missing      []float64 // b − A(X)

	steps int
	least float64 // the least residual of late
}

func newIterate(p *projector, s *space, a *accelerator) *iterate {
	m := len(s.b)
	return &iterate{
		space: s, projector: p, accelerator: a,
		z: s.vector(), x: s.vector(), s: s.vector(), g: s.vector(), sigma: 1,
		y: make([]float64, m), w: make([]float64, m), missing: make([]float64, m),
	}
}

// residual returns the norm of g.
func (it *iterate) residual() float64 { return math.Hypot(it.primal, it.sigma*it.dual) }

const (
	// A projection may err by the share sloppy of the residual, but is exact once in exactEvery steps.
	sloppy, exactEvery = 0.01, 2 * round
	// An accelerated step is taken back if its residual is setback times the least.
	setback = 1.1
)

// step moves Z. It calls adjust between finding X and S and measuring them.
func (it *iterate) step(adjust func()) error {
	slack := sloppy * it.least
	if it.steps%exactEvery == 0 {
		slack = 0
	}
	for it.accelerator.step(it.z, it.g); ; it.accelerator.retreat(it.z) {
		if err := cmp.Or(it.split(slack), it.engine.Err()); err != nil {
			return err
		}
		adjust()
		if it.measure(); !it.accelerator.leapt() || it.residual() <= setback*it.least {
			it.steps, it.least = it.steps+1, min(it.least, it.residual())
			return nil
		}
	}
}

// restart lets the iteration go on after a change of Z, σ or the margins.
func (it *iterate) restart() {
	it.accelerator.reset()
	it.measure()
	it.least = it.residual()
}

// feasibleX sets dst to X + εₓI, moved onto the equations. It uses v.
func (it *iterate) feasibleX(dst *cone.Element, v []float64) {
	copy(v, it.x)
	it.adjoint(1, it.w, v)
	it.write(dst, v, it.margins[0])
}

// split finds X and S from Z.
func (it *iterate) split(slack float64) error {
	err := it.projector.project(it.x, it.z, slack)
	for i, x := range it.x {
		it.s[i] = (x - it.z[i]) / it.sigma
	}
	return err
}

// join sets Z from X and S, with a new σ.
func (it *iterate) join(sigma float64) {
	it.sigma = sigma
	for i, x := range it.x {
		it.z[i] = x - sigma*it.s[i]
	}
}

// measure finds the rest from X and S.
func (it *iterate) measure() {
	it.fitY()
	it.dual = dense.Norm(it.g)
	it.apply(it.missing, it.x)
	for i, b := range it.b {
		it.missing[i] = b - it.margins[0]*it.traces[i] - it.missing[i]
	}
	copy(it.w, it.missing)
	it.gram.Solve(it.w)
	it.primal = math.Sqrt(max(0, dense.Dot(it.w, it.missing)))
	dense.Scale(it.sigma, it.g)
	it.adjoint(1, it.w, it.g)
}

// fitY corrects y, and leaves the dual residual in g.
func (it *iterate) fitY() {
	for i, c := range it.c {
		it.g[i] = it.s[i] - c
	}
	add(it.margins[1], it.identity, it.g)
	it.adjoint(1, it.y, it.g)
	it.apply(it.w, it.g)
	it.gram.Solve(it.w)
	dense.Axpy(-1, it.w, it.y)
	it.adjoint(-1, it.w, it.g)
}
