package predcorr

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/conepath/conepath/internal/linalg/algebra"
	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/linalg/gram"
	"github.com/conepath/conepath/internal/linalg/host/memory"
	"github.com/conepath/conepath/internal/linalg/krylov"
	"github.com/conepath/conepath/internal/system/lift"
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
	room := cmp.Or(settings.MaxMemory, memory.Limit()) - Method{Schur: s}.Memory(p, settings)
	factor, err := factorGram(p, max(room, 0))
	if err != nil {
		return nil, err
	}
	f := matrixFree{
		ctx: ctx, gram: factor,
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
	gram *gram.Matrix // of AAᵀ
	goal float64      // for ‖r‖
}

// precondition sets z = (AAᵀ)⁻¹r.
func (f matrixFree) precondition(z, r []float64) {
	copy(z, r)
	f.gram.Solve(z)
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
		f.precondition(z, r)
		size := dense.Dot(r, z) // ‖L⁻¹r‖²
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
	r, steps := slices.Clone(rhs), 0
	clear(dy)
	for steps = range krylov.ConjugateGradients(dy, r, apply, f.precondition) {
		if f.ctx.Err() != nil || floats.Norm(r, 2) <= f.goal {
			return f.ctx.Err()
		}
		if steps == maxProducts {
			break
		}
	}
	return fmt.Errorf("conjugate gradients did not find Δy in %d steps", steps)
}

// theta returns λmax(X ⊗ S⁻¹) over the cells, the least θ of Lemma 22.
func theta(point sdp.Point) float64 {
	largest := 0.0
	for c := range lift.Cells(point.X.Cone()) {
		x, s := algebra.From(c.Of(point.X).Sym()).Eigenvalues(), algebra.From(c.Of(point.S).Sym()).Eigenvalues()
		largest = max(largest, x[c.Order-1]/s[0])
	}
	return largest
}

// factorGram factors AAᵀ, whose entries are Aᵢ•Aⱼ, if that takes at most room bytes.
func factorGram(p *sdp.Problem, room int64) (*gram.Matrix, error) {
	vectors, column := make([]gram.Vector, len(p.A)), map[[3]int]int32{}
	for i, a := range p.A {
		v := &vectors[i]
		for _, e := range a {
			place := [3]int{e.Block, min(e.Row, e.Col), max(e.Row, e.Col)}
			if _, seen := column[place]; !seen {
				column[place] = int32(len(column))
			}
			if e.Row != e.Col {
				e.Value *= math.Sqrt2
			}
			v.Columns, v.Values = append(v.Columns, column[place]), append(v.Values, e.Value)
		}
	}
	g, err := gram.New(new(dense.Engine), vectors, room)
	if err != nil {
		return nil, err
	}
	if err := g.Factor(0, nil); err != nil {
		return nil, fmt.Errorf("the constraints are linearly dependent, so AAᵀ has no Cholesky factor: %w", err)
	}
	return g, nil
}
