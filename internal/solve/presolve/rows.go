package presolve

import (
	"iter"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/problem/rewrite"
	"github.com/conepath/conepath/sdp"
)

// objective is the index of C among the matrices of a problem.
const objective = -1

// matrices yields C and then each constraint matrix, with its index.
func matrices(p *sdp.Problem) iter.Seq2[int, sdp.Matrix] {
	return func(yield func(int, sdp.Matrix) bool) {
		if !yield(objective, p.C) {
			return
		}
		for i, a := range p.A {
			if !yield(i, a) {
				return
			}
		}
	}
}

func matrixOf(p *sdp.Problem, i int) *sdp.Matrix {
	if i == objective {
		return &p.C
	}
	return &p.A[i]
}

// A place is a row of a block.
type place struct{ block, row int }

// A numbering gives the rows of all blocks one run of numbers. It holds the first
// number of each block, and then the order of the cone.
type numbering []int

func number(c cone.Cone) numbering {
	first := make(numbering, len(c)+1)
	for k, b := range c {
		first[k+1] = first[k] + b.Order
	}
	return first
}

func (n numbering) count() int { return n[len(n)-1] }

// of returns the numbers of the row and the column of e.
func (n numbering) of(e sdp.Entry) (row, col int) { return n[e.Block] + e.Row, n[e.Block] + e.Col }

// units returns the two rows whose units make that of entry (i, j) of block k. A cone that is to keep
// its shape has fewer units than rows: a rotated one scales as the matrix [[x₀, x̄], [x̄, x₁]].
func (n numbering) units(c cone.Cone, k, i, j int) (row, col int) {
	switch c[k].Kind {
	case cone.SecondOrder:
		i, j = 0, 0
	case cone.Rotated:
		if i > 1 {
			i, j = 0, 1
		}
	case cone.Hermitian:
		i, j = i&^1, j&^1
	default:
	}
	return n[k] + i, n[k] + j
}

// all yields the number and the place of each row.
func (n numbering) all() iter.Seq2[int, place] {
	return func(yield func(int, place) bool) {
		for k, first := range n[:len(n)-1] {
			for j := first; j < n[k+1]; j++ {
				if !yield(j, place{k, j - first}) {
					return
				}
			}
		}
	}
}

// whole reports whether presolve keeps or drops all the rows of such a block together.
func whole(kind cone.Kind) bool { return !rewrite.Basic(kind) && kind != cone.Free }

// parts is [components], with the rows of each whole block joined.
func parts(p *sdp.Problem, rows numbering) []int {
	root := components(p, rows)
	for j, at := range rows.all() {
		if whole(p.Cone[at.block].Kind) {
			root[j] = j - at.row
		}
	}
	return root
}

// components returns, for each row, the first row that entries of p join it to,
// directly or through others.
func components(p *sdp.Problem, rows numbering) []int {
	root := make([]int, rows.count())
	for j := range root {
		root[j] = j
	}
	find := func(j int) int {
		for root[j] != j {
			root[j] = root[root[j]]
			j = root[j]
		}
		return j
	}
	for _, a := range matrices(p) {
		for _, e := range a {
			if i, j := rows.of(e); root[i] != root[j] {
				i, j = find(i), find(j)
				root[max(i, j)] = min(i, j)
			}
		}
	}
	for j := range root {
		root[j] = root[root[j]]
	}
	return root
}
