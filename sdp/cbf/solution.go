package cbf

import (
	"slices"
	"strings"

	"github.com/conepath/conepath/internal/problem/listing"
	"github.com/conepath/conepath/sdp"
)

// symbols are those of the scalars of a solution, in its order. Their capitals are matrices.
const symbols = "xgys"

// listing names the numbers of the points of p, which is the form's problem.
func (f *form) listing(p *sdp.Problem) listing.Listing {
	indices := map[string]int{}
	for _, s := range symbols {
		indices[string(s)], indices[strings.ToUpper(string(s))] = 1, 3
	}
	return listing.Listing{Format: "cbf", Problem: p, Symbols: indices, Names: f.names, Places: f.places}
}

// axisOf returns the axis that a symbol runs along.
func (f *form) axisOf(symbol string) *axis {
	if strings.ContainsAny(symbol, "xXsS") {
		return &f.vars
	}
	return &f.rows
}

func (f *form) names(yield func(listing.Name) bool) {
	for i := range symbols {
		scalar := symbols[i : i+1]
		a, matrix := f.axisOf(scalar), strings.ToUpper(scalar)
		for j := range a.scalars {
			if !yield(listing.Name{Symbol: scalar, Index: [3]int{j}}) {
				return
			}
		}
		for k, g := range a.matrices {
			for c := range g.cells(k) {
				if !yield(listing.Name{Symbol: matrix, Index: [3]int{k, int(c.row), int(c.col)}}) {
					return
				}
			}
		}
	}
}

func (f *form) places(name listing.Name) (places [2]listing.Place, ok bool) {
	var c cell
	a, k := f.axisOf(name.Symbol), name.Index[0]
	switch scalar := strings.Contains(symbols, name.Symbol); {
	case scalar && k < a.scalars:
		c = a.scalar(k)
	case !scalar && k < len(a.matrices) && slices.Max(name.Index[1:]) < int(a.matrices[k].order):
		c = a.entry(k, name.Index[1], name.Index[2])
	default:
		return places, false
	}
	in := func(part listing.Part, s spot) listing.Place {
		if s.sign == 0 {
			return listing.Place{}
		}
		return listing.Place{Part: part, Block: s.block, Row: s.row, Col: s.col, Sign: s.sign}
	}
	role := strings.Index(symbols, strings.ToLower(name.Symbol))
	if f.dual {
		role ^= 2 // x and y exchange their roles, and so do g and s
	}
	switch symbols[role] {
	case 'x':
		places[0] = in(listing.X, f.variable(c))
	case 'g':
		places[0] = in(listing.X, f.slacks[c.group].spot(c))
	case 's':
		if f.columns[c.group].domain != free {
			places[0] = in(listing.S, f.variable(c))
		}
	case 'y': // is in y, and in S if the row has a slack. That one is in the cone.
		if i := f.equation(c); i >= 0 {
			places[1] = listing.Place{Part: listing.Y, Row: i, Sign: 1}
		}
		if places[0] = in(listing.S, f.slacks[c.group].spot(c)); places[0].Part == listing.Nowhere {
			places[0], places[1] = places[1], places[0]
		}
	}
	return places, true
}
