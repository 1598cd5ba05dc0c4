// Package listing reads and writes the solution files of the formats that have none of their
// own: a line for each nonzero number, under the name that the problem's file gives it.
//
//	solution cbf 1
//	x 0 1.5
//	X 0 1 0 -0.25
//	end
package listing

import (
	"iter"

	"github.com/conepath/conepath/sdp"
)

// version is that of the layout, on its first line.
const version = "1"

// prime marks a line that gives only the second place of a number.
const prime = "'"

// A Name is a symbol with its indices, such as X 0 1 0. Those that it lacks are zero.
type Name struct {
	Symbol string
	Index  [3]int
}

// A Part is one of the three of a point.
type Part int8

// The parts. A number in Nowhere is not stored: it is zero, or of no account.
const (
	Nowhere Part = iota
	X
	Y // whose index is the Row
	S
)

// A Place is a number of a point, with the sign that makes it a number of the file.
type Place struct {
	Part            Part
	Block, Row, Col int
	Sign            float64
}

// A Listing names the numbers of the points of one problem.
type Listing struct {
	Format  string
	Problem *sdp.Problem
	// Symbols gives the number of indices of each.
	Symbols map[string]int
	// Names yields all, in the order of a file.
	Names iter.Seq[Name]
	// Places returns where a point has a number, and whether there is one of that name. A line
	// gives both places. If they hold different values, a second line, whose symbol has a prime,
	// gives the second.
	Places func(Name) ([2]Place, bool)
}

// pick returns the number at a place among the blocks of X and S, and y.
func pick[T any](l Listing, at Place, x, s func(block int) []T, y []T) *T {
	if at.Part == Y {
		return &y[at.Row]
	}
	if at.Part == S {
		x = s
	}
	return &x(at.Block)[l.Problem.Cone[at.Block].Index(at.Row, at.Col)]
}

func (l Listing) number(p sdp.Point, at Place) *float64 { return pick(l, at, p.X.Raw, p.S.Raw, p.Y) }
