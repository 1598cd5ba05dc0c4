package presolve

import (
	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/problem/rewrite"
	"github.com/conepath/conepath/internal/system/pattern"
	"github.com/conepath/conepath/sdp"
)

// basic reports whether block k is PSD or nonnegative. Reductions that read a block as a
// matrix leave the others alone.
func (w *work) basic(k int) bool { return rewrite.Basic(w.p.Cone[k].Kind) }

// takes reports whether the method can run with blocks of a kind, in a cone c.
func (w *work) takes(kind cone.Kind, c cone.Cone) bool {
	return w.Takes != nil && w.Takes(kind) && c.Degree() > 0
}

// eliminateFree eliminates the variables of free blocks. In a large problem it leaves all but the
// trivial ones to a method that takes them, whose ordering of the whole system makes less fill.
func (w *work) eliminateFree() bool {
	var free []variable
	again := w.LeftFree
	for j, at := range w.rows.all() {
		if w.p.Cone[at.block].Kind == cone.Free && !w.droppedRow[j] {
			free = append(free, variable{at: position{at.block, at.row, at.row}})
		}
	}
	w.LeftFree = len(free) > 0 && !w.EliminateFree && pattern.Entries(w.before) > freeFill && w.takes(cone.Free, w.p.Cone)
	if w.LeftFree && again {
		return false
	} else if w.LeftFree {
		free = w.trivialAmong(free)
	}
	return w.removeVariables(free, "the equations that the free variables impose on y contradict each other")
}

// trivialAmong returns those of the free variables that seem [trivial], unless they are too few
// to pay for a pass over the data.
func (w *work) trivialAmong(free []variable) []variable {
	const few = 16 // constraints for each of them
	constraints, shortest := make([]int32, w.rows.count()), make([]int32, w.rows.count())
	for _, a := range w.p.A {
		for _, e := range a {
			j, _ := w.rows.of(e)
			if constraints[j]++; constraints[j] == 1 || len(a) < int(shortest[j]) {
				shortest[j] = int32(len(a))
			}
		}
	}
	var found []variable
	for _, v := range free {
		j := w.rows[v.at.block] + v.at.lo
		if v.optional = true; trivial(int(constraints[j]), int(shortest[j])) {
			found = append(found, v)
		}
	}
	if few*len(found) < len(w.p.A) {
		return nil
	}
	return found
}

// rewriteKinds is the last reduction. It puts basic blocks for those that the method does not take.
func (w *work) rewriteKinds() {
	c, known := w.Problem.Cone, map[cone.Kind]bool{}
	if rewrite.Refuse(c, "") == nil {
		return
	}
	r := rewrite.New(c, len(w.Problem.A), func(kind cone.Kind) bool {
		if _, ok := known[kind]; !ok {
			known[kind] = w.takes(kind, c)
		}
		return known[kind]
	})
	if !r.Same() {
		w.startInside()
		w.Problem, w.Rewritten = r.Problem(w.Problem), r.Changed()
		w.record(recast{r.Forward, r.Back})
	}
}

// A recast is a reduction to other kinds of block, by its two ways. They serve for rays too.
type recast struct{ there, home func(sdp.Point) sdp.Point }

func (r recast) forward(_ *dense.Engine, start sdp.Point) sdp.Point { return r.there(start) }

func (r recast) back(_ *dense.Engine, point sdp.Point, _ float64) (sdp.Point, bool) {
	return r.home(point), true
}

// findNorms goes on from the split problem to one with a second-order cone for each arrow block.
func (s *Stage) findNorms(takes func(cone.Kind) bool) {
	if r, q := rewrite.Arrows(s.Problem); r != nil && takes(cone.SecondOrder) && takes(cone.Rotated) {
		s.Problem, s.reductions = q, append(s.reductions, recast{r.Back, r.Forward})
	}
}
