package cyclic

import (
	"slices"
	"testing"
)

func TestEachIndexHasOnePlace(t *testing.T) {
	const n, tile, places = 47, 4, 3
	for place := range places {
		a := Axis{tile, places, place}
		var own, inRuns []int
		for i := range n {
			if a.Before(i) != len(own) {
				t.Errorf("place %d has %d indices before %d, want %d", place, a.Before(i), i, len(own))
			}
			if a.Has(i) {
				own = append(own, i)
			}
		}
		for lo, hi := range a.Runs(6, n) {
			for i := lo; i < hi; i++ {
				inRuns = append(inRuns, i)
			}
		}
		if own[0] != place*tile || own[tile] != (place+places)*tile || !slices.Equal(inRuns, own[a.Before(6):]) {
			t.Errorf("place %d has %v, and from 6 on the runs %v", place, own, inRuns)
		}
	}
}

func TestEnoughIsTheFewestRanksThatFit(t *testing.T) {
	for _, c := range []struct {
		order int
		room  float64
	}{{15_000, 8e8}, {100_000, 4e9}, {500_000, 2e11}} {
		ranks := Enough(c.order, c.room)
		if share := 8 * float64(c.order) * float64(c.order) / float64(ranks); share > min(c.room, 8<<31) || share < min(c.room, 8<<31)/2 {
			t.Errorf("order %d in %g bytes takes %d ranks, with shares of %g", c.order, c.room, ranks, share)
		}
		for n := 1; n <= ranks; n++ {
			if fits := Bytes(c.order, n) <= c.room && Indexable(c.order, n); fits != (n == ranks) {
				t.Errorf("order %d takes %d ranks, but that %d do is %v", c.order, ranks, n, fits)
			}
		}
	}
	if ranks := Enough(100_000, 1e6); ranks != 0 {
		t.Errorf("%d ranks do with a megabyte each", ranks)
	}
}
