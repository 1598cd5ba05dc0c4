package pattern

import (
	"slices"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/sparse"
	"github.com/conepath/conepath/sdp"
)

// A Template is a problem on its pattern that can take the numbers of another.
type Template struct {
	*Data
	entries sparse.Lists[entry]
}

// NewTemplate lays out a valid problem.
func NewTemplate(p *sdp.Problem) *Template {
	entries := sparse.Group(len(p.Cone), eachEntry(p, nil, true))
	return &Template{layOut(p, entries), entries}
}

// Refill takes the numbers of p. It reports whether p has its nonzeros in the same places and the
// same order, and whether those of A have changed. If p does not fit, t is spoilt. None fits nil.
func (t *Template) Refill(p *sdp.Problem) (fits, changed bool) {
	if t == nil || len(p.B) != len(t.B) || !slices.EqualFunc(p.Cone, t.Blocks, func(shape cone.Block, b Block) bool { return shape == b.Shape }) {
		return false, false
	}
	left := make([][]entry, len(t.Blocks))
	for k := range left {
		left[k] = t.entries.At(int32(k))
	}
	fits = true
	eachEntry(p, nil, true)(func(k int32, e entry) {
		if fits = fits && len(left[k]) > 0; !fits {
			return
		}
		old, b := &left[k][0], &t.Blocks[k]
		switch {
		case old.row != e.row || old.col != e.col || old.owner != e.owner:
			fits = false
		case e.owner == objective:
			b.Of(t.C)[old.position] = e.value
		case old.value != e.value: // the constraints' entries come last, in the order of b.A
			b.A.Val[len(b.A.Val)-len(left[k])], old.value, changed = e.value, e.value, true
		}
		left[k] = left[k][1:]
	})
	if !fits || slices.ContainsFunc(left, func(rest []entry) bool { return len(rest) > 0 }) {
		return false, false
	}
	if t.B = p.B; changed {
		t.cones = newCones(t.Data)
	}
	return true, changed
}
