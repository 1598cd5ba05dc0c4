package model

import (
	"cmp"
	"math"
	"slices"
	"sync"
)

// The coordinates of a model's variables are numbered from 1. Coordinate 0 is
// fixed at 1, which makes a constant one more term.
const constant = 0

// A term is the coefficient of one coordinate in one entry of a matrix.
type term struct {
	row, col, coordinate int32
	value                float64
}

func compareTerms(a, b term) int {
	switch {
	case a.row != b.row:
		return int(a.row - b.row)
	case a.col != b.col:
		return int(a.col - b.col)
	}
	return int(a.coordinate - b.coordinate)
}

// rounding is the size, relative to its largest part, below which a sum is zero.
const rounding = 0x1p-50

// collect sorts terms in place, adds up like ones, and drops those that cancel.
func collect(terms []term) []term {
	slices.SortFunc(terms, compareTerms)
	out := terms[:0]
	for i := 0; i < len(terms); {
		sum, largest := terms[i], math.Abs(terms[i].value)
		for i++; i < len(terms) && compareTerms(terms[i], sum) == 0; i++ {
			sum.value += terms[i].value
			largest = max(largest, math.Abs(terms[i].value))
		}
		if !(math.Abs(sum.value) <= rounding*largest) || math.IsInf(largest, 0) {
			out = append(out, sum)
		}
	}
	return out
}

// between returns those of the collected terms that lie in one row, in the
// columns from ≤ col < to.
func between(terms []term, row, from, to int32) []term {
	first, _ := slices.BinarySearchFunc(terms, term{row: row, col: from}, compareTerms)
	count, _ := slices.BinarySearchFunc(terms[first:], term{row: row, col: to}, compareTerms)
	return terms[first : first+count]
}

// A body holds the terms of an expression. Three kinds put off listing them, so
// that the natural way to write a model is also a fast one:
//
//   - a variable, of which a model often uses few entries;
//   - a sum, so that adding in a loop does not copy the total each time;
//   - a product, of which the trace is much cheaper than the whole.
type body struct {
	variable *group
	factors  *[2]Expr

	// A sum is base + extra. Following base, the chain of sums has pending extra
	// terms in all, and ends at settled ones.
	base             *body
	extra            []term
	pending, settled int

	once  sync.Once
	terms []term
}

// list returns the collected terms, for reading only.
func (b *body) list() []term {
	b.once.Do(func() {
		switch {
		case b.variable != nil:
			b.terms = make([]term, 0, b.variable.rows*b.variable.cols)
			for row := range int32(b.variable.rows) {
				b.terms = b.appendRow(b.terms, row, 0, int32(b.variable.cols))
			}
		case b.factors != nil:
			b.terms = multiply(b.factors[0].list(), b.factors[1].list())
		case b.base != nil:
			terms, link := make([]term, 0, b.size()), b
			for ; link.base != nil; link = link.base {
				terms = append(terms, link.extra...)
			}
			b.terms = collect(append(terms, link.list()...))
		}
	})
	return b.terms
}

// size bounds the number of terms.
func (b *body) size() int {
	if b.base != nil {
		return b.pending + b.settled
	}
	return len(b.list())
}

// appendRow appends the terms in one row, in the columns from ≤ col < to.
func (b *body) appendRow(terms []term, row, from, to int32) []term {
	if b.variable == nil {
		return append(terms, between(b.list(), row, from, to)...)
	}
	for col := from; col < to; col++ {
		terms = append(terms, term{row, col, int32(b.variable.coordinate(int(row), int(col))), 1})
	}
	return terms
}

// plus returns b + c. It collects the chain whenever that has doubled, so each
// term is copied a constant number of times on average.
func (b *body) plus(c *body) *body {
	if b.size() < c.size() {
		b, c = c, b
	}
	sum := &body{base: b, extra: c.list(), pending: b.pending + len(c.list()), settled: b.size() - b.pending}
	if sum.pending >= sum.settled {
		return &body{terms: sum.list()}
	}
	return sum
}

// multiply returns the terms of the product of two matrices, one of them constant.
func multiply(a, b []term) []term {
	var product, row []term
	constants := map[int32]int{} // where in row the constant of each column is
	for i, s := range a {
		for _, t := range between(b, s.col, 0, math.MaxInt32) {
			t = term{s.row, t.col, cmp.Or(s.coordinate, t.coordinate), s.value * t.value}
			if t.coordinate == constant {
				if k, seen := constants[t.col]; seen {
					row[k].value += t.value
					continue
				}
				constants[t.col] = len(row)
			}
			row = append(row, t)
		}
		if i+1 == len(a) || a[i+1].row != s.row {
			for _, t := range row {
				if t.coordinate == constant {
					delete(constants, t.col)
				}
			}
			product, row = append(product, collect(row)...), row[:0]
		}
	}
	return product
}
