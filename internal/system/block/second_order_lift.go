package block

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/system/lift"
	"github.com/conepath/conepath/sdp"
)

// lifted is the equation of a second-order cone under any plug-ins that have a lift. In
// its frame the pair is a diagonal matrix of order two, and Δx = H/Wₓ − K ∘ Δs as on the
// entrywise route. Weights come in threes: the two on the diagonal, and the one off it.
//
// The map is called at the real embedding of that pair, of order four. The parts of Δxₐ
// and Δsₐ off the diagonal span a plane at most, and so are two complex numbers there.
type lifted struct {
	lift.Frame
	*linearization            // nil if the closed form stands in for the plug-ins
	gain           [3]float64 // of the set's scaling on X, beyond the frame's
	wx, k          [3]float64 // in the frame
	h, a, b        []float64  // H/Wₓ of the last request that had an H, and room
}

var errNoLift = errors.New("the map and the scaling do not act entry by entry on a diagonal pair here, " +
	"as they did at the pairs that were tried: write the cone as a PSD block")

// enterFrame finds the frame of the iterate, and forgets the plug-ins.
func (b *secondOrder) enterFrame() *lifted {
	if n := b.Order; b.lifted == nil {
		all := make([]float64, 3*n)
		b.lifted = &lifted{h: all[:n], a: all[n : 2*n], b: all[2*n:]}
	}
	q := b.lifted
	q.Set(b.spin, b.of(b.set.Sample), b.of(b.set.Slack))
	if q.linearization = nil; b.set.scaled {
		b.operator().Root = q
	}
	return q
}

// frameForRoot gives the closed form what a scaled solver needs.
func (b *secondOrder) frameForRoot() {
	q := b.enterFrame()
	ratio := q.Lambda[0] / q.Lambda[1]
	q.k = [3]float64{1, 1, (ratio + 1/ratio) / 2}
}

// evaluate calls the plug-ins in the frame.
func (q *lifted) evaluate(o Plugins) error {
	x, s, err := scaledDiagonals(o, q.Lambda[:])
	if err != nil {
		return err
	}
	if x[0]*s[0] < x[1]*s[1] {
		q.Swap() // the set puts the smaller first
	}
	q.gain[0], q.gain[1] = x[0]/q.Lambda[0], x[1]/q.Lambda[1]
	q.gain[2] = math.Sqrt(q.gain[0] * q.gain[1])
	q.linearization = &linearization{m: o.Map, x: doubled(x), s: doubled(s), diagonal: true}
	return q.differentiate()
}

// doubled returns the real embedding of a diagonal matrix.
func doubled(diagonal []float64) *mat.DiagDense {
	twice := make([]float64, 0, 2*len(diagonal))
	for _, v := range diagonal {
		twice = append(twice, v, v)
	}
	return mat.NewDiagDense(len(twice), twice)
}

// givesHKM reports whether the plug-ins give that direction at the block's pair.
func (b *secondOrder) givesHKM(e *dense.Engine) bool {
	q := b.enterFrame()
	err := q.evaluate(b.set.nature.Plugins)
	if err == nil && b.set.curved {
		err = q.bend()
	}
	return err == nil && q.solvedByKronecker(e, b.profile.factor) // the lift reports the error
}

// linearizeLifted evaluates the plug-ins, and pulls their weights back.
func (b *secondOrder) linearizeLifted(e *dense.Engine) error {
	q := b.enterFrame()
	if err := q.evaluate(b.set.nature.Plugins); err != nil {
		return err
	}
	wx, entrywiseX := weightsOf(q.phiX, liftOnes, liftProbe)
	ws, entrywiseS := weightsOf(q.phiS, liftOnes, liftProbe)
	for t, at := range [...][2]int{{0, 0}, {2, 2}, {2, 0}} {
		q.wx[t] = wx.At(at[0], at[1]) * q.gain[t]
		q.k[t] = ws.At(at[0], at[1]) / (q.wx[t] * q.gain[t])
		if !(entrywiseX && entrywiseS && q.k[t] > 0 && dense.Finite(q.k[t])) {
			return errNoLift
		}
	}
	b.trace, b.route = q.phi.Trace()/2, sdp.Entrywise

	// E is K between two scalings, so it has the scaled c₁ and c₂ for its f and g.
	for i, v := range [...][]float64{q.a, q.b} {
		clear(v)
		q.Join(v, [2]float64{float64(1 - i), float64(i)})
		q.Scale(v)
	}
	d := q.Stretch * q.Stretch
	b.setOperator(e, &planar{f: q.a, g: q.b, ff: q.k[0], gg: q.k[1], fg: q.k[2], kappa: q.k[2] * d, det: q.k[0] * q.k[1] * d * d})
	return b.err
}

// liftOnes and liftProbe are what [weightsOf] needs at order four. Nothing writes to them.
var liftOnes, liftProbe = weightProbes(4)

// solveLifted sets dx to the request's Δx.
func (b *secondOrder) solveLifted(e *dense.Engine, dx []float64, r *Request) error {
	q := b.lifted
	if r.Images != nil {
		clear(dx)
		q.addImage(dx, r, b.index)
	} else {
		copy(dx, b.of(r.DS))
		q.Scale(dx)
		q.Weigh(dx, [3]float64{-q.k[0], -q.k[1], -q.k[2]})
	}
	if !r.homogeneous() {
		if !r.Resume {
			if err := b.formH(e, r); err != nil {
				return err
			}
		}
		dense.Axpy(1, q.h, dx)
	}
	q.Scale(dx)
	return nil
}

// formH sets h for the request.
func (b *secondOrder) formH(e *dense.Engine, r *Request) error {
	q, h := b.lifted, b.set.work[e.Index()].psd.a.Matrix(4, 4)
	clear(q.h)
	if r.Earlier == nil {
		q.rightSide(e, h, r, nil, nil)
	} else {
		if err := q.bend(); err != nil {
			return err
		}
		dx, ds := q.embed(b.of(r.Earlier.Sample), b.of(r.Earlier.S))
		q.rightSide(e, h, r, dx, ds)
		dense.Axpy(math.Sqrt2*h.At(2, 0), q.a, q.h)
		dense.Axpy(math.Sqrt2*h.At(3, 0), q.b, q.h)
		dense.Scale(1/q.wx[2], q.h)
	}
	q.Join(q.h, [2]float64{h.At(0, 0) / q.wx[0], h.At(2, 2) / q.wx[1]})
	return nil
}

// embed returns a direction as the map sees it. It leaves in a and b the unit vectors
// that stand for 1 and i off the diagonal.
func (q *lifted) embed(dx, ds []float64) (scaledX, scaledS *mat.SymDense) {
	copy(q.a, dx)
	copy(q.b, ds)
	q.Unscale(q.a)
	q.Scale(q.b)
	x, s := q.Split(q.a), q.Split(q.b)
	offX := normalize(q.a)
	re := dense.Dot(q.a, q.b)
	dense.Axpy(-re, q.a, q.b)
	im, g := normalize(q.b), q.gain
	return hermitianOfTwo(x[0]*g[0], x[1]*g[1], offX*g[2]/math.Sqrt2, 0),
		hermitianOfTwo(s[0]/g[0], s[1]/g[1], re/g[2]/math.Sqrt2, im/g[2]/math.Sqrt2)
}

// normalize gives v length one, unless it is zero, and returns the length that it had.
func normalize(v []float64) float64 {
	length := dense.Norm(v)
	if length > 0 {
		dense.Scale(1/length, v)
	}
	return length
}

// hermitianOfTwo returns the real embedding of the matrix with the given diagonal, and
// re + i·im below it.
func hermitianOfTwo(first, second, re, im float64) *mat.SymDense {
	return mat.NewSymDense(4, []float64{
		first, 0, re, im,
		0, first, -im, re,
		re, -im, second, 0,
		im, re, 0, second,
	})
}

// roots returns √K.
func (q *lifted) roots() [3]float64 {
	return [3]float64{math.Sqrt(q.k[0]), math.Sqrt(q.k[1]), math.Sqrt(q.k[2])}
}

// Apply implements [schur.Root]: R is √K after the scaling.
func (q *lifted) Apply(v []float64) {
	q.Scale(v)
	q.Weigh(v, q.roots())
}

// addImage sets a zero dx to the −K ∘ Δs that a scaled solver supplies.
func (q *lifted) addImage(dx []float64, r *Request, index int) {
	r.Images.AddImage(index, dx)
	q.Weigh(dx, q.roots())
}
