package sparse

import (
	"math"
	"slices"

	"github.com/conepath/conepath/internal/linalg/dense"
)

// AnalyzeBordered is [Analyze] for a quasi-definite matrix. Such a matrix has a factor in
// every order (Vanderbei, "Symmetric quasidefinite matrices"), so the signs hardly matter.
// But within a supernode the variables from border on follow the others, which keeps equal
// signs together, and those from late on come last of all.
func AnalyzeBordered(n int, cliques [][]int32, border, late int) *Symbolic {
	s, _ := AnalyzeWaiting(n, cliques, border, late, nil)
	return s
}

// borderedOrder is [eliminationOrder] with the variables from late on at the end.
func borderedOrder(n int, cliques [][]int32, late int) []int32 {
	order := slices.DeleteFunc(eliminationOrder(n, cliques), func(v int32) bool { return int(v) >= late })
	for v := late; v < n; v++ {
		order = append(order, int32(v))
	}
	return order
}

// sortSupernodes puts the columns of each supernode in their three classes.
func (s *Symbolic) sortSupernodes(border, late int32) {
	class := func(v int32) int {
		switch {
		case v < border:
			return 0
		case v < late:
			return 1
		}
		return 2
	}
	for k := range s.supernodes {
		node := &s.supernodes[k]
		slices.SortStableFunc(s.order[node.first:node.end()], func(u, v int32) int { return class(u) - class(v) })
	}
	s.rank = Inverse(s.order)
}

// FactorSigned is [Cholesky.Factor] for a quasi-definite A = F·diag(signs)·Fᵀ. The pivots
// are in the caller's numbering. [Cholesky.Solve] then solves with that matrix.
func (c *Cholesky) FactorSigned(e *dense.Engine, p dense.Pivots) error {
	if n := len(c.order); c.pivots.Sign == nil {
		c.pivots = dense.Pivots{Sign: make([]float64, n), Floor: make([]float64, n), Size: make([]float64, n)}
	}
	for k, v := range c.order {
		c.pivots.Sign[k], c.pivots.Floor[k], c.pivots.Size[k] = p.Sign[v], p.Floor[v], p.Size[v]
	}
	c.pivots.Shift = p.Shift
	return c.factor(e)
}

func (c *Cholesky) signed() bool { return c.pivots.Sign != nil }

// withSigns returns rows of a supernode's panel times the signs of their columns. It adds
// their squares to the sizes of the pivots at index[own:], which are the rows of the caller's
// band, so that no two threads add to one.
func (c *Cholesky) withSigns(scratch *worker, source *supernode, rows []float64, index []int32, own int) []float64 {
	if len(scratch.signed) < len(rows) {
		scratch.signed = make([]float64, 2*len(rows))
	}
	signs, from, to := c.pivots.Sign[source.first:source.end()], rows, scratch.signed
	for t, i := range index {
		squares := 0.0
		for j, v := range from[:len(signs)] {
			to[j], squares = v*signs[j], squares+v*v
		}
		from, to = from[len(signs):], to[len(signs):]
		if t >= own {
			c.pivots.Size[i] += squares
		}
	}
	return scratch.signed[:len(rows)]
}

// factorNarrowSigned factors an updated panel one row at a time.
func (c *Cholesky) factorNarrowSigned(node *supernode) error {
	w, l, first := int(node.width), c.Values[node.offset:], int(node.first)
	signs := c.pivots.Sign[first:][:w]
	var inverse [narrowPanel]float64
	var square [narrowPanel * narrowPanel]float64 // that of L times the signs
	for i, sign := range signs {
		row, signed := l[i*w:][:w], square[i*w:][:w]
		entry, size := row[i], c.pivots.Size[first+i]
		for j := range i {
			v := (row[j] - shortDot(row[:j], square[j*w:])) * inverse[j]
			row[j], signed[j] = v, v*signs[j]
			entry, size = entry-v*signed[j], size+v*v
		}
		c.pivots.Size[first+i] = size
		pivot := c.pivots.Raise(first+i, sign*entry)
		if !(pivot > 0 && pivot <= math.MaxFloat64) {
			return c.pivotError(node, i, pivot)
		}
		row[i] = math.Sqrt(pivot)
		inverse[i] = sign / row[i]
	}
	solveRows(l[w*w:w*node.height()], square[:], w, &inverse)
	return nil
}
