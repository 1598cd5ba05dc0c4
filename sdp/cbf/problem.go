package cbf

import (
	"cmp"
	"math/big"
	"slices"

	"github.com/conepath/conepath/internal/problem/scan"
	"github.com/conepath/conepath/sdp"
)

// numbers calls entry for each one of C, which is matrix 0, and of the Aᵢ, and rhs for each of b.
// Each is the value of a term, times the sign of the spot or the factor.
func (f *form) numbers(entry func(matrix int, at spot, t term), rhs func(i int, factor float64, t term)) {
	for _, t := range f.terms {
		row, variable, factor := f.oriented(t)
		i := -1
		if row != one {
			if i = f.equation(row); i < 0 {
				continue
			}
		}
		if row.row != row.col {
			factor *= 2 // as the entry of its slack counts twice
		}
		if variable == one {
			rhs(i, -factor, t)
		} else if at := f.variable(variable); at.sign != 0 {
			at.sign *= factor
			entry(i+1, at, t)
		}
	}
	for k := range f.slacks {
		if h := &f.slacks[k]; h.equation >= 0 && h.block >= 0 {
			for row := range h.cells(k) {
				entry(f.equation(row)+1, h.spot(row), term{value: -1})
			}
		}
	}
}

// problem returns the form in float64. Its matrices hold upper triangles, in order of block, row
// and column.
func (f *form) problem() *sdp.Problem {
	b, sizes, total := make([]float64, f.equations), make([]int, f.equations+1), 0
	f.numbers(func(matrix int, _ spot, _ term) { sizes[matrix]++; total++ }, func(i int, factor float64, t term) { b[i] = factor * t.value })
	a, room := make([]sdp.Matrix, len(sizes)), make(sdp.Matrix, total)
	for i, n := range sizes {
		a[i], room = room[:0:n], room[n:]
	}
	f.numbers(func(matrix int, at spot, t term) {
		if t.value != 0 {
			a[matrix] = append(a[matrix], sdp.Entry{Block: at.block, Row: at.col, Col: at.row, Value: at.sign * t.value})
		}
	}, func(int, float64, term) {})
	for _, matrix := range a {
		slices.SortFunc(matrix, func(d, e sdp.Entry) int { return cmp.Or(d.Block-e.Block, d.Row-e.Row, d.Col-e.Col) })
	}
	return &sdp.Problem{Cone: f.cone, C: a[0], A: a[1:], B: b}
}

// rational returns the form with the decimals of the file.
func (f *form) rational() *sdp.RationalProblem {
	var shortest scan.Shortest
	exact := func(factor float64, t term) *big.Rat {
		v := shortest.Of(t.value)
		if t.long > 0 {
			v.SetString(f.decimals[t.long-1])
		}
		if factor != 1 {
			v.Mul(v, big.NewRat(int64(factor), 1))
		}
		return v
	}
	a, b := make([]sdp.RationalMatrix, f.equations+1), make([]*big.Rat, f.equations)
	for i := range b {
		b[i] = new(big.Rat)
	}
	f.numbers(func(matrix int, at spot, t term) {
		a[matrix] = append(a[matrix], sdp.RationalEntry{Block: at.block, Row: at.col, Col: at.row, Value: exact(at.sign, t)})
	}, func(i int, factor float64, t term) { b[i] = exact(factor, t) })
	for _, matrix := range a {
		slices.SortFunc(matrix, func(d, e sdp.RationalEntry) int { return cmp.Or(d.Block-e.Block, d.Row-e.Row, d.Col-e.Col) })
	}
	return &sdp.RationalProblem{Cone: f.cone, C: a[0], A: a[1:], B: b}
}
