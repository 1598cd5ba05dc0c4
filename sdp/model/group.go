package model

import (
	"math"
	"slices"
)

// A group is a matrix of consecutive coordinates that lie in one domain: a
// variable, or the multipliers of a constraint.
type group struct {
	rows, cols int
	symmetric  bool // entries (i, j) and (j, i) are one coordinate
	domain     Domain
	first      int
}

func (g *group) size() int {
	if g.symmetric {
		return int(int64(g.rows) * int64(g.rows+1) / 2)
	}
	return g.rows * g.cols
}

// isMatrixCone reports whether g is PSD and more than a nonnegative number.
func (g *group) isMatrixCone() bool { return g.domain == PSD && g.rows > 1 }

// coordinate returns the coordinate of entry (i, j).
func (g *group) coordinate(i, j int) int {
	if g.symmetric {
		i, j = min(i, j), max(i, j)
		return g.first + j*(j+1)/2 + i
	}
	return g.first + i*g.cols + j
}

// position returns the entry, with i ≤ j, that has coordinate k in a symmetric group.
func (g *group) position(k int) (i, j int) {
	k -= g.first
	j = int((math.Sqrt(8*float64(k)+1) - 1) / 2)
	return k - j*(j+1)/2, j
}

// groups is a list of groups, numbered consecutively from coordinate 1.
type groups []group

// end returns one more than the last coordinate.
func (gs groups) end() int {
	if len(gs) == 0 {
		return constant + 1
	}
	last := &gs[len(gs)-1]
	return last.first + last.size()
}

// add appends g, and returns it with its coordinates.
func (gs *groups) add(g group) group {
	g.first = gs.end()
	*gs = append(*gs, g)
	return g
}

// find returns the index of the group that has coordinate k.
func (gs groups) find(k int32) int {
	i, found := slices.BinarySearchFunc(gs, int(k), func(g group, k int) int { return g.first - k })
	if found {
		return i
	}
	return i - 1
}

// count returns the number of coordinates in the given domain.
func (gs groups) count(d Domain) int {
	n := 0
	for _, g := range gs {
		if g.domain == d {
			n += g.size()
		}
	}
	return n
}
