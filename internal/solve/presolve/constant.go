package presolve

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/definite"
	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/sdp"
)

// dropConstant removes the parts of the cone that no constraint touches, which is
// all of it if m = 0. There S = C whatever y is, so either X = 0 is optimal or an
// eigenvector of C is a certificate.
func (w *work) dropConstant() {
	marked := w.unconstrained()
	if marked == nil || w.Finding != nil {
		return
	}
	// On its own, C falls into blocks that can be tested one by one.
	others := make([]bool, len(marked))
	for j := range others {
		others[j] = !marked[j]
	}
	cost := without(w.p.C, func(e sdp.Entry) bool { row, _ := w.rows.of(e); return others[row] })
	apart, constant := arrange(&sdp.Problem{Cone: w.p.Cone, C: cost}, others, nil)
	s := apart.to.Zero()
	constant.C.AddTo(s, 1)
	spread := func(dst, part *cone.Element) {
		if apart.same() {
			dst.Copy(part)
		} else {
			apart.transfer(dst, part, true)
		}
	}
	tester := definite.Tester{Engine: w.engine}
	for k := range apart.to {
		deficit, v := tester.Raise(s, k)
		if kind := apart.to[k].Kind; v != nil && (w.FaceOfX || kind != cone.Nonnegative && kind != cone.Free) { // or it is singular only to rounding
			w.singularS = true
		}
		if !w.overlooks(deficit) {
			const reason = "a part of the cone that no constraint matrix touches has a constant term that is not semidefinite"
			w.propose(sdp.DualInfeasible, reason, func(ray *sdp.Point) {
				ray.X = w.p.Cone.Zero()
				spread(ray.X, outer(apart.to, k, v))
			})
		}
	}

	// If other rows of X will be completed from these, X must be definite here. It
	// is as large as the duality gap can spare.
	floor := 0.0
	if w.FaceOfS {
		trace := 1.0
		for _, e := range cost {
			if e.Row == e.Col {
				trace += math.Abs(e.Value)
			}
		}
		floor = w.Tolerance / 2 / trace
	}
	if w.Interior && w.zeroS {
		floor = 1
	}
	w.dropRows(marked)
	w.record(undo(func(_ *dense.Engine, point sdp.Point, tau float64) bool {
		if tau != 0 && point.S != nil {
			spread(point.S, s)
		}
		for j, at := range w.rows.all() {
			if marked[j] && tau != 0 && point.X != nil {
				point.X.Set(at.block, at.row, at.row, floor*definite.Unit(w.p.Cone[at.block], at.row))
			}
		}
		return true
	}))
}

// unconstrained marks the rows that are not joined to any entry of a constraint.
// It returns nil if there are none.
func (w *work) unconstrained() []bool {
	touched := slices.Clone(w.droppedRow)
	for _, a := range w.p.A {
		for _, e := range a {
			row, col := w.rows.of(e)
			touched[row], touched[col] = true, true
		}
	}
	if !slices.Contains(touched, false) {
		return nil
	}
	root := parts(&w.p, w.rows)
	for j, r := range root {
		touched[r] = touched[r] || touched[j]
	}
	marked := make([]bool, len(root))
	for j, r := range root {
		marked[j] = !touched[r]
	}
	if !slices.Contains(marked, true) {
		return nil
	}
	return marked
}

// outer returns the element of c with vvᵀ in block k, or v itself if that is a vector.
func outer(c cone.Cone, k int, v []float64) *cone.Element {
	x := c.Zero()
	if c[k].Kind.IsVector() {
		copy(x.Raw(k), v)
		return x
	}
	for i, vi := range v {
		row, _ := x.Row(k, i)
		floats.ScaleTo(row, vi, v)
		for j := 0; j < len(v) && c[k].Kind == cone.Hermitian; j++ {
			p, q, sign := cone.Twin(i, j)
			row[j] = float64(vi*v[j]) + float64(sign*v[p]*v[q]) // unfused, so that twins agree
		}
	}
	return x
}
