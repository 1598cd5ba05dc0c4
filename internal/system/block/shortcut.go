package block

import (
	"slices"

	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/sdp"
)

// A schedule picks the points at which the plug-ins are called all the same, to confirm
// the closed forms that stand in for them. At the first point most directions agree,
// since it is central, so the second is due as well.
type schedule struct {
	always bool
	points int
	gap    float64 // at the last point that was due
}

const (
	// Blocks whose work comes to less than smallWork, which is that of one of order 32,
	// are confirmed at every point.
	smallWork = 64000
	// Others are confirmed whenever the gap has changed by the factor stride: some five
	// times in a run.
	stride = 100
)

// due reports whether the next point is, given its gap.
func (s *schedule) due(gap float64) bool {
	if s.points++; !s.always && s.points > 2 && gap < stride*s.gap && s.gap < stride*gap {
		return false
	}
	s.gap = gap
	return true
}

// A shortcut is the standing of a closed form in one block.
type shortcut struct {
	allowed bool // nothing has refuted it
	used    bool
	blind   bool // it has been used at a point where it was not confirmed
}

// take reports whether the closed form may be used. If due, that is for holds to say.
func (c *shortcut) take(due bool, holds func() bool) bool {
	c.note(c.allowed && (!due || holds()), due)
	return c.allowed
}

// note records whether the closed form is used at a point, and was confirmed there.
func (c *shortcut) note(used, confirmed bool) {
	c.allowed, c.used, c.blind = used, c.used || used, c.blind || used && !confirmed
}

// taken reports whether the closed form has stood in for the plug-ins. One that was
// confirmed at every point until it was refuted never did.
func (c *shortcut) taken() bool { return c.blind || c.used && c.allowed }

// Shortcuts returns those that have been taken, in alphabetical order.
func (s *Set) Shortcuts() (taken []sdp.Shortcut) {
	note := func(name sdp.Shortcut, c shortcut) {
		if c.taken() && !slices.Contains(taken, name) {
			taken = append(taken, name)
		}
	}
	note(sdp.PowerLaw, s.law)
	for k := range s.blocks {
		b := &s.blocks[k]
		note(sdp.HKMDirection, b.hkm)
		note(sdp.ProductCurvature, b.bilinear)
		note(sdp.PowerLaw, b.law)
	}
	slices.Sort(taken)
	return taken
}

// Curve tells the blocks that requests will have curvature, so that the map's Φ″ comes
// into play. It reports whether they must be linearised again, to confirm a closed form
// with it.
func (s *Set) Curve() (again bool) {
	if s.curved {
		return false
	}
	if s.curved = true; s.nature.builtin {
		return false
	}
	s.due, s.schedule.points = true, 0
	return slices.ContainsFunc(s.blocks, func(b block) bool { return b.hkm.used })
}

// givesHKM reports whether the plug-ins give that direction at the block's pair.
func (b *psd) givesHKM(e *dense.Engine) bool {
	l, err := b.evaluate(e)
	if err == nil && b.set.curved {
		err = l.bend()
	}
	return err == nil && l.solvedByKronecker(e, b.profile.factor) // another route reports the error
}
