package model

import (
	"cmp"
	"errors"
	"fmt"

	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/internal/linalg/dense"
)

// maxEntries bounds the entries of a matrix and the coordinates of a model, so
// that an index, and twice one, fit in 32 bits.
const maxEntries = 1<<30 - 1

// An Expr is a matrix whose entries are affine in the variables of one model. It
// is immutable, and safe for concurrent use.
//
// The zero Expr is a zero matrix of whatever shape is needed. It can start a sum,
// fill a place in a [Block], or be one side of a constraint.
type Expr struct {
	rows, cols int
	body       *body
	model      *Model // nil for a constant
	err        error
}

var errShapeless = errors.New("the zero Expr has no shape here; use Zeros or Number")

// Const returns a copy of the gonum matrix or vector a as an expression. It reads
// only the nonzeros of a diagonal matrix or a [mat.NonZeroDoer].
func Const(a mat.Matrix) Expr {
	if a == nil {
		return mistake("a constant is nil")
	}
	e := Zeros(a.Dims())
	if e.err != nil {
		return e
	}
	var terms []term
	var fault Expr
	add := func(i, j int, v float64) {
		if v == 0 {
			return
		}
		if !dense.Finite(v) {
			fault = mistake("entry (%d, %d) of a constant is %g", i, j, v)
		}
		terms = append(terms, term{int32(i), int32(j), constant, v})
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
			for j := range e.cols {
				add(i, j, a.At(i, j))
			}
		}
	}
	if fault.err != nil {
		return fault
	}
	return e.with(e.rows, e.cols, terms)
}

// Number returns the 1×1 constant c.
func Number(c float64) Expr { return Identity(1).Scale(c) }

// Zeros returns the zero matrix of the given shape.
func Zeros(rows, cols int) Expr {
	if rows < 1 || cols < 1 || rows > maxEntries/cols {
		return mistake("a matrix cannot be %d×%d", rows, cols)
	}
	return Expr{rows: rows, cols: cols, body: &body{}}
}

// Identity returns the identity matrix of order n.
func Identity(n int) Expr {
	e := Zeros(n, n)
	for i := range int32(e.rows) {
		e.body.terms = append(e.body.terms, term{i, i, constant, 1})
	}
	return e
}

// Dims returns the shape of a, or zeros if a has none or holds a mistake.
func (a Expr) Dims() (rows, cols int) { return a.rows, a.cols }

// Add returns a + b.
func (a Expr) Add(b Expr) Expr {
	switch {
	case a.shapeless():
		return b
	case b.shapeless():
		return a
	}
	e := joint(a, b)
	if e.err != nil {
		return e
	}
	if !a.sameShape(b) {
		return mistake("cannot add or subtract matrices that are %s and %s", a.shape(), b.shape())
	}
	e.rows, e.cols, e.body = a.rows, a.cols, a.body.plus(b.body)
	return e
}

// Sub returns a − b.
func (a Expr) Sub(b Expr) Expr { return a.Add(b.Scale(-1)) }

// Scale returns ca.
func (a Expr) Scale(c float64) Expr {
	if !dense.Finite(c) {
		return mistake("a number is %g", c)
	}
	if a.body == nil {
		return a
	}
	return a.mapped(a.rows, a.cols, func(t *term) { t.value *= c })
}

// Mul returns the matrix product ab, of which one factor must be constant. A 1×1
// factor multiplies every entry of the other.
func (a Expr) Mul(b Expr) Expr {
	e := linearProduct(a, b)
	switch {
	case e.err != nil:
		return e
	case a.cols == b.rows:
		if e = e.with(a.rows, b.cols, nil); e.err == nil {
			e.body = &body{factors: &[2]Expr{a, b}}
		}
		return e
	case b.isNumber():
		a, b = b, a
	case !a.isNumber():
		return mistake("cannot multiply matrices that are %s and %s", a.shape(), b.shape())
	}
	var terms []term
	for _, t := range b.list() {
		terms = appendProducts(terms, t, a.list())
	}
	return e.with(b.rows, b.cols, terms)
}

// Dot returns the inner product Σ aᵢⱼbᵢⱼ, of which one factor must be constant.
func (a Expr) Dot(b Expr) Expr {
	e := linearProduct(a, b)
	if e.err != nil {
		return e
	}
	if !a.sameShape(b) {
		return mistake("cannot take the inner product of matrices that are %s and %s", a.shape(), b.shape())
	}
	if a.model != nil {
		a, b = b, a
	}
	var terms, entry []term
	for _, t := range a.list() {
		entry = b.body.appendRow(entry[:0], t.row, t.col, t.col+1)
		terms = appendProducts(terms, term{value: t.value}, entry)
	}
	return e.with(1, 1, terms)
}

// appendProducts appends t times each of the factors, at the entry of t.
func appendProducts(terms []term, t term, factors []term) []term {
	for _, f := range factors {
		terms = append(terms, term{t.row, t.col, cmp.Or(t.coordinate, f.coordinate), t.value * f.value})
	}
	return terms
}

// Trace returns the sum of the diagonal of the square matrix a.
func (a Expr) Trace() Expr {
	if a.body != nil && a.body.factors != nil && a.rows == a.cols {
		left, right := a.body.factors[0], a.body.factors[1]
		if left.model == nil {
			return left.T().Dot(right)
		}
		return left.Dot(right.T())
	}
	return a.Diagonal().Sum()
}

// Sum returns the sum of the entries of a.
func (a Expr) Sum() Expr { return a.mapped(1, 1, func(t *term) { t.row, t.col = 0, 0 }) }

// Sym returns (a + aᵀ)/2.
func (a Expr) Sym() Expr { return a.Add(a.T()).Scale(0.5) }

func (a Expr) list() []term          { return a.body.list() }
func (a Expr) shapeless() bool       { return a.body == nil && a.err == nil }
func (a Expr) isNumber() bool        { return a.rows == 1 && a.cols == 1 }
func (a Expr) sameShape(b Expr) bool { return a.rows == b.rows && a.cols == b.cols }
func (a Expr) shape() string         { return fmt.Sprintf("%d×%d", a.rows, a.cols) }

func (a Expr) isSymmetricVariable() bool {
	return a.body != nil && a.body.variable != nil && a.body.variable.symmetric
}

// joint starts an expression that is made of the operands. It has their model, or
// the first of their mistakes.
func joint(operands ...Expr) Expr {
	var e Expr
	for _, a := range operands {
		switch {
		case a.body == nil:
			return Expr{err: cmp.Or(a.err, errShapeless)}
		case a.model != nil && e.model != nil && a.model != e.model:
			return mistake("an expression mixes the variables of two models")
		}
		e.model = cmp.Or(e.model, a.model)
	}
	return e
}

// linearProduct is joint for the factors of a product.
func linearProduct(a, b Expr) Expr {
	if a.model != nil && b.model != nil {
		return mistake("a product of two expressions that both have variables is not affine")
	}
	return joint(a, b)
}

// with returns the matrix of the given terms, in the model of a.
func (a Expr) with(rows, cols int, terms []term) Expr {
	e := Zeros(rows, cols)
	if e.err == nil {
		e.model, e.body.terms = a.model, collect(terms)
	}
	return e
}

// mapped returns the matrix of the terms of a, each as change leaves it.
func (a Expr) mapped(rows, cols int, change func(*term)) Expr {
	if e := joint(a); e.err != nil {
		return e
	}
	terms := append([]term(nil), a.list()...)
	for i := range terms {
		change(&terms[i])
	}
	return a.with(rows, cols, terms)
}

func mistake(format string, args ...any) Expr { return Expr{err: fmt.Errorf(format, args...)} }
