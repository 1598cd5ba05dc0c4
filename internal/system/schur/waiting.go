package schur

import (
	"slices"

	"github.com/conepath/conepath/cone"
)

// waiting tells which free variables can wait until their constraints have been eliminated. Each of
// those must have an entry of the cone to itself, so that it never has a zero pivot. Then neither needs
// a floor. That matters beside PSD blocks, whose part of M spans more digits than a floor leaves.
func (o outline) waiting(free []edge) []bool {
	if len(free) == 0 || !slices.ContainsFunc(o.cone, func(b cone.Block) bool { return formOf(b) == (square{}) }) {
		return nil
	}
	owners, waits := o.owners(), make([]bool, len(free))
	for j, e := range free {
		waits[j] = len(e.ranks) > 0 && !slices.ContainsFunc(e.ranks, func(r int32) bool { return !owners[r] })
	}
	return waits
}

// owners tells, by rank, which constraints have a position to themselves in a block that is not free.
func (m *Matrix) owners() []bool {
	owners := make([]bool, len(m.rank))
	for k := range m.blocks {
		b := &m.blocks[k]
		users := make([]int32, len(b.Row))
		for _, p := range b.A.Col {
			users[p]++
		}
		for j, i := range b.A.Row {
			if b.Shape.Kind != cone.Free && slices.ContainsFunc(b.A.Col[b.A.Start[j]:b.A.Start[j+1]], func(p int32) bool { return users[p] == 1 }) {
				owners[m.rank[i]] = true
			}
		}
	}
	return owners
}
