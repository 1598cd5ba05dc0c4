package model

import (
	"math"
	"reflect"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/internal/linalg/dense"
)

// Const returns a copy of the gonum matrix or vector a as an expression. It reads
// only the nonzeros of a diagonal matrix or a [mat.NonZeroDoer].
//
// A constant with infinite entries can be a bound of [Model.LessEq], [Model.GreaterEq] or
// [Model.NormAtMost], as it is or after Scale, T, At or Slice. Any other use is a mistake.
func Const(a mat.Matrix) Expr {
	if isNil(a) {
		return mistake("a constant is nil")
	}
	e := Zeros(a.Dims())
	if e.err != nil {
		return e
	}
	var terms []term
	add := func(i, j int, v float64) {
		if v != 0 {
			terms = append(terms, term{row: int32(i), col: int32(j), value: v})
		}
	}
	switch a := a.(type) {
	case mat.Diagonal:
		for i := range e.rows {
			add(i, i, a.At(i, i))
		}
	case mat.NonZeroDoer:
		a.DoNonZero(add)
	default:
		for i := range e.rows {
			if i == 1+e.rows/64 { // a guess at the whole spares most of the copies of append
				terms = slices.Grow(terms, min(64*len(terms), (e.rows-i)*e.cols))
			}
			for j := range e.cols {
				add(i, j, a.At(i, j))
			}
		}
	}
	return e.with(e.rows, e.cols, terms).finite()
}

// isNil reports whether a matrix is nil, a nil pointer, or the transpose of one.
func isNil(a interface{ Dims() (int, int) }) bool {
	if v := reflect.ValueOf(a); !v.IsValid() || v.Kind() == reflect.Pointer && v.IsNil() {
		return true
	}
	switch a := a.(type) {
	case mat.Untransposer:
		return isNil(a.Untranspose())
	case mat.CUntransposer:
		return isNil(a.Untranspose())
	case mat.UnConjTransposer:
		return isNil(a.UnConjTranspose())
	}
	return false
}

// finite returns the constant a if its entries are finite, and otherwise a mistake.
func (a Expr) finite() Expr {
	for _, t := range slices.Backward(a.list()) {
		if !dense.Finite(t.value) {
			e := mistake("entry (%d, %d) of a constant is %g", t.row, t.col, t.value)
			e.infinite = &a
			return e
		}
	}
	return a
}

// still returns the constant a, which was made from one with infinite entries, as it is if it
// has none left, and otherwise with the mistake of that.
func (a Expr) still(from Expr) Expr {
	if a.err != nil || a.finite().err == nil {
		return a
	}
	return Expr{err: from.err, infinite: &a}
}

// asBound returns a, even if it has infinite entries.
func (a Expr) asBound() Expr {
	if a.infinite != nil {
		return *a.infinite
	}
	return a
}

// Number returns the 1×1 constant c. It may be infinite only as a bound: see [Const].
func Number(c float64) Expr {
	e := Identity(1).Scale(c)
	if math.IsInf(c, 0) {
		e.infinite = Column(c).infinite
	}
	return e
}

// Column returns the constant vector with the given entries, as in Column(1, 2) or Column(v...).
func Column(values ...float64) Expr {
	if len(values) == 0 {
		return Zeros(0, 1)
	}
	return Const(mat.NewVecDense(len(values), values))
}

// Rows returns the constant matrix with the given rows.
func Rows(rows [][]float64) Expr {
	if len(rows) == 0 || len(rows[0]) == 0 {
		return Zeros(len(rows), 0)
	}
	for i, row := range rows {
		if len(row) != len(rows[0]) {
			return mistake("row %d of a constant has %d entries, and row 0 has %d", i, len(row), len(rows[0]))
		}
	}
	return Const(mat.NewDense(len(rows), len(rows[0]), slices.Concat(rows...)))
}

// Zeros returns the zero matrix of the given shape.
func Zeros(rows, cols int) Expr {
	if rows < 1 || cols < 1 || rows > maxEntries/cols {
		return mistake("a matrix cannot be %d×%d", rows, cols)
	}
	return Expr{rows: rows, cols: cols, body: &body{}}
}

// Ones returns the matrix of the given shape whose entries are all 1.
func Ones(rows, cols int) Expr {
	if e := Zeros(rows, cols); e.err != nil {
		return e
	}
	return Number(1).repeated(rows, cols)
}

// Identity returns the identity matrix of order n.
func Identity(n int) Expr {
	e := Zeros(n, n)
	for i := range int32(e.rows) {
		e.body.terms = append(e.body.terms, term{row: i, col: i, value: 1})
	}
	return e
}
