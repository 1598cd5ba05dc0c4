package model

import (
	"cmp"
	"iter"
	"math"
	"slices"
	"sync"
)

// The coordinates of a model's variables are numbered from 1. Coordinate 0 is
// fixed at 1, which makes a constant one more term. A negative coordinate is the
// value of an [atom].
const constant = 0

// A term is the coefficient of one coordinate in one entry of a matrix.
type term struct {
	row, col, coordinate int32
	symbol               symbol
	value                float64
}

// A symbol is a further factor of a term. Its lowest bit stands for i, and the others
// number a parameter's entry. As with coordinates, entry 0 is fixed at 1.
type symbol int32

const imaginary symbol = 1

func (s symbol) parameter() int32  { return int32(s >> 1) }
func (s symbol) isImaginary() bool { return s&imaginary != 0 }

// times returns st, at the entry of s. At most one has a coordinate, and one a parameter.
func (s term) times(t term) term {
	if s.symbol&t.symbol&imaginary != 0 {
		s.value = -s.value
	}
	return term{s.row, s.col, s.coordinate | t.coordinate, s.symbol ^ t.symbol, s.value * t.value}
}

func compareTerms(a, b term) int {
	switch {
	case a.row != b.row:
		return int(a.row - b.row)
	case a.col != b.col:
		return int(a.col - b.col)
	case a.coordinate != b.coordinate:
		return int(a.coordinate - b.coordinate)
	}
	return int(a.symbol - b.symbol)
}

// rounding is the size, relative to its largest part, below which a sum is zero.
const rounding = 0x1p-50

// collect sorts terms in place, adds up like ones, and drops those that cancel.
func collect(terms []term) []term {
	if isCollected(terms) {
		return terms
	}
	slices.SortFunc(terms, compareTerms)
	return addUp(terms)
}

func isCollected(terms []term) bool {
	for i := range terms {
		if terms[i].value == 0 || i > 0 && compareTerms(terms[i-1], terms[i]) >= 0 {
			return false
		}
	}
	return true
}

// addUp is collect for terms that are in order.
func addUp(terms []term) []term {
	n := 0
	for i := 0; i < len(terms); {
		first := &terms[i]
		sum, largest := first.value, math.Abs(first.value)
		for i++; i < len(terms) && compareTerms(terms[i], *first) == 0; i++ {
			sum += terms[i].value
			largest = max(largest, math.Abs(terms[i].value))
		}
		if !(math.Abs(sum) <= rounding*largest) || largest > math.MaxFloat64 {
			terms[n] = *first
			terms[n].value = sum
			n++
		}
	}
	return terms[:n]
}

// between returns those of the collected terms that lie in one row, in the
// columns from ≤ col < to.
func between(terms []term, row, from, to int32) []term {
	place := func(t term, col int32) int { return cmp.Or(int(t.row-row), int(t.col-col)) }
	first, _ := slices.BinarySearchFunc(terms, from, place)
	count, _ := slices.BinarySearchFunc(terms[first:], to, place)
	return terms[first : first+count]
}

// entries yields the collected terms of each entry that has any.
func entries(terms []term) iter.Seq[[]term] {
	return func(yield func([]term) bool) {
		for len(terms) > 0 {
			n := 1
			for n < len(terms) && terms[n].row == terms[0].row && terms[n].col == terms[0].col {
				n++
			}
			if !yield(terms[:n]) {
				return
			}
			terms = terms[n:]
		}
	}
}

// A body holds the terms of an expression. Three kinds put off listing them, so
// that the natural way to write a model is also a fast one:
//
//   - a variable, of which a model often uses few entries;
//   - a link of a chain, so that adding and scaling in a loop do not copy the total each time;
//   - a product, of which the trace is much cheaper than the whole.
type body struct {
	variable  *group
	parameter *group
	factors   *[2]Expr
	*link

	once  sync.Once
	terms []term
}

// A link is scale·base + extra.
type link struct {
	base  *body
	scale float64
	extra []term
	// Following base, the chain has so many pending links and extra terms in all, and ends
	// at settled terms, which it multiplies by gain.
	pending, settled int
	gain             float64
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
		case b.link != nil:
			b.terms = b.unroll()
		}
	})
	return b.terms
}

// unroll returns the terms of a chain. Only the extra ones need sorting.
func (b *body) unroll() []term {
	extra, scale := make([]term, 0, b.pending), 1.0
	for ; b.link != nil; b, scale = b.base, scale*b.scale {
		for _, t := range b.extra {
			t.value *= scale
			extra = append(extra, t)
		}
	}
	slices.SortFunc(extra, compareTerms)
	terms := make([]term, 0, len(extra)+len(b.list()))
	for _, t := range b.list() {
		for ; len(extra) > 0 && compareTerms(extra[0], t) < 0; extra = extra[1:] {
			terms = append(terms, extra[0])
		}
		terms = append(terms, t)
		terms[len(terms)-1].value *= scale
	}
	return addUp(append(terms, extra...))
}

// size bounds the number of terms.
func (b *body) size() int {
	if b.link != nil {
		return b.pending + b.settled
	}
	return len(b.list())
}

// appendRow appends the terms in one row, in the columns from ≤ col < to.
func (b *body) appendRow(terms []term, row, from, to int32) []term {
	g := b.variable
	if g == nil {
		return append(terms, between(b.list(), row, from, to)...)
	}
	for col := from; col < to; col++ {
		terms = append(terms, term{row, col, int32(g.coordinate(int(row), int(col))), 0, 1})
		if k, sign := g.imaginary(int(row), int(col)); sign != 0 {
			terms = append(terms, term{row, col, int32(k), imaginary, sign})
		}
	}
	return terms
}

// plus returns b + c.
func (b *body) plus(c *body) *body {
	if b.size() < c.size() {
		b, c = c, b
	}
	return b.chain(1, c.list())
}

// maxGain bounds the product of a chain's scales, so that it cannot overflow where the terms would not.
const maxGain = 0x1p200

// chain returns scale·b + extra. It collects the chain whenever that has doubled, so each
// term is copied a constant number of times on average.
func (b *body) chain(scale float64, extra []term) *body {
	l := &link{base: b, scale: scale, extra: extra, pending: 1 + len(extra), settled: b.size(), gain: math.Abs(scale)}
	if b.link != nil {
		l.pending, l.settled, l.gain = l.pending+b.pending, b.settled, l.gain*b.gain
	}
	switch sum := (&body{link: l}); {
	case l.gain > maxGain || l.gain < 1/maxGain:
		l.base = &body{terms: b.list()}
		return &body{terms: sum.list()}
	case l.pending >= l.settled:
		return &body{terms: sum.list()}
	default:
		return sum
	}
}

// multiply returns the terms of the product of two matrices, at most one of them with variables.
func multiply(a, b []term) []term {
	product := make([]term, 0, max(len(a), len(b)))
	constants := map[[2]int32]int{} // where in product this row has the constant of each column and symbol
	rows, start := rowsOf(b, len(a)), 0
	for i, s := range a {
		for _, t := range rows(s.col) {
			t.row = s.row
			if t = t.times(s); t.coordinate == constant {
				key := [2]int32{t.col, int32(t.symbol)}
				if k, seen := constants[key]; seen {
					product[k].value += t.value
					continue
				}
				constants[key] = len(product)
			}
			product = append(product, t)
		}
		if i+1 == len(a) || a[i+1].row != s.row {
			for _, t := range product[start:] {
				if t.coordinate == constant {
					delete(constants, [2]int32{t.col, int32(t.symbol)})
				}
			}
			start += len(collect(product[start:]))
			product = product[:start]
		}
	}
	if 2*len(product) < cap(product) {
		return slices.Clone(product)
	}
	return product
}

// rowsOf returns a function that finds a row of the collected terms, for so many calls.
func rowsOf(terms []term, calls int) func(row int32) []term {
	if len(terms) == 0 || calls < max(len(terms), int(terms[len(terms)-1].row)) {
		return func(row int32) []term { return between(terms, row, 0, math.MaxInt32) }
	}
	last := terms[len(terms)-1].row
	starts := make([]int, last+3)
	for _, t := range terms {
		starts[t.row+1]++
	}
	for i := range starts[1:] {
		starts[i+1] += starts[i]
	}
	return func(row int32) []term {
		row = min(row, last+1)
		return terms[starts[row]:starts[row+1]]
	}
}
