package theory

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/algebra"
	"github.com/conepath/conepath/internal/system/lift"
)

// An Analysis has Π, Θ and Ω at one pair of a product cone, scaled into C₀.
type Analysis struct {
	Mu float64 `json:"mu"`
	// Constants are those of this pair alone. Gamma is the least γ whose N₋∞(γ)
	// holds it, Omega is Ω_θ‖R(Φ)‖²/μ as in (31), and Radius is about Θ/2.
	Constants
	// PiBlock is the block with the largest share of ‖R(I)‖. ThetaBlock is the one
	// in which an ellipsoid first meets the boundary, and OmegaBlock the one in
	// which Φ bends most. Blocks count from 0.
	PiBlock    int `json:"pi_block"`
	ThetaBlock int `json:"theta_block"`
	OmegaBlock int `json:"omega_block"`
}

// A part is the analysis of one cell of the cone.
type part struct {
	*Local
	block int
	reach float64 // Θ‖R(Φ)‖ from above, which does not depend on the other cells
	top   peak
}

// Analyze scales (X,S) into C₀, and finds Π, Θ and Ω there. The memory of the
// budget is for each block, and its evaluations are for the whole, beyond one step
// in every block.
//
// G and R act block by block. So ‖R(Φ)‖² and ‖R(I)‖² are sums over the blocks, an
// ellipsoid first leaves the cone within one block, and Φ″ is largest within one.
func (f Framework) Analyze(ctx context.Context, x, s *cone.Element, budget Budget) (_ Analysis, err error) {
	defer lift.Contain(&err)
	if err := checkPair(x, s); err != nil {
		return Analysis{}, err
	}
	f, budget = f.withDefaults(), budget.withDefaults()
	var (
		parts                     []part
		trace, size, unit, degree float64
		least, sure               = math.Inf(1), math.Inf(1) // λmin(Φ), and the reach from below
		shares, large, cells      = make([]float64, len(x.Cone())), 0, slices.Collect(lift.Cells(x.Cone()))
	)
	for _, cell := range cells {
		if cell.Order > smallOrder {
			large++
		}
	}
	for _, cell := range cells {
		cellX, cellS := cell.Matrices(x, s)
		l, err := f.scaledAt(ctx, algebra.Wrap(cellX), algebra.Wrap(cellS), budget)
		p := part{Local: l, block: cell.Block}
		if err == nil {
			p.top, err = l.centre(budget.Evaluations / (2 * max(1, large)))
		}
		if err != nil {
			return Analysis{}, fmt.Errorf("block %d: %w", cell.Block, err)
		}
		lower, upper := l.Theta()
		p.reach, sure = upper.Value*l.size, min(sure, lower.Value*l.size)
		share := l.length(l.r, algebra.Identity(l.n))
		trace, degree, least = trace+l.phi.Trace(), degree+float64(l.n), min(least, l.phi.Eigenvalues()[0])
		size, unit, shares[cell.Block] = math.Hypot(size, l.size), math.Hypot(unit, share), math.Hypot(shares[cell.Block], share)
		parts = leading(append(parts, p))
	}

	nearest := slices.MinFunc(parts, byReach)
	distance := min(nearest.reach/2, 0.9*sure)
	for k, p := range parts {
		var err error
		if parts[k].top, err = p.around(p.top, distance, budget.Evaluations/(2*len(parts))); err != nil {
			return Analysis{}, fmt.Errorf("block %d: %w", p.block, err)
		}
	}
	mu, bent := trace/degree, slices.MaxFunc(parts, byCurvature)
	theta := Estimate{nearest.reach / size, Upper}
	if nearest.reach <= sure {
		theta.Bound = Exact
	}
	return Analysis{
		mu, Constants{1 - least/mu, Estimate{mu * unit / size, Exact}, theta, Estimate{bent.top.value * size * size / mu, Lower}, distance / size},
		slices.Index(shares, slices.Max(shares)), nearest.block, bent.block,
	}, ctx.Err()
}

func byReach(a, b part) int     { return cmp.Compare(a.reach, b.reach) }
func byCurvature(a, b part) int { return cmp.Compare(a.top.value, b.top.value) }

// leading keeps the parts whose ellipsoids are worth a search: the one nearest to
// the boundary, and the two others that bend most at their centres.
func leading(parts []part) []part {
	slices.SortStableFunc(parts, byReach)
	slices.SortStableFunc(parts[1:], func(a, b part) int { return byCurvature(b, a) })
	return parts[:min(3, len(parts))]
}

// scaledAt analyses the image of one cell in C₀.
func (f Framework) scaledAt(ctx context.Context, x, s algebra.Matrix, budget Budget) (*Local, error) {
	t, err := lift.Choose(f.Scaling, x.Sym(), s.Sym())
	if err != nil {
		return nil, err
	}
	scaledX, scaledS := t.Pair(x.Sym(), s.Sym())
	return AtContext(ctx, f.Map, withoutRounding(scaledX), withoutRounding(scaledS), budget)
}

// withoutRounding returns the diagonal of a, if the rest is what multiplying out
// a scaling leaves behind.
func withoutRounding(a mat.Symmetric) mat.Symmetric {
	if !nearlyDiagonal(algebra.From(a), asymmetry) {
		return a
	}
	d := mat.NewDiagDense(a.SymmetricDim(), nil)
	for i := range a.SymmetricDim() {
		d.SetDiag(i, a.At(i, i))
	}
	return d
}
