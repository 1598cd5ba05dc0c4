package sdlcp

import (
	"context"
	"errors"
	"math"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/sdp"
)

// A Problem asks for a pair in a monotone affine set F with
//
//	X ⪰ 0,   S ⪰ 0,   X•S = 0.
//
// It comes from a constructor, never changes, and is safe to share.
type Problem struct {
	space
	p, q dense.Matrix // F is the set where p·X + q·S = rhs, in coordinates
	rhs  []float64
	// size is what the gap of a pair is measured against.
	size func(z Pair) float64
}

// A Pair is an iterate, a solution or a direction.
type Pair struct{ X, S *cone.Element }

func (z Pair) clone() Pair { return Pair{z.X.Clone(), z.S.Clone()} }

// step returns the new pair z + αd.
func (z Pair) step(alpha float64, d Pair) Pair {
	z = z.clone()
	z.X.AddScaled(alpha, d.X)
	z.S.AddScaled(alpha, d.S)
	return z
}

// noise returns how far the rounding of the entries of z can move X•S.
func (z Pair) noise() float64 {
	sum := 0.0
	for k := range z.X.Cone() {
		s := z.S.Raw(k)
		for i, x := range z.X.Raw(k) {
			sum += math.Abs(x * s[i])
		}
	}
	return dense.Epsilon * sum
}

// New returns the problem on the set P(X) + Q(S) = rhs, in the cone of rhs. If
// that set is not monotone, the error is a [*MonotonicityError].
func New(ctx context.Context, p, q Operator, rhs *cone.Element) (*Problem, error) {
	e := dense.NewEngine(ctx, 0)
	defer e.Close()
	problem, err := withRightSide(rhs)
	if err != nil {
		return nil, err
	}
	if problem.p, err = problem.matrix(e, "P", p); err != nil {
		return nil, err
	}
	if problem.q, err = problem.matrix(e, "Q", q); err != nil {
		return nil, err
	}
	return problem.ifMonotone(e)
}

// Standard returns the problem on the set S = L(X) + q, in the cone of q. L need
// not be symmetric. If X•L(X) < 0 for some X, the error is a
// [*MonotonicityError].
func Standard(ctx context.Context, l Operator, q *cone.Element) (*Problem, error) {
	e := dense.NewEngine(ctx, 0)
	defer e.Close()
	problem, err := withRightSide(q)
	if err != nil {
		return nil, err
	}
	if problem.p, err = problem.matrix(e, "L", l); err != nil {
		return nil, err
	}
	dense.Scale(-1, problem.p.Data)
	problem.q = dense.New(problem.dim, problem.dim)
	problem.q.AddToDiagonal(1)
	return problem.ifMonotone(e)
}

func withRightSide(rhs *cone.Element) (*Problem, error) {
	if rhs == nil {
		return nil, errors.New("the constant term is nil")
	}
	if err := (&sdp.Problem{Cone: rhs.Cone()}).Validate(); err != nil {
		return nil, err
	}
	if err := validate(rhs.Cone(), "the constant term", rhs); err != nil {
		return nil, err
	}
	sp, err := newSpace(rhs.Cone())
	if err != nil {
		return nil, err
	}
	return &Problem{space: sp, rhs: sp.vector(rhs)}, nil
}

// Errors says how far a pair in the cone is from a solution.
type Errors struct {
	// Residual is ‖q − P(X) − Q(S)‖ / (1 + ‖q‖).
	Residual float64
	// Gap is X•S / (1 + size). For a [Program], size is that of the objective.
	// Otherwise it is the lesser of |X•S₀| and |X₀•S|, which play that part, for
	// the pair of F with S₀ = −βX₀, where β is the ratio of P's size to Q's.
	Gap float64
}

// Max returns the larger error in size, or NaN if either is NaN.
func (e Errors) Max() float64 { return max(math.Abs(e.Residual), math.Abs(e.Gap)) }

func (p *Problem) errors(e *dense.Engine, z Pair) Errors {
	return Errors{
		Residual: norm(p.residual(e, z)) / (1 + norm(p.rhs)),
		Gap:      z.X.Dot(z.S) / (1 + p.size(z)),
	}
}

// residual returns the coordinates of q − P(X) − Q(S).
func (p *Problem) residual(e *dense.Engine, z Pair) []float64 {
	r := append([]float64(nil), p.rhs...)
	e.Gemv(dense.Plain, -1, p.p, p.vector(z.X), 1, r)
	e.Gemv(dense.Plain, -1, p.q, p.vector(z.S), 1, r)
	return r
}
