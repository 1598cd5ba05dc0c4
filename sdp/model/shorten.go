package model

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/conepath/conepath/internal/linalg/dense"
)

// shortened returns a real column whose Euclidean norm is that of all the entries of a, whatever
// the variables and parameters. It leaves out zeros and mirror images, and compresses a tall one.
func (a Expr) shortened() Expr {
	if a.err != nil {
		return a
	}
	if a.complex || a.cols > 1 || countEntries(a.list()) < a.rows {
		a = a.components()
	}
	return a.compressed()
}

func countEntries(terms []term) (n int) {
	for range entries(terms) {
		n++
	}
	return n
}

// components returns the column of the real and imaginary parts of a that are not zero. Of a
// symmetric or Hermitian matrix it takes one triangle, with √2 for each pair.
func (a Expr) components() Expr {
	terms, rows, mirrored := make([]term, 0, len(a.list())), 0, a.isMirrored()
	for entry := range entries(a.list()) {
		weight := 1.0
		if t := entry[0]; mirrored && t.row > t.col {
			continue
		} else if mirrored && t.row < t.col {
			weight = math.Sqrt2
		}
		for _, part := range []symbol{0, imaginary} {
			before := len(terms)
			for _, t := range entry {
				if t.symbol&imaginary == part {
					terms = append(terms, term{int32(rows), 0, t.coordinate, t.symbol &^ imaginary, weight * t.value})
				}
			}
			rows += min(1, len(terms)-before)
		}
	}
	a.complex = false
	return a.with(max(rows, 1), 1, terms)
}

const (
	// A column is compressed if it has tallness times as many rows as it has unknowns, and at least
	// minTall. A short one is cheap anyway, and keeps its data unrounded.
	tallness, minTall = 2, 200
	// minDensity is the least share of its coefficients that must be nonzero, as the work is dense.
	minDensity = 0.05
	// dependent is the size, beside a column's norm, up to which what is left of it is rounding.
	dependent = 0x1p-46
)

// compressed returns Rz for the real column a = Az, where A = QR and z lists the products of a
// coordinate and a symbol that occur. It returns a itself unless R is much the smaller.
func (a Expr) compressed() Expr {
	if a.rows < minTall {
		return a
	}
	index, last := map[term]int{}, []term(nil)
	for row := range entries(a.list()) {
		if !slices.EqualFunc(row, last, sameUnknown) { // in dense data each row is like the last
			for _, t := range row {
				index[t.unknown()] = 0
			}
		}
		if last = row; tallness*len(index) > a.rows {
			return a
		}
	}
	k, nonzeros := len(index), float64(len(a.list()))
	if nonzeros < float64(k)*max(minDensity*float64(a.rows), float64(k)) {
		return a
	}
	// Constants come last, so that what the variables cannot reach stays in rows without them.
	unknowns := slices.SortedFunc(maps.Keys(index), func(s, t term) int { return cmp.Or(t.kind()-s.kind(), compareTerms(s, t)) })
	for j, t := range unknowns {
		index[t] = j
	}

	// The rows pass through a buffer that stays in cache, below the R of those before them.
	columns, height := dense.New(k, max(512, 4*k)), 0
	var places []int
	last = nil
	for row := range entries(a.list()) {
		if height == columns.Cols {
			height = triangulate(columns, height)
		}
		if !slices.EqualFunc(row, last, sameUnknown) {
			places = places[:0]
			for _, t := range row {
				places = append(places, index[t.unknown()])
			}
		}
		for i, t := range row {
			columns.Set(places[i], height, t.value)
		}
		last, height = row, height+1
	}
	height = triangulate(columns, height)
	var terms []term
	for j, t := range unknowns {
		for i, v := range columns.Row(j)[:height] {
			t.row, t.value = int32(i), v
			terms = append(terms, t)
		}
	}
	return a.with(height, 1, terms)
}

func (s term) unknown() term     { return term{coordinate: s.coordinate, symbol: s.symbol} }
func sameUnknown(s, t term) bool { return s.coordinate == t.coordinate && s.symbol == t.symbol }

// triangulate brings a matrix of the given height to echelon form by Householder reflections, and
// returns its rank. Each row of columns holds a column. One that depends on those before it gets no
// row of its own: rounding would there pass for a direction in which the norm can be lowered.
func triangulate(columns dense.Matrix, height int) (rank int) {
	for j := range columns.Rows {
		column := columns.Row(j)[:height]
		v := column[rank:]
		size := dense.Norm(v)
		if size <= dependent*dense.Norm(column[:rank]) {
			clear(v)
			continue
		}
		size = math.Copysign(size, v[0])
		for i := range v {
			v[i] /= size
		}
		v[0]++ // the reflection is I − vvᵀ/v₀
		for l := j + 1; l < columns.Rows; l++ {
			other := columns.Row(l)[rank:height]
			dense.Axpy(-dense.Dot(v, other)/v[0], v, other)
		}
		clear(v)
		v[0] = -size
		rank++
	}
	return rank
}
