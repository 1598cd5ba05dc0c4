package boundary

import "github.com/conepath/conepath/internal/linalg/dense"

const (
	// Anderson's acceleration combines from leastHistory to mostHistory steps, as memory allows.
	leastHistory, mostHistory = 4, 16
	// ridge, times the squares of the residual and of its changes, keeps the weights small where those are noise.
	ridge = 1e-10
	// A plain step goes relax times the residual. Any factor below 2 converges.
	relax = 1.5
)

// An accelerator speeds up the iteration z ← z + g(z). It moves to the combination of the last few
// images z + g whose residuals g combine to the least (Walker and Ni, "Anderson acceleration for
// fixed-point iterations").
type accelerator struct {
	engine          *dense.Engine
	image, residual []float64    // the last
	dImage, dG      dense.Matrix // the changes of the two, a row for each step
	products        dense.Matrix // dG·dGᵀ
	along           []float64    // dG·residual
	factor, weights []float64
	steps           int // since the last reset
}

func newAccelerator(e *dense.Engine, n, history int) *accelerator {
	return &accelerator{
		engine: e, image: dense.Alloc(n), residual: dense.Alloc(n), dImage: dense.New(history, n), dG: dense.New(history, n),
		products: dense.New(history, history), along: make([]float64, history),
		factor: make([]float64, history*history), weights: make([]float64, history),
	}
}

// reset forgets the steps so far.
func (a *accelerator) reset() { a.steps = 0 }

// leapt reports whether the last step was other than a plain one.
func (a *accelerator) leapt() bool { return a.steps > 1 }

// retreat sets z to where a plain step would have led in place of the last.
func (a *accelerator) retreat(z []float64) {
	copy(z, a.image)
	a.reset()
}

// step moves z, whose residual is g.
func (a *accelerator) step(z, g []float64) {
	dense.Axpy(relax, g, z)
	history := a.dG.Rows
	k, last := min(a.steps, history), (a.steps+history-1)%history
	a.steps++
	dImage, dG := a.dImage.Row(last), a.dG.Row(last)
	for i, v := range z {
		dImage[i], dG[i], a.image[i], a.residual[i] = v-a.image[i], g[i]-a.residual[i], v, g[i]
	}
	if k == 0 {
		return
	}
	weights := a.weights[:k]
	a.engine.Gemv(dense.Plain, 1, a.dG.View(0, 0, k, len(z)), g, 0, weights)
	for i, now := range weights { // the product with a change of g is the change of the product
		a.products.Set(max(i, last), min(i, last), now-a.along[i])
	}
	a.products.Set(last, last, dense.Dot(dG, dG))
	copy(a.along, weights)

	l, floor := dense.Square(k, a.factor), ridge*dense.Dot(g, g)
	a.engine.Copy(l, a.products.View(0, 0, k, k))
	for i := range k {
		l.Set(i, i, l.At(i, i)*(1+ridge)+floor)
	}
	if a.engine.Cholesky(l) != nil {
		a.reset()
		return
	}
	a.engine.SolveLower(dense.Plain, l, weights)
	a.engine.SolveLower(dense.Transposed, l, weights)
	a.engine.Gemv(dense.Transposed, -1, a.dImage.View(0, 0, k, len(z)), weights, 1, z)
}
