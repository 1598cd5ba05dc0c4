package exact

import (
	"cmp"
	"math"
	"math/big"
	"slices"
)

// A place is a row and a column of one matrix that holds all the blocks. Rows keep their
// numbers through every reduction.
type place uint64

const (
	// tau is a row that holds the constants: X is 1 there at a point, and 0 in a ray.
	tau = iota
	// scale takes the part of tau in a homogeneous problem, where it is a variable.
	scale
	firstRow
	// tagRow is no row. Its entries follow a vector through an elimination, and so say
	// which combination of the given vectors it has become.
	tagRow = math.MaxInt32
)

const constant place = 0 // at(tau, tau)

func at(row, col int) place    { return place(row)<<32 | place(col) }
func tag(i int) place          { return at(tagRow, i) }
func (p place) row() int       { return int(p >> 32) }
func (p place) col() int       { return int(uint32(p)) }
func (p place) diagonal() bool { return p.row() == p.col() }

// A vector is nonzero entries, in order of place. A symmetric matrix has its upper triangle.
type vector[T comparable] []entry[T]

type entry[T comparable] struct {
	place
	value T
}

type matrix = vector[*big.Rat]

func (v vector[T]) sorted() vector[T] {
	slices.SortFunc(v, func(a, b entry[T]) int { return cmp.Compare(a.place, b.place) })
	return v
}

func (v vector[T]) search(p place) (int, bool) {
	return slices.BinarySearchFunc(v, p, func(e entry[T], p place) int { return cmp.Compare(e.place, p) })
}

func (v vector[T]) get(p place) (value T) {
	if i, ok := v.search(p); ok {
		return v[i].value
	}
	return value
}

func (v vector[T]) row(i int) vector[T] {
	from, _ := v.search(at(i, 0))
	to, _ := v.search(at(i, math.MaxInt32))
	return v[from:to:to]
}

// untagged returns v without its tags, and the tags.
func (v vector[T]) untagged() (body, tags vector[T]) {
	i, _ := v.search(tag(0))
	return v[:i:i], v[i:]
}

// variable returns v without its constant.
func (v vector[T]) variable() vector[T] { return v[len(v.row(tau)):] }

func (v vector[T]) where(keep func(place) bool) vector[T] {
	drop := func(e entry[T]) bool { return !keep(e.place) }
	if !slices.ContainsFunc(v, drop) {
		return v
	}
	return slices.DeleteFunc(slices.Clone(v), drop)
}

// with returns v and the entries of w, which are at other places.
func (v vector[T]) with(w ...entry[T]) vector[T] { return slices.Concat(v, w).sorted() }

func (v vector[T]) transposed() vector[T] {
	w := make(vector[T], len(v))
	for i, e := range v {
		w[i] = entry[T]{at(e.col(), e.row()), e.value}
	}
	return w.sorted()
}

// full returns both triangles of a symmetric matrix.
func (v vector[T]) full() vector[T] {
	return v.with(v.where(func(p place) bool { return !p.diagonal() }).transposed()...)
}

// support returns the rows of a symmetric matrix that are not zero.
func (v vector[T]) support() []int {
	var rows []int
	for _, e := range v {
		rows = append(rows, e.row(), e.col())
	}
	slices.Sort(rows)
	return slices.Compact(rows)
}

func negated(v matrix) matrix {
	w := make(matrix, len(v))
	for i, e := range v {
		w[i] = entry[*big.Rat]{e.place, new(big.Rat).Neg(e.value)}
	}
	return w
}

func convert[T comparable](f field[T], v matrix) vector[T] {
	var zero T
	w := make(vector[T], 0, len(v)+1)
	for _, e := range v {
		if value := f.of(e.value); value != zero {
			w = append(w, entry[T]{e.place, value})
		}
	}
	return w
}

// A sum gathers a vector from terms.
type sum[T comparable] struct {
	field[T]
	index   map[place]int
	cells   []cell[T]
	touched []int
}

type cell[T comparable] struct {
	entry[T]
	doubt   float64
	touched bool
}

func newSum[T comparable](f field[T]) *sum[T] { return &sum[T]{field: f, index: map[place]int{}} }

func (s *sum[T]) cell(p place) int {
	i, ok := s.index[p]
	if !ok {
		i, s.index[p] = len(s.cells), len(s.cells)
		s.cells = append(s.cells, cell[T]{entry: entry[T]{place: p}})
	}
	return i
}

// put adds fb to cell i.
func (s *sum[T]) put(i int, f, b T) {
	c := &s.cells[i]
	if !c.touched {
		c.touched, s.touched = true, append(s.touched, i)
	}
	value, doubt := s.mulAdd(c.value, f, b)
	c.value, c.doubt = value, c.doubt+doubt
}

func (s *sum[T]) add(f T, v vector[T]) *sum[T] {
	for _, e := range v {
		s.put(s.cell(e.place), f, e.value)
	}
	return s
}

func (s *sum[T]) nonzero(i int) bool {
	var zero T
	c := &s.cells[i]
	return c.value != zero && !(c.doubt > 0 && math.Abs(s.size(c.value)) <= c.doubt)
}

// take returns the sum, and begins a new one.
func (s *sum[T]) take() vector[T] {
	v := make(vector[T], 0, len(s.touched))
	for _, i := range s.touched {
		if s.nonzero(i) {
			v = append(v, s.cells[i].entry)
		}
		s.cells[i] = cell[T]{entry: entry[T]{place: s.cells[i].place}}
	}
	s.touched = s.touched[:0]
	return v.sorted()
}

// combine adds Σ yᵢaᵢ, for the tags y.
func (s *sum[T]) combine(y vector[T], a []matrix) *sum[T] {
	for _, e := range y {
		s.add(e.value, convert(s.field, a[e.col()]))
	}
	return s
}

// sheared returns TᵀAT, where T = I + N.
func sheared[T comparable](f field[T], a vector[T], n vector[T]) vector[T] {
	if len(n) == 0 {
		return a
	}
	s, unit := newSum(f), f.of(one)
	a = a.full()
	for pass := range 2 { // each takes A to (AT)ᵀ
		for _, e := range a {
			if pass == 0 || e.col() <= e.row() {
				s.put(s.cell(at(e.col(), e.row())), unit, e.value)
			}
			for _, t := range n.row(e.col()) {
				if pass == 0 || t.col() <= e.row() {
					s.put(s.cell(at(t.col(), e.row())), t.value, e.value)
				}
			}
		}
		a = s.take()
	}
	return a
}
