package proof

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"math/big"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/linalg/host/memory"
	"github.com/conepath/conepath/internal/linalg/sparse"
	"github.com/conepath/conepath/internal/problem/rewrite"
	"github.com/conepath/conepath/sdp"
)

// CheckFactored is [Check] for a factored point. It first forms nothing dense: the lower bound comes from a
// sparse factor of the slack, and the upper from X and a diagonal matrix. If that leaves a bound
// unproved, it goes on as Check does, provided that the memory allows.
func CheckFactored[Problem *sdp.Problem | *sdp.RationalProblem](
	ctx context.Context, problem Problem, point sdp.FactoredPoint, opts Options,
) (proof sdp.Proof, _ error) {
	shape, scale, next, err := begin(problem, opts)
	if err != nil {
		return proof, err
	}
	if err := shape.ValidateFactored(point); err != nil {
		return proof, fmt.Errorf("the point: %w", err)
	}
	s := newSearch(ctx, opts)
	defer s.engine.Close()
	if s.held = dataBytes(shape) + entryBytes*float64(shape.Cone.Order()); !s.fits(0) {
		return proof, s.lacks(0, "the proof holds the data exactly")
	}
	if rewrite.Refuse(shape.Cone, "") == nil {
		f, err := newFlat(shape, scale, next)
		if err != nil {
			return proof, err
		}
		proof = sdp.Proof{Lower: nearest(s.flatLower(f, point.Y)), Upper: nearest(s.flatUpper(f, point))}
	}
	if proof.Lower != nil && proof.Upper != nil || ctx.Err() != nil || !s.fits((1+denseMatrices/2)*memory.Point(shape.Cone)) {
		return proof, ctx.Err()
	}
	opts.MaxMemory = s.limit - int64(memory.Point(shape.Cone))
	more, err := Check(ctx, problem, point.Dense(shape.Cone), opts)
	if errors.Is(err, memory.ErrLimit) {
		err = nil
	}
	if more.Infeasible == "" {
		more.Lower, more.Upper = cmp.Or(proof.Lower, more.Lower), cmp.Or(proof.Upper, more.Upper)
	}
	return more, err
}

// The shares of the point that are given up to move it inside, from the least on.
const leastShare, mostShare, shareGrowth = 0x1p-40, 0x1p-10, 16

// flatLower moves y ever further along a direction that adds the identity to the slack.
func (s *search) flatLower(f *flat, y []float64) *big.Float {
	const attempts = 5
	order := f.cone.Order()
	symbolic := sparse.AnalyzeWithin(order, f.ends[order:], s.limit-int64(s.held))
	if symbolic == nil {
		return nil
	}
	dual, factor := f.dual(false), symbolic.New()
	u := floats.ScaleTo(make([]float64, len(y)), -1, y)
	if bound := s.lower(f, dual, factor, vector{near: u}); bound != nil {
		return bound
	}
	target := dual.roughMatrix(u)
	mean := floats.Norm(target[:order], 1) / float64(order)
	for t := range target {
		if target[t] = 0; t < order {
			target[t] = cmp.Or(mean, 1)
		}
	}
	inward := f.fit(target)
	// Each trial costs a factor, so the share is found by bisection on its exponent.
	var best *big.Float
	low, high := leastShare, mostShare
	for range attempts {
		share := math.Sqrt(low * high)
		if bound := s.lower(f, dual, factor, vector{near: floats.AddScaledTo(slices.Clone(u), u, share, inward)}); bound != nil {
			best, high = bound, share
		} else {
			low = share
		}
	}
	return best
}

// flatUpper hands ever more of X over to a diagonal matrix, which can take up the residual.
func (s *search) flatUpper(f *flat, point sdp.FactoredPoint) *big.Float {
	order := f.cone.Order()
	scalars := make([]float64, order)
	for _, e := range point.X {
		if f.cone[e.Block].Kind != cone.Nonnegative {
			return nil
		}
		scalars[f.first[e.Block]+e.Row] = e.Value
	}
	if slices.ContainsFunc(f.a, func(a []entry) bool { return !slices.ContainsFunc(a, func(e entry) bool { return e.at < order }) }) || len(f.a) > order {
		return nil
	}
	x := f.sample(func(k, i int) []float64 {
		if r := point.Factor(k); r != nil {
			return r.RawRowView(i)
		}
		return scalars[f.first[k]+i:][:1]
	})
	sizes := slices.Clone(x.near[:order])
	floats.AddConst(floats.Sum(sizes)/float64(order), sizes)
	for share := leastShare; share <= mostShare && x.finite() && s.engine.Err() == nil; share *= shareGrowth {
		q := &quest{search: s, side: f.rest(x, 1-share), value: exactly()}
		p := q.newProjector(nil)
		if p == nil {
			break
		}
		z := slices.Clone(sizes)
		dense.Scale(share/2, z)
		if q.try(p, vector{near: z}); q.best != nil {
			return q.best
		}
	}
	return nil
}
