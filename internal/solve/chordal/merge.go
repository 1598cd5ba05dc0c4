package chordal

import (
	"github.com/conepath/conepath/internal/linalg/sparse"
	"github.com/conepath/conepath/internal/system/schur"
)

// A node is what the cost model knows of a clique. Its sizes count rows, which are complex in a
// Hermitian block.
type node struct {
	order, shared float64
	// constraints counts those that touch the clique and end there, and below the equations that
	// tie its children to it.
	constraints, below float64
}

// A model estimates the processor cycles of an iteration, clique by clique.
type model struct {
	form  form
	width float64 // the real rows in a row
}

// entries returns the real numbers in a matrix of the given order.
func (m model) entries(order float64) float64 {
	if m.width > 1 {
		return order * order
	}
	return order * (order + 1) / 2
}

// front returns the constraints that touch a clique, and how many of them its parent has too.
func (m model) front(v node) (all, passed float64) {
	if passed = m.entries(v.shared); m.form == unknowns {
		return m.entries(v.order), passed
	}
	return v.constraints + min(v.below, m.entries(v.order)) + passed, passed
}

// cycles returns the work on a clique's block, and on its front in the factor of the Schur matrix.
func (m model) cycles(v node) float64 {
	const perBlock, perSquare, perCube, perPair, perEntry = 1.2e4, 250, 1, 8, 16
	n := m.width * v.order
	if v.order == 1 { // presolve makes it a nonnegative variable
		return perSquare
	}
	all, passed := m.front(v)
	return perBlock + n*n*(perSquare+perCube*n) + perPair*all*all/2 +
		perEntry*(all*all-passed*passed)/2 + (all*all*all-passed*passed*passed)/3/schur.FlopsPerCycle
}

// join returns the union of a clique and its child.
func (m model) join(parent, child node) node {
	parent.order += child.order - child.shared
	parent.constraints += child.constraints
	if m.form != pins {
		parent.below += child.below - m.entries(child.shared)
	} else { // the new entries keep the constraints that pin them
		parent.constraints += m.width * (parent.order - child.order) * (child.order - child.shared)
	}
	return parent
}

// merge joins cliques to their parents while that saves work, as in Garstka, Cannon and Goulart,
// "A clique graph based merging strategy for decomposable SDPs". It returns the clique that each
// has become part of, whose node is then that of the union.
//
// A union costs the dearer of the two, and some share of the other. The least shares are taken
// first, so that cliques grow evenly, and none swallows a chain one link at a time.
func (m model) merge(cliques []sparse.Clique, nodes []node) (into []int32) {
	const levels = 8
	into = make([]int32, len(nodes))
	for k := range into {
		into[k] = int32(k)
	}
	find := func(k int32) int32 {
		for into[k] != k {
			into[k], k = into[into[k]], into[into[k]]
		}
		return k
	}
	for level, again := 0, false; level <= levels || again; level++ {
		share := float64(min(level, levels)) / levels
		again = false
		for k, c := range cliques {
			if c.Parent < 0 || into[k] != int32(k) {
				continue
			}
			p := find(c.Parent)
			union, u, v := m.join(nodes[p], nodes[k]), m.cycles(nodes[p]), m.cycles(nodes[k])
			if m.cycles(union) < max(u, v)+share*min(u, v) {
				nodes[p], into[k], again = union, p, level < 2*levels
			}
		}
	}
	for k := range into {
		into[k] = find(int32(k))
	}
	return into
}
