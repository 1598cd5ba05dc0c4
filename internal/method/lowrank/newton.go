package lowrank

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/conepath/conepath/internal/linalg/dense"
)

// A newton minimises the Lagrangian over the spheres by trust regions, with truncated conjugate
// gradients (Absil, Baker and Gallivan, "Trust-region methods on Riemannian manifolds"), and
// then moves the multipliers. Values, gradients and Hessians are all halved.
type newton struct {
	*run
	radius   float64
	solved   bool    // whether R minimises the Lagrangian well enough
	movement float64 // ‖w − y‖/σ at the last change of y

	gradient, step, residual, z, direction, image dense.Matrix

	weights []float64 // the inverse of a diagonal preconditioner
	sums    []float64 // workspace, by sphere
	// The first-order change of the lagrangian's terms along a direction.
	change        []float64
	changed       dense.Sparse
	moved, pushed dense.Matrix
}

// newtonCopies is how many matrices of the size of R a newton holds.
const newtonCopies = 6

const (
	// An iteration has so many steps at most, and a step so many products.
	mostSteps, mostProducts = 8, 500
	// The Lagrangian counts as minimised once its gradient is this share of what a change of y adds to it.
	inexact = 0.1
	// If a change of y is more than this share of the one before, the penalties rise by a factor.
	slow, raise = 0.5, 3
)

func (s *run) newNewton() *newton {
	x := &newton{run: s}
	x.t = stiffness * float64(s.r.Rows)
	x.allocate()
	x.evaluate(x.r, x.gradient) // the first measurement needs λ
	return x
}

func (x *newton) allocate() {
	n, width := x.r.Rows, x.r.Cols
	for _, m := range [newtonCopies]*dense.Matrix{&x.gradient, &x.step, &x.residual, &x.z, &x.direction, &x.image} {
		*m = dense.New(n, width)
	}
	x.moved, x.pushed = dense.New(x.vectors.Rows, width), dense.New(x.vectors.Rows, width)
	x.weights, x.sums, x.change = make([]float64, n), make([]float64, len(x.spheres)), make([]float64, len(x.others))
	x.changed = x.links
	x.changed.Val = make([]float64, len(x.owners))
}

// improve takes a few steps, after a change of y if the last call earned one.
func (x *newton) improve() {
	if x.step.Cols != x.r.Cols {
		x.allocate()
	}
	if x.solved {
		x.moveMultipliers()
	}
	spheres := float64(len(x.spheres))
	x.radius = max(x.radius, 0.01*math.Sqrt(spheres))
	value := x.evaluate(x.r, x.gradient)
	floor := max(0.01*dense.Norm(x.gradient.Data), math.Ldexp(0.01*x.allowance(), -x.refusals)*math.Sqrt(spheres))
	for steps := 0; steps < mostSteps && x.ctx.Err() == nil && x.spent < overrun*x.Work; steps++ {
		goal := max(floor, inexact*x.distance()*math.Sqrt(spheres/float64(x.r.Rows)))
		if steps > 0 && dense.Norm(x.gradient.Data) <= goal {
			x.solved = true
			return
		}
		value = x.descend(value, goal)
	}
}

// distance returns ‖w − y‖, with the like for the balance.
func (x *newton) distance() float64 {
	d := floats.Distance(x.w, x.y, 2)
	if x.balance != nil {
		_, force := x.imbalance()
		d = math.Hypot(d, floats.Distance(force, x.mu, 2))
	}
	return d
}

// moveMultipliers sets y = w, and raises σ if they converge slowly.
func (x *newton) moveMultipliers() {
	x.constrain(x.r)
	movement := x.distance() / x.sigma
	if copy(x.y, x.w); x.balance != nil {
		_, force := x.imbalance()
		copy(x.mu, force)
	}
	if x.movement > 0 && movement > slow*x.movement {
		x.sigma, x.t = raise*x.sigma, raise*x.t
	}
	x.solved, x.movement = false, movement
}

// evaluate sets g to the gradient at r, and λ to its multipliers. It returns the value.
func (x *newton) evaluate(r, g dense.Matrix) float64 {
	excess, penalty := x.constrain(r)
	x.product(g, r, x.forces, func(i int) float64 { return x.diagonal[i] })
	x.project(x.lambda, g, r)
	return (floats.SumCompensated(x.lambda) + excess + penalty) / 2
}

// product is [run.multiply] on all rows, with this diagonal.
func (x *newton) product(dst, z, forces dense.Matrix, diagonal func(i int) float64) {
	work := x.productWork(z.Cols)
	x.spent += work
	x.split(x.parts(work/8), 0, z.Rows, func(w *dense.Engine, _, lo, hi int) {
		x.multiply(w, dst.View(lo, 0, hi-lo, z.Cols), z, forces, lo)
		for i := lo; i < hi; i++ {
			dense.Axpy(diagonal(i), z.Row(i), dst.Row(i))
		}
	})
}

// project makes z tangent to the spheres at r, and leaves in sums what it took off.
func (x *newton) project(sums []float64, z, r dense.Matrix) {
	x.inner(sums, z, r)
	x.eachRow(func(i int) { dense.Axpy(-sums[x.sphere[i]], r.Row(i), z.Row(i)) })
}

// hessian sets dst to the tangent part of SZ + 2σ·Σ (Aₖ•RZᵀ)AₖR, over the k whose w is not at a bound.
func (x *newton) hessian(dst, z dense.Matrix) {
	x.apply(x.change, x.moved, x.r, z)
	for k := range x.change {
		x.change[k] *= 2 * x.penalty(k)
	}
	for v, k := range x.factored {
		floats.ScaleTo(x.pushed.Row(v), -x.w[k], x.moved.Row(v))
		dense.Axpy(x.change[k], x.images.Row(v), x.pushed.Row(v))
	}
	if v := len(x.factored); x.balance != nil {
		floats.ScaleTo(x.pushed.Row(v), x.t, x.moved.Row(v))
	}
	x.product(dst, z, x.pushed, func(i int) float64 { return x.diagonal[i] - x.lambda[x.sphere[i]] })
	if len(x.owners) > 0 {
		for t, k := range x.owners {
			x.changed.Val[t] = x.change[k] * x.links.Val[t]
		}
		dense.SparseMul(x.changed, x.r, 1, dst)
	}
	x.project(x.sums, dst, x.r)
}

// penalty returns σ, or zero if the w of constraint k is at a bound.
func (x *newton) penalty(k int) float64 {
	if low, high := x.bounds(&x.others[k]); x.w[k] == low || x.w[k] == high {
		return 0
	}
	return x.sigma
}

// weigh sets the preconditioner from about the mean of the Hessian's diagonal in each row.
func (x *newton) weigh() {
	const floor = 0.05 // beside a coupling of 1
	x.eachRow(func(i int) {
		d := x.diagonal[i] - x.lambda[x.sphere[i]]
		stiff := 0.0
		for t := x.links.Start[i]; t < x.links.Start[i+1]; t++ {
			if j := int(x.links.Col[t]); j == i {
				d += x.minusW.Val[t]
			} else {
				stiff += 2 * x.penalty(int(x.owners[t])) * x.links.Val[t] * x.links.Val[t] * dense.Dot(x.r.Row(j), x.r.Row(j))
			}
		}
		x.weights[i] = 1 / (math.Abs(d) + stiff/float64(x.r.Cols) + floor)
	})
}

// precondition sets z from the residual, and returns their inner product.
func (x *newton) precondition() float64 {
	x.eachRow(func(i int) { dense.Axpby(x.weights[i], x.residual.Row(i), 0, x.z.Row(i)) })
	if !x.single() {
		x.project(x.sums, x.z, x.r)
	}
	return dense.Dot(x.z.Data, x.residual.Data)
}

// descend tries one step from a point of this value, and returns the value that it ends on.
func (x *newton) descend(value, goal float64) float64 {
	const poor, good = 0.1, 0.75
	promised, length := x.solve(max(0.1*dense.Norm(x.gradient.Data), goal/2))
	trial := x.z
	floats.AddTo(trial.Data, x.r.Data, x.step.Data)
	x.normalize(trial)
	next := x.evaluate(trial, x.image)
	rounding := 100 * dense.Epsilon * (math.Abs(value) + float64(len(x.spheres)))
	ratio := (value - next + rounding) / (promised + rounding)
	if !(ratio > poor) {
		x.radius = length / 4
		return x.evaluate(x.r, x.gradient)
	}
	if ratio > good {
		x.radius = max(x.radius, 2*length)
	}
	copy(x.r.Data, trial.Data)
	x.gradient, x.image = x.image, x.gradient
	return next
}

// solve sets the step by conjugate gradients, until the residual is within the goal or the step
// meets the edge of the region. It returns the decrease of the model, and the length of the step.
// Lengths are in the norm of the preconditioner, and follow from Steihaug's recurrences.
func (x *newton) solve(goal float64) (decrease, length float64) {
	x.weigh()
	clear(x.step.Data)
	floats.ScaleTo(x.residual.Data, -1, x.gradient.Data)
	rz := x.precondition()
	copy(x.direction.Data, x.z.Data)
	ss, sd, dd := 0.0, 0.0, rz // the inner products of step and direction
	for count := 0; count < mostProducts && rz > 0 && x.ctx.Err() == nil; count++ {
		x.hessian(x.image, x.direction)
		curvature := dense.Dot(x.direction.Data, x.image.Data)
		alpha := rz / curvature
		edge := (math.Sqrt(sd*sd+dd*(x.radius*x.radius-ss)) - sd) / dd
		outside := !(curvature > 0 && alpha < edge)
		if outside {
			alpha = edge
		}
		dense.Axpy(alpha, x.direction.Data, x.step.Data)
		dense.Axpy(-alpha, x.image.Data, x.residual.Data)
		decrease, ss = decrease+alpha*(rz-alpha*curvature/2), ss+alpha*(2*sd+alpha*dd)
		if outside || dense.Norm(x.residual.Data) <= goal || x.spent > overrun*x.Work {
			break
		}
		next := x.precondition()
		beta := next / rz
		dense.Axpby(1, x.z.Data, beta, x.direction.Data)
		rz, sd, dd = next, beta*(sd+alpha*dd), next+beta*beta*dd
	}
	return decrease, math.Sqrt(ss)
}
