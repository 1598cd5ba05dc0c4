package schur

import (
	"math"
	"slices"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/cyclic"
	"github.com/conepath/conepath/internal/linalg/sparse"
	"github.com/conepath/conepath/sdp"
)

// smallOrder is the order up to which the dense matrix, 32 MB, is not worth a
// closer estimate.
const smallOrder = 2000

// Bytes returns the memory that the Schur matrix of p takes, without laying p out.
func Bytes(p *sdp.Problem) float64 { return Estimate(p).Whole }

// A Cost is that of a Schur matrix.
type Cost struct {
	Flops float64 // of its factorisation
	Whole float64 // its bytes
	Held  float64 // those that this process needs for it, which in a cluster may be a share
	Order int     // with the free variables, if it is dense, and otherwise zero
}

// Estimate returns the cost of the Schur matrix of p, without laying p out.
func Estimate(p *sdp.Problem) Cost { return estimate(p).cost(len(p.A)) }

// DenseCost is [Estimate] for a matrix that is stored dense.
func DenseCost(p *sdp.Problem) Cost { return denseLayout(p.Cone).cost(len(p.A)) }

func (l layout) cost(order int) Cost {
	bytes := l.bytes(order)
	if l.symbolic != nil {
		return Cost{Flops: l.symbolic.Flops(), Whole: bytes, Held: bytes}
	}
	return Cost{choleskyFlops(order + l.free), bytes, cyclic.Held(order + l.free), order + l.free}
}

// DenseBytes is [Bytes] for a matrix that is stored dense.
func DenseBytes(p *sdp.Problem) float64 { return DenseCost(p).Whole }

// denseLayout returns as much of that layout as its memory depends on.
func denseLayout(c cone.Cone) layout {
	l := layout{limit: noLimit}
	for _, shape := range c {
		if shape.Kind == cone.Free {
			l.free += shape.Order
		}
	}
	return l
}

// estimate returns a layout that takes about as much memory as that of p will.
func estimate(p *sdp.Problem) layout {
	if l := denseLayout(p.Cone); len(p.A)+l.free <= smallOrder {
		return l
	}
	// Each block has a list of the constraints that touch it, and then one for each position.
	first := make([]int32, len(p.Cone)+1)
	for k, shape := range p.Cone {
		if first[k+1] = first[k] + 1; formOf(shape).byColumns() {
			first[k+1] += int32(shape.Order)
		}
	}
	lists := sparse.Group(int(first[len(p.Cone)]), func(emit func(list, i int32)) {
		last := make([]int32, first[len(p.Cone)]) // the latest constraint of each list, counted from 1
		add := func(list int32, i int) {
			if last[list] != int32(i+1) {
				last[list] = int32(i + 1)
				emit(list, int32(i))
			}
		}
		for i, a := range p.A {
			for _, e := range a {
				if add(first[e.Block], i); first[e.Block+1] > first[e.Block]+1 {
					add(first[e.Block]+1+int32(e.Row), i)
				}
			}
		}
	})
	return outline{
		order: len(p.A), cone: p.Cone,
		owners: func() []bool { return slices.Repeat([]bool{true}, len(p.A)) },
		whole:  func(k int) []int32 { return lists.At(first[k]) },
		column: func(k, position int) []int32 { return lists.At(first[k] + 1 + int32(position)) },
	}.choose()
}

// A use counts how the constraints use one block.
type use struct {
	size, entries int     // constraints that touch it, and their entries there
	longest       int     // the most entries of one
	columns       []int32 // of a diagonal: the entries at each position
	last, run     int     // the latest constraint, counted from 1, and its entries
}

// WorkBytes bounds the memory, beyond [Bytes], of forming the Schur matrix of p on so
// many threads, given the bytes of the matrix. Weighted says that an operator may have a K.
func WorkBytes(p *sdp.Problem, matrix float64, threads int, weighted bool) float64 {
	uses := make([]use, len(p.Cone))
	for i, a := range p.A {
		for _, e := range a {
			u := &uses[e.Block]
			if u.last != i+1 {
				u.last, u.run, u.size = i+1, 0, u.size+1
			}
			u.entries, u.run = u.entries+1, u.run+1
			u.longest = max(u.longest, u.run)
			if shape := p.Cone[e.Block]; formOf(shape).byColumns() && shape.Order > 1 {
				if u.columns == nil {
					u.columns = make([]int32, shape.Order)
				}
				u.columns[e.Row]++
			}
		}
	}
	order := DenseCost(p).Order
	spread := cyclic.Ranks > 0 && matrix == cyclic.Held(order)
	var perThread, gram float64 // in numbers; the buffers grow to suit the largest block
	for k, u := range uses {
		n, size := float64(p.Cone[k].Order), float64(u.size)
		coupled := p.Cone[k].Len() > p.Cone[k].Order // a vector needs no such buffers
		if coupled {
			// The samples of a panel, the factors of its terms, and its tile of M.
			width, touched := min(lanes, size), min(float64(u.entries)+n, n*(n+1)/2)
			terms := min(n, 2*float64(u.longest))
			perThread = max(perThread, (width+min(line, size)+2)*touched+4*max(width, terms)*n+width*size)
		}
		// Dense columns for whose cliques the matrix has no room are in its border.
		long := longColumns(u.columns, u.size)
		if coupled && weighted || long != nil && (spread || 4*math.Pow(float64(u.columns[long[0]]), 2) <= matrix) {
			columns := max(gramEntries, size*gramBatch)
			if coupled {
				columns += size * n
			}
			if spread {
				columns += size * float64(cyclic.StripWidth(order, cyclic.Ranks)) // see [Matrix.addGramStrip]
			} else if u.size < len(p.A) {
				columns += size * size // see [Matrix.addGram]
			}
			gram = max(gram, min(columns, size*(n*n+size)))
		}
	}
	return 8 * (float64(min(threads, len(p.A)))*perThread + gram)
}
