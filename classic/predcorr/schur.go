package predcorr

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/algebra"
	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/linalg/sparse"
	"github.com/conepath/conepath/newton"
	"github.com/conepath/conepath/sdp"
)

// Schur is a way to solve (16) for Δy, whose matrix is M = A(X ⊗ S⁻¹)Aᵀ.
type Schur int

const (
	// Cholesky forms and factors M.
	Cholesky Schur = iota
	// Series is section 6.2, and never forms M. With AAᵀ = LLᵀ it writes
	// L⁻¹ML⁻ᵀ = θ(I − N), and sums (I + N + N² + …)/θ. The number of terms grows
	// like 1/t or faster, so it reaches only a loose tolerance.
	Series
	// ConjugateGradients works on the same operator L⁻¹ML⁻ᵀ as Series, and needs
	// at most about the square root of its number of products.
	ConjugateGradients
)

const (
	// maxProducts bounds the products with M in one solve.
	maxProducts = 100_000
	// headroom is the fraction of the run's tolerance to which Δy is solved for.
	// What is left of the equation becomes the next point's primal residual r, and
	// shifts its duality gap by yᵀr.
	headroom = 1e-3
)

// iterative returns the method for package newton, or nil for [Cholesky].
// current gives the point whose system is being solved.
func (s Schur) iterative(ctx context.Context, p *sdp.Problem, settings sdp.Settings,
	current func() sdp.Point,
) (newton.Iterative, error) {
	if s == Cholesky {
		return nil, nil
	}
	if s != Series && s != ConjugateGradients {
		return nil, fmt.Errorf("there is no Schur solver numbered %d", s)
	}
	gram, err := factorGram(p)
	if err != nil {
		return nil, err
	}
	f := matrixFree{
		ctx: ctx, gram: gram,
		goal: headroom * cmp.Or(settings.Feasibility, settings.Tolerance, sdp.DefaultTolerance) * (1 + floats.Norm(p.B, math.Inf(1))),
	}
	if s == ConjugateGradients {
		return f.conjugateGradients, nil
	}
	return func(apply func(dst, v []float64), rhs, dy []float64) error {
		return f.series(theta(current()), apply, rhs, dy)
	}, nil
}

// matrixFree solves M·Δy = rhs from products with M. Both methods keep their
// vectors multiplied by L or L⁻ᵀ. That joins steps 1 and 3 of section 6.2 into one
// solve with AAᵀ, and makes r the residual of the equation as it is given.
type matrixFree struct {
	ctx  context.Context
	gram *sparse.Cholesky // of AAᵀ
	goal float64          // for ‖r‖
}

// precondition sets z = (AAᵀ)⁻¹r, and returns rᵀz = ‖L⁻¹r‖².
func (f matrixFree) precondition(z, r []float64) float64 {
	copy(z, r)
	f.gram.Solve(new(dense.Engine), z)
	return dense.Dot(r, z)
}

// series adds up the terms NᵏL⁻¹rhs. Each is L⁻¹r for the residual r of the sum
// before it.
func (f matrixFree) series(theta float64, apply func(dst, v []float64), rhs, dy []float64) error {
	r, z, image := slices.Clone(rhs), make([]float64, len(rhs)), make([]float64, len(rhs))
	clear(dy)
	previous := math.Inf(1)
	for k := 0.0; f.ctx.Err() == nil; k++ {
		left := floats.Norm(r, 2)
		if left <= f.goal {
			return nil
		}
		// The terms shrink ever more slowly, so the latest rate is the best to come.
		size := f.precondition(z, r)
		if rate := size / previous; !(rate < 1) || k+2*math.Log(f.goal/left)/math.Log(rate) > maxProducts {
			return fmt.Errorf("the series for Δy needs more than %d terms", maxProducts)
		}
		previous = size
		apply(image, z)
		dense.Axpy(1/theta, z, dy)
		dense.Axpy(-1/theta, image, r)
	}
	return f.ctx.Err()
}

func (f matrixFree) conjugateGradients(apply func(dst, v []float64), rhs, dy []float64) error {
	m := len(rhs)
	r, z, p, image := slices.Clone(rhs), make([]float64, m), make([]float64, m), make([]float64, m)
	clear(dy)
	previous := math.Inf(1)
	for k := 0; f.ctx.Err() == nil; k++ {
		if floats.Norm(r, 2) <= f.goal {
			return nil
		}
		size := f.precondition(z, r)
		dense.Axpby(1, z, size/previous, p)
		apply(image, p)
		alpha := size / dense.Dot(p, image)
		if k == maxProducts || !(alpha > 0) {
			return fmt.Errorf("conjugate gradients did not find Δy in %d steps", k)
		}
		dense.Axpy(alpha, p, dy)
		dense.Axpy(-alpha, image, r)
		previous = size
	}
	return f.ctx.Err()
}

// theta returns λmax(X ⊗ S⁻¹) over the blocks, the least θ of Lemma 22.
func theta(point sdp.Point) float64 {
	largest := 0.0
	for k, b := range point.X.Cone() {
		if b.Kind == cone.Nonnegative {
			for i, s := range point.S.Raw(k) {
				largest = max(largest, point.X.Raw(k)[i]/s)
			}
			continue
		}
		x, s := algebra.From(point.X.Block(k)).Eigenvalues(), algebra.From(point.S.Block(k)).Eigenvalues()
		largest = max(largest, x[b.Order-1]/s[0])
	}
	return largest
}

// factorGram factors AAᵀ, whose entries are Aᵢ•Aⱼ. The constraints that have an
// entry in one place form a clique of it.
func factorGram(p *sdp.Problem) (*sparse.Cholesky, error) {
	var cliques [][]int32
	var values [][]float64
	index := map[[3]int]int{}
	for i, a := range p.A {
		for _, e := range a {
			place := [3]int{e.Block, min(e.Row, e.Col), max(e.Row, e.Col)}
			c, seen := index[place]
			if !seen {
				c = len(cliques)
				index[place], cliques, values = c, append(cliques, nil), append(values, nil)
			}
			if e.Row != e.Col {
				e.Value *= math.Sqrt2
			}
			cliques[c], values[c] = append(cliques[c], int32(i)), append(values[c], e.Value)
		}
	}
	gram := sparse.Analyze(len(p.A), cliques).New()
	for c, members := range cliques {
		for a, i := range members {
			for b, j := range members[:a+1] {
				gram.Values[gram.Position(int(i), int(j))] += values[c][a] * values[c][b]
			}
		}
	}
	if err := gram.Factor(new(dense.Engine)); err != nil {
		return nil, fmt.Errorf("the constraints are linearly dependent, so AAᵀ has no Cholesky factor: %w", err)
	}
	return gram, nil
}
