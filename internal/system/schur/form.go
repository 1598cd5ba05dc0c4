package schur

import (
	"cmp"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/sparse"
	"github.com/conepath/conepath/internal/system/pattern"
)

// A form is the shape of E on a kind of block: all that the layout of M needs to know
// of the kind.
type form interface {
	// coupled reports whether E ties the block's entries together, so that any two
	// constraints that touch the block meet in M.
	coupled() bool
	// byColumns reports whether E has a diagonal part, which adds to M a position at a time.
	byColumns() bool
	// terms returns how many columns of a border can take the place of the block's clique.
	// It is zero if none can.
	terms(shape cone.Block) int
	// arrange builds the tables that the form's formulas read.
	arrange(b *block)
	// panels appends to list the panels of the constraints lo to hi of b, which is
	// block k, if the form's operators have a [Term].
	panels(list []panel, b *block, k, lo, hi int) []panel
}

func formOf(shape cone.Block) form {
	if shape.Kind == cone.Nonnegative || shape.Kind == cone.Free || shape.Order == 1 {
		return diagonal{}
	}
	if Small(shape) {
		return small{}
	}
	if shape.Len() == shape.Order {
		return lowRank{}
	}
	return square{}
}

// ranks orders the constraints by their nonzeros in square blocks, most first.
func ranks(data *pattern.Data) []int32 {
	count := make([]int32, len(data.B))
	for k := range data.Blocks {
		if b := &data.Blocks[k]; formOf(b.Shape) == (square{}) {
			for r, i := range b.A.Row {
				count[i] += b.A.Start[r+1] - b.A.Start[r]
			}
		}
	}
	order := sortedIndices(len(count), func(i, j int32) int { return cmp.Or(int(count[j]-count[i]), int(i-j)) })
	return sparse.Inverse(order)
}

// outline returns that of the matrix, in ranks.
func (m *Matrix) outline() outline {
	o := outline{order: len(m.rank), cone: make(cone.Cone, len(m.blocks)), owners: m.owners}
	for k := range m.blocks {
		o.cone[k] = m.blocks[k].Shape
	}
	o.whole = func(k int) []int32 { return m.blocks[k].a.Row }
	o.column = func(k, p int) []int32 {
		ranks, _ := m.blocks[k].columns.at(p)
		return ranks
	}
	return o
}

// locate finds, in a sparse M, the places of the entries that each block adds to.
func (m *Matrix) locate() {
	all := make([]int32, 0, int(m.places))
	for k := range m.blocks {
		b := &m.blocks[k]
		if b.form.coupled() && !b.split {
			first := len(all)
			all = m.appendPlaces(all, b.a.Row)
			b.where = all[first:]
		} else if c := &b.columns; b.form.byColumns() && b.Shape.Kind != cone.Free && m.tabled() {
			for p := range c.scattered {
				ranks, _ := c.at(p)
				c.where = m.appendPlaces(c.where, ranks)
			}
		}
	}
}

// appendPlaces appends those of a clique's packed triangle.
func (m *Matrix) appendPlaces(places, clique []int32) []int32 {
	for i, r := range clique {
		for _, s := range clique[:i+1] {
			places = append(places, int32(m.index(r, s)))
		}
	}
	return places
}
