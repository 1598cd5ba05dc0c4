package chordal

import (
	"slices"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/sparse"
)

// A form is a way to state a block by its cliques.
type form int

const (
	// overlaps has a block of X for each clique, and equations that make them agree.
	overlaps form = iota
	// unknowns has an unknown for each entry of X, and an inequality for each clique.
	unknowns
	// pins has X as a sum of blocks, and does without the constraints that pin the rest to zero.
	pins
)

// A tree holds the cliques of one block. Those that have a given row, or a given entry, form a
// subtree, whose root is its home.
type tree struct {
	cone.Block
	form    form
	cliques []clique // parents before children
	home    []int32  // of each row
	first   int      // the block of the converted problem that is clique 0
}

type clique struct {
	rows   []int32 // ascending
	parent int32   // −1 at a root
	// places counts through the rows: first those that the parent has too, and then its own. Up has
	// the places of the former in the parent.
	places, up []int
}

// newTree returns the tree in which each of the given cliques has become part of another.
func newTree(b cone.Block, f form, cliques []sparse.Clique, into []int32) *tree {
	t := &tree{Block: b, form: f, home: make([]int32, b.Order)}
	width, index := int32(widthOf(b)), make([]int32, len(cliques))
	add := func(k int32, members []int32, own bool) {
		for _, v := range members {
			for i := width * v; i < width*(v+1); i++ {
				if t.cliques[k].rows = append(t.cliques[k].rows, i); own {
					t.home[i] = k
				}
			}
		}
	}
	for k, c := range slices.Backward(cliques) {
		if index[k] = index[into[k]]; into[k] == int32(k) {
			index[k] = int32(len(t.cliques))
			if t.cliques = append(t.cliques, clique{parent: -1}); c.Parent >= 0 {
				t.cliques[index[k]].parent = index[c.Parent]
			}
			add(index[k], c.Shared, false)
		}
		add(index[k], c.Own, true)
	}
	for k := range t.cliques {
		t.link(k)
	}
	return t
}

// link sorts the rows of clique k, and finds their places.
func (t *tree) link(k int) {
	c := &t.cliques[k]
	slices.Sort(c.rows)
	c.places = make([]int, 0, len(c.rows))
	for a, i := range c.rows {
		if t.home[i] != int32(k) {
			up, _ := slices.BinarySearch(t.cliques[c.parent].rows, i)
			c.places, c.up = append(c.places, a), append(c.up, up)
		}
	}
	for a, i := range c.rows {
		if t.home[i] == int32(k) {
			c.places = append(c.places, a)
		}
	}
}

// widthOf returns how many rows of a block stand for one row of its matrix.
func widthOf(b cone.Block) int { return b.Order / b.Degree() }

// homeOf returns the home of entry (i, j), if any clique has that.
func (t *tree) homeOf(i, j int) int32 { return max(t.home[i], t.home[j]) }

// local returns the place of entry (i, j) in clique k, and whether it has one.
func (t *tree) local(k int32, i, j int) (row, col int, ok bool) {
	row, hasRow := slices.BinarySearch(t.cliques[k].rows, int32(i))
	col, hasCol := slices.BinarySearch(t.cliques[k].rows, int32(j))
	return row, col, hasRow && hasCol
}

// shared calls visit with each entry that a clique shares with its parent, as (a, b) in the one
// and (i, j) in the other. It visits both triangles.
func (c *clique) shared(visit func(a, b, i, j int)) {
	for s, i := range c.up {
		for u, j := range c.up {
			visit(c.places[s], c.places[u], i, j)
		}
	}
}

// largest returns the order of the largest clique.
func (t *tree) largest() (order int) {
	for _, c := range t.cliques {
		order = max(order, len(c.rows))
	}
	return order
}
