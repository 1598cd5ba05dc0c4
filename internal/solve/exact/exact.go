// Package exact reduces a problem in rational arithmetic, before it is solved in wide numbers.
//
// No number of digits helps a problem that has no interior, or dependent constraints: the
// least error makes it another problem. So these are removed exactly. If Z ⪰ 0 is
// orthogonal to every feasible X, or S, then that matrix vanishes on the range of Z, and
// the problem shrinks to a face of the cone (Borwein and Wolkowicz). Some Z can be read
// off the data. The others are guessed from the answer to an auxiliary problem, and
// checked exactly.
//
// Numbers with 15 digits or more are taken to be rounded: a sum of them that cancels to
// within that rounding counts as zero. All others are taken at their word.
package exact

import (
	"context"
	"math/big"
	"slices"

	"github.com/conepath/conepath/sdp"
)

// A Side is the primal problem or the dual, named after its matrix.
type Side int

// The two sides.
const (
	X Side = iota
	S
)

func (s Side) other() Side { return 1 - s }

var infeasible = [2]sdp.Status{X: sdp.PrimalInfeasible, S: sdp.DualInfeasible}

// Options says how far to reduce.
type Options struct {
	// First is the side that is reduced first. That keeps its value, and relaxes the other.
	First Side
	// General searches for every face, so that both sides end strictly feasible, with the
	// value of side First (Lourenço, Muramatsu and Tsuchiya). If that side cannot be
	// settled, the other is not relaxed.
	General bool
	// Literal takes long numbers at their word too, and forgives no rounding.
	Literal bool
	// Work is the budget, in the units of zoom.Cost.
	Work    float64
	Threads int
}

// Reduced is a smaller problem, and the way back from it.
type Reduced struct {
	// Problem has independent constraints, the finest blocks and no zero entries. It has no
	// blocks if nothing is left to solve. It is nil if Infeasible is set, or if the budget or
	// the context ended before the constraints were independent.
	Problem *sdp.RationalProblem
	// Offset is the objective of the given problem less that of Problem.
	Offset *big.Rat
	// Faces counts, for each side, the steps that restricted it and whose way back can fail
	// or grow on the other side. Steps that drop whole blocks, such as pairs, do not count.
	Faces [2]int
	// Strict says of each side that the general search ended with a proof that it is
	// strictly feasible. For side First, Problem then has that side's value.
	Strict [2]bool
	// Infeasible is a status that is proved for the given problem, if any. Ray is its
	// certificate there, or nil if the one that was found does not lift.
	Infeasible sdp.Status
	Ray        *sdp.WidePoint
	// Work is what was spent.
	Work float64

	given, reduced layout
	constraints    int  // of the given problem
	rounded        bool // it has long numbers
	steps          []*step
}

// A reducer takes steps. Between them, p has independent constraints.
type reducer struct {
	*Reduced
	rationals
	Options
	p *problem
}

func newReducer(ctx context.Context, p *sdp.RationalProblem, o Options) (*reducer, *problem) {
	q, given, noise := load(p)
	if o.Literal {
		noise = 0
	}
	r := &Reduced{Offset: new(big.Rat), given: given, constraints: len(p.A), rounded: noise > 0}
	return &reducer{Reduced: r, rationals: rationals{&meter{ctx: ctx, limit: o.Work}, noise}, Options: o}, q
}

// Reduce reduces the valid problem p as far as the options and the context allow.
func Reduce(ctx context.Context, p *sdp.RationalProblem, o Options) *Reduced {
	r, given := newReducer(ctx, p, o)
	r.within(func() {
		r.advance(given)
		if r.reduce(o.First) || !o.General {
			r.reduce(o.First.other())
		}
	})
	if r.Reduced.Work = r.spent; r.p != nil && r.Infeasible == "" {
		r.Problem, r.reduced = r.p.export()
		r.Offset.Set(constantOf(r.p.c))
	}
	return r.Reduced
}

// reduce takes steps on a side, and reports whether that is then known to be strictly feasible.
func (r *reducer) reduce(side Side) bool {
	for r.Infeasible == "" {
		if r.cheapStep(side) {
			continue
		}
		if !r.General {
			break
		}
		c, none := r.search(r.p, side, false)
		if r.Strict[side] = none; c == nil || !r.apply(c, true) {
			break
		}
	}
	return r.Strict[side]
}

// cheapStep takes a step that needs no search, if there is one. Those that drop whole
// blocks relax nothing, so they are taken on either side, and first.
func (r *reducer) cheapStep(side Side) bool {
	blocks := r.p.blocks()
	if rows := constantRows(r.p, blocks); rows != nil {
		if _, against := r.split(r.p.c.where(r.p.set(rows).meets)); against != nil {
			r.refute(S, point[*big.Rat]{x: against})
		} else {
			s := r.restrict(r.p, X, split{basic: rows})
			r.advance(s.to, s)
		}
		return true
	}
	var found [2][]certificate
	for _, side := range []Side{side, side.other()} {
		found[side] = r.evident(r.p, side)
		if c := r.total(found[side]); c != nil && c.isRay() {
			return r.apply(c, false)
		}
		if c := r.total(wholeBlocks(r.p, blocks, found[side])); c != nil && r.apply(c, false) {
			return true
		}
	}
	c := r.total(found[side])
	return c != nil && r.apply(c, true)
}

// apply checks that Z ⪰ 0, and restricts the problem by it. It reports whether it did.
func (r *reducer) apply(c *certificate, mayCross bool) bool {
	z, ok := r.check(c)
	switch {
	case !ok:
		return false
	case c.isRay():
		r.refute(c.side, c.ray())
		return true
	}
	gone := r.p.set(z.basic)
	crossing := slices.ContainsFunc(r.p.blocks(), gone.crosses)
	if crossing && !mayCross {
		return false
	}
	s := r.restrict(r.p, c.side, z)
	s.face, s.crossing = &certificate{side: c.side, z: c.z.where(gone.holds), y: c.y}, crossing
	left := s.to.c.where(gone.meets)
	if len(left) == 0 {
		r.advance(s.to, s)
		return true
	}
	// A free entry of X has a cost, and is in no constraint. One within Z makes a ray.
	e := left[max(0, slices.IndexFunc(left, func(e entry[*big.Rat]) bool { return gone.holds(e.place) }))]
	r.record(s)
	r.refute(S, point[*big.Rat]{x: negated(matrix{e})})
	return true
}

func (c *certificate) ray() point[*big.Rat] {
	if c.side == X {
		return point[*big.Rat]{y: negated(c.y), s: c.z.variable()}
	}
	return point[*big.Rat]{x: c.z.variable()}
}

// advance goes on to p, to which the steps lead, without its dependent constraints. If
// the budget ends in it, nothing has changed.
func (r *reducer) advance(p *problem, steps ...*step) {
	s, ray := r.independent(p)
	if s != nil {
		p, steps = s.to, append(steps, s)
	}
	r.p = p
	for _, s := range steps {
		r.record(s)
	}
	if ray != nil {
		r.refute(X, ray.ray())
	}
}

func (r *reducer) record(s *step) {
	if r.steps = append(r.steps, s); s.crossing {
		r.Faces[s.side]++
	}
}

// refute ends the reduction, with a ray of the last problem that proves a side infeasible.
func (r *reducer) refute(side Side, ray point[*big.Rat]) {
	r.Infeasible = infeasible[side]
	r.Ray = r.backExactRay(r.meter, side, ray)
}

// Certificate looks for a ray of p that proves the infeasible status, and finds singular
// ones too. If it returns none, it has proved that there is none. It may also return
// neither, as it does when the budget ends.
func Certificate(ctx context.Context, p *sdp.RationalProblem, status sdp.Status, o Options) (ray *sdp.WidePoint, none bool) {
	r, given := newReducer(ctx, p, o)
	side := Side(slices.Index(infeasible[:], status))
	r.within(func() {
		if side == S { // b has no part in it, and must not contradict itself
			given = given.mapped(given.rows, matrix.variable)
		}
		if r.advance(given); r.Infeasible != "" {
			return
		}
		var c *certificate
		if c, none = r.search(r.p, side, true); c != nil {
			r.apply(c, true)
		}
	})
	return r.Ray, none
}
