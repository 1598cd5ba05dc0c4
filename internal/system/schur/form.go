package schur

import (
	"cmp"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/sparse"
	"github.com/conepath/conepath/internal/system/pattern"
	"github.com/conepath/conepath/sdp"
)

// A form is the shape of E on a kind of block: all that the layout of M needs to know
// of the kind.
type form interface {
	// coupled reports whether E ties the block's entries together, so that any two
	// constraints that touch the block meet in M.
	coupled() bool
	// arrange builds the tables that the form's formulas read.
	arrange(b *block)
	// panels appends to list the panels of the constraints lo to hi of b, which is
	// block k, if the form's operators have a [Term].
	panels(list []panel, b *block, k, lo, hi int) []panel
}

func formOf(shape cone.Block) form {
	if shape.Kind == cone.Nonnegative || shape.Order == 1 {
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

// ranks orders the constraints by their nonzeros in coupled blocks, most first.
func ranks(data *pattern.Data) []int32 {
	count := make([]int32, len(data.B))
	for k := range data.Blocks {
		if b := &data.Blocks[k]; formOf(b.Shape).coupled() {
			for r, i := range b.A.Row {
				count[i] += b.A.Start[r+1] - b.A.Start[r]
			}
		}
	}
	order := sortedIndices(len(count), func(i, j int32) int { return cmp.Or(cmp.Compare(count[j], count[i]), cmp.Compare(i, j)) })
	return sparse.Inverse(order)
}

// cliques returns the sets of ranks that are dense in M: the constraints that
// touch a coupled block, or one entry of any other.
func (m *Matrix) cliques() [][]int32 {
	var cliques [][]int32
	for k := range m.blocks {
		b := &m.blocks[k]
		if b.form.coupled() {
			cliques = append(cliques, b.a.Row)
			continue
		}
		for p := range b.Order {
			cliques = append(cliques, b.columns.rank[b.columns.start[p]:b.columns.start[p+1]])
		}
	}
	return cliques
}

// locate finds, in a sparse M, the places of the entries that each coupled block adds to.
func (m *Matrix) locate() {
	for k := range m.blocks {
		b := &m.blocks[k]
		if !b.form.coupled() {
			continue
		}
		b.where = make([]int32, 0, b.size()*(b.size()+1)/2)
		for i, r := range b.a.Row {
			for _, s := range b.a.Row[:i+1] {
				b.where = append(b.where, int32(m.index(r, s)))
			}
		}
	}
}

// smallOrder is the order up to which the dense matrix, 32 MB, is not worth a
// closer estimate.
const smallOrder = 2000

// Bytes returns the memory that the Schur matrix of p takes, without laying p out.
func Bytes(p *sdp.Problem) float64 {
	order := len(p.A)
	full := 8 * float64(order) * float64(order)
	if order <= smallOrder {
		return full
	}
	first := make([]int, len(p.Cone)+1) // the first clique of each block
	for k, b := range p.Cone {
		first[k+1] = first[k] + 1
		if !formOf(b).coupled() {
			first[k+1] = first[k] + b.Order
		}
	}
	cliques := make([][]int32, first[len(p.Cone)])
	places := 0.0 // the entries of the coupled blocks' triangles
	for i, a := range p.A {
		for _, e := range a {
			c, coupled := first[e.Block], formOf(p.Cone[e.Block]).coupled()
			if !coupled {
				c += e.Row
			}
			if n := len(cliques[c]); n == 0 || cliques[c][n-1] != int32(i) {
				cliques[c] = append(cliques[c], int32(i))
				if coupled {
					places += float64(n + 1)
				}
			}
		}
	}
	if s := analyze(order, func() [][]int32 { return cliques }); s != nil {
		return float64(s.Bytes()) + 4*places
	}
	return full
}
