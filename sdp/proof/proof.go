package proof

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/big"
	"slices"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/linalg/host/memory"
	"github.com/conepath/conepath/internal/problem/rewrite"
	"github.com/conepath/conepath/sdp"
)

// Options limits what [Check] uses. The zero value is the default.
type Options struct {
	// Threads limits the goroutines that compute. Zero means GOMAXPROCS.
	Threads int
	// MaxMemory is the most bytes that the check may be estimated to need. Zero means what the
	// machine allows.
	MaxMemory int64
	// Inside, if not nil, returns nil or an X that is nearly feasible and as far inside the cone as
	// can be, such as a solution of the problem with C = 0. It is called at most once, and only if the
	// point gives no good upper bound by itself. It is told how many bytes are left, and is trusted no
	// more than the point.
	Inside func(maxMemory int64) *cone.Element
}

// A checker holds what the tests of a proof compute with.
type checker struct {
	engine *dense.Engine
	bits   uint // of the factors to try where float64 does not do; zero for none
}

// Check proves what it can about a problem, from a point that is nearly optimal or nearly a ray.
// The float64 of an [sdp.Problem] are taken as exact. The point need not be feasible, and may come
// from anywhere: a poor one gives loose bounds or none, and never a false one.
//
// The error is for bad input, for a lack of memory (conepath.ErrMemory), and for a context that
// ends. What was proved before that is returned with it.
func Check[Problem *sdp.Problem | *sdp.RationalProblem, Point sdp.Point | sdp.WidePoint](
	ctx context.Context, problem Problem, point Point, opts Options,
) (sdp.Proof, error) {
	shape, scale, next, err := begin(problem, opts)
	if err != nil {
		return sdp.Proof{}, err
	}
	if r := rewrite.New(shape.Cone, len(shape.A), nil); !r.Same() {
		return checkTwin(ctx, r, shape, problem, point, opts)
	}
	s := newSearch(ctx, opts)
	defer s.engine.Close()
	if err := take(s, shape, point); err != nil {
		return sdp.Proof{}, err
	}
	d, err := newData(shape, scale, next)
	if err != nil {
		return sdp.Proof{}, err
	}
	proof := conclude(d, s)
	return proof, cmp.Or(ctx.Err(), s.err)
}

// begin checks the arguments, and returns those of [newData].
func begin[Problem *sdp.Problem | *sdp.RationalProblem](problem Problem, opts Options) (shape *sdp.Problem, scale *number, next func(float64) *number, err error) {
	if err := dense.CheckThreads(opts.Threads); err != nil {
		return nil, nil, nil, err
	}
	if opts.MaxMemory < 0 {
		return nil, nil, nil, fmt.Errorf("the memory limit is %d bytes, and must not be negative", opts.MaxMemory)
	}
	if shape, scale, next, err = numbersOf(problem); err == nil {
		err = shape.Validate()
	}
	return shape, scale, next, err
}

// checkTwin is [Check] on the problem in PSD and nonnegative blocks. A feasible point or a ray of
// that is one of the given problem, with the same objective.
func checkTwin[Problem *sdp.Problem | *sdp.RationalProblem, Point sdp.Point | sdp.WidePoint](
	ctx context.Context, r *rewrite.Rewriting, shape *sdp.Problem, problem Problem, point Point, opts Options,
) (sdp.Proof, error) {
	if need, limit := memory.Point(r.To), cmp.Or(opts.MaxMemory, memory.Limit()); need > float64(limit) {
		return sdp.Proof{}, &memory.Error{Need: need, Limit: limit, Reason: "the proof holds several dense matrices", Partial: true}
	}
	exact, ok := any(problem).(*sdp.RationalProblem)
	if !ok {
		exact = shape.Rational()
	}
	rough, _ := any(point).(sdp.Point)
	wide, isWide := any(point).(sdp.WidePoint)
	if isWide {
		if _, err := measure(shape.Cone, wide); err != nil {
			return sdp.Proof{}, err
		}
		rough = wide.Rounded(shape.Cone)
	}
	if err := shape.ValidatePoint(rough); err != nil {
		return sdp.Proof{}, fmt.Errorf("the point: %w", err)
	}
	if inside := opts.Inside; inside != nil {
		opts.Inside = func(maxMemory int64) *cone.Element {
			if x := inside(maxMemory); x != nil && slices.Equal(x.Cone(), r.From) {
				return r.Forward(sdp.Point{X: x}).X
			}
			return nil
		}
	}
	if isWide {
		return Check(ctx, r.Rational(exact), r.ForwardWide(wide), opts)
	}
	return Check(ctx, r.Rational(exact), r.Forward(rough), opts)
}

// numbersOf returns the arguments of [newData].
func numbersOf[Problem *sdp.Problem | *sdp.RationalProblem](problem Problem) (*sdp.Problem, *number, func(float64) *number, error) {
	if problem == nil {
		return nil, nil, nil, errors.New("the problem is nil")
	}
	if p, ok := any(problem).(*sdp.RationalProblem); ok {
		return rationalNumbers(p)
	}
	p, _ := any(problem).(*sdp.Problem)
	return p, one, floatNumbers(), nil
}

// conclude draws the proof from the bounds of the sides. All that it needs of the search is that
// least returns nil, or what [checker.bound] returned for a restriction of the side.
func conclude(d *data, s *search) sdp.Proof {
	primal, dual := d.primal(false), d.dual(false)
	xRay, yRay := s.aim(primal, dual)
	// If −Aᵀy ⪰ 0 and bᵀy > 0, a feasible X would have 0 ≥ Aᵀy•X = bᵀy. Likewise for the other ray.
	negative := func(v *big.Float) bool { return v != nil && v.Sign() < 0 }
	switch {
	case yRay && negative(s.least(d.dual(true), true)):
		return sdp.Proof{Infeasible: sdp.PrimalInfeasible}
	case xRay && negative(s.least(d.primal(true), true)):
		return sdp.Proof{Infeasible: sdp.DualInfeasible}
	}
	// By weak duality, a feasible y and a feasible X bound the optimal values of both sides.
	proof := sdp.Proof{Lower: nearest(s.least(dual, false)), Upper: nearest(s.least(primal, false))}
	if proof.Lower != nil && proof.Lower.Sign() != 0 {
		proof.Lower.Neg(proof.Lower)
	}
	return proof
}

// nearest gives a bound the usual mode of rounding, for the caller's own arithmetic.
func nearest(v *big.Float) *big.Float {
	if v != nil {
		v.SetMode(big.ToNearestEven)
	}
	return v
}
