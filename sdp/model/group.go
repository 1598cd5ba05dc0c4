package model

import (
	"math"
	"slices"

	"github.com/conepath/conepath/cone"
)

// The cones that only the multipliers of a norm lie in. Each is its own dual.
const (
	secondOrder = PSD + 1 + iota
	rotated
)

// A group is a matrix of consecutive coordinates that lie in one domain: a
// variable, a parameter, or the multipliers of a constraint.
type group struct {
	rows, cols int
	symmetric  bool // entries (i, j) and (j, i) are one coordinate, or conjugate
	complex    bool // the imaginary parts follow the real ones
	domain     Domain
	first      int
}

// reals returns the number of real parts.
func (g *group) reals() int {
	if g.symmetric {
		return int(int64(g.rows) * int64(g.rows+1) / 2)
	}
	return g.rows * g.cols
}

func (g *group) size() int {
	switch {
	case !g.complex:
		return g.reals()
	case g.symmetric:
		return g.rows * g.rows
	}
	return 2 * g.reals()
}

// isBlock reports whether g lies in a cone of its own, and is more than nonnegative numbers.
func (g *group) isBlock() bool { return g.domain >= PSD && g.rows > 1 }

// block returns that cone.
func (g *group) block() cone.Block {
	switch {
	case g.domain == secondOrder:
		return cone.Block{Kind: cone.SecondOrder, Order: g.rows}
	case g.domain == rotated:
		return cone.Block{Kind: cone.Rotated, Order: g.rows}
	case g.complex:
		return cone.Block{Kind: cone.Hermitian, Order: 2 * g.rows}
	}
	return cone.Block{Kind: cone.PSD, Order: g.rows}
}

// coordinate returns the coordinate of entry (i, j), or of its real part.
func (g *group) coordinate(i, j int) int {
	if g.symmetric {
		i, j = min(i, j), max(i, j)
		return g.first + j*(j+1)/2 + i
	}
	return g.first + i*g.cols + j
}

// imaginary returns the coordinate and the sign of the imaginary part of entry (i, j). The sign
// is 0 if it has none. A Hermitian group holds those below its diagonal.
func (g *group) imaginary(i, j int) (k int, sign float64) {
	switch {
	case !g.complex || g.symmetric && i == j:
		return 0, 0
	case !g.symmetric:
		return g.reals() + g.coordinate(i, j), 1
	case i > j:
		return g.reals() + g.coordinate(i-1, j), 1
	}
	return g.reals() + g.coordinate(i, j-1), -1
}

// position returns the entry that has coordinate k, with i ≤ j in a symmetric group, and
// whether k is its imaginary part.
func (g *group) position(k int) (i, j int, im bool) {
	if k -= g.first; k >= g.reals() {
		k, im = k-g.reals(), true
	}
	if !g.symmetric {
		return k / g.cols, k % g.cols, im
	}
	j = int((math.Sqrt(8*float64(k)+1) - 1) / 2)
	if i = k - j*(j+1)/2; im {
		j++
	}
	return i, j, im
}

// place returns the row and column of coordinate k in the block of g.
func (g *group) place(k int) (row, col int) {
	switch i, j, im := g.position(k); {
	case !g.symmetric:
		return i, i
	case im:
		return 2*j + 1, 2 * i
	case g.complex:
		return 2 * j, 2 * i
	default:
		return i, j
	}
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
