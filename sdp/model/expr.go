package model

import (
	"fmt"

	"github.com/conepath/conepath/internal/linalg/dense"
)

// maxEntries bounds the entries of a matrix and the coordinates of a model, so
// that an index, and twice one, fit in 32 bits.
const maxEntries = 1<<30 - 1

// An Expr is a real or complex matrix whose entries depend on the variables of one model. They
// are affine, or have convex and concave functions such as [Norm] in them. It is immutable, and
// safe for concurrent use.
//
// The zero Expr is a zero matrix of whatever shape is needed. It can start a sum,
// fill a place in a [Block], or be one side of a constraint.
type Expr struct {
	rows, cols int
	body       *body
	traits
	err error
	// infinite is the constant whose infinite entries are the mistake, for a use that allows them.
	infinite *Expr
}

// The traits of an expression say what went into it, even if that has cancelled.
type traits struct {
	scope                                 *scope
	variable, parametric, complex, curved bool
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
	switch {
	case a.infinite != nil:
		return a.infinite.mapped(a.infinite.rows, a.infinite.cols, func(t *term) { t.value *= c }).still(a)
	case a.body != nil && c != 1:
		a.body = a.body.chain(c, nil)
	}
	return a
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

// MulElem returns the matrix of the aᵢⱼbᵢⱼ, of which one factor must be constant. With
// ones and zeros in that, it masks the other.
func (a Expr) MulElem(b Expr) Expr {
	e := linearProduct(a, b)
	if e.err != nil {
		return e
	}
	if !a.sameShape(b) {
		return mistake("cannot multiply the entries of matrices that are %s and %s", a.shape(), b.shape())
	}
	return e.with(a.rows, a.cols, entryProducts(a, b))
}

// Dot returns the inner product Σ aᵢⱼbᵢⱼ, of which one factor must be constant. If a is
// complex, it is conjugated first.
func (a Expr) Dot(b Expr) Expr { return a.Conj().sumOfProducts(b) }

func (a Expr) sumOfProducts(b Expr) Expr {
	e := linearProduct(a, b)
	if e.err != nil {
		return e
	}
	if !a.sameShape(b) {
		return mistake("cannot take the inner product of matrices that are %s and %s", a.shape(), b.shape())
	}
	terms := entryProducts(a, b)
	for k := range terms {
		terms[k].row, terms[k].col = 0, 0
	}
	return e.with(1, 1, terms)
}

// entryProducts returns the terms of the aᵢⱼbᵢⱼ.
func entryProducts(a, b Expr) []term {
	if a.variable {
		a, b = b, a
	}
	var terms, entry []term
	for _, t := range a.list() {
		entry = b.body.appendRow(entry[:0], t.row, t.col, t.col+1)
		terms = appendProducts(terms, t, entry)
	}
	return terms
}

// appendProducts appends t times each of the factors, at the entry of t.
func appendProducts(terms []term, t term, factors []term) []term {
	for _, f := range factors {
		terms = append(terms, t.times(f))
	}
	return terms
}

// Trace returns the sum of the diagonal of the square matrix a.
func (a Expr) Trace() Expr {
	if a.body != nil && a.body.factors != nil && a.rows == a.cols {
		left, right := a.body.factors[0], a.body.factors[1]
		if !left.variable {
			return left.T().sumOfProducts(right)
		}
		return left.sumOfProducts(right.T())
	}
	return a.Diagonal().Sum()
}

// Sum returns the sum of the entries of a.
func (a Expr) Sum() Expr { return a.mapped(1, 1, func(t *term) { t.row, t.col = 0, 0 }) }

// Sym returns (a + aᵀ)/2, or the Hermitian part (a + aᴴ)/2 of a complex a.
func (a Expr) Sym() Expr { return a.Add(a.H()).Scale(0.5) }

func (a Expr) list() []term          { return a.body.list() }
func (a Expr) shapeless() bool       { return a.body == nil && a.err == nil }
func (a Expr) isNumber() bool        { return a.rows == 1 && a.cols == 1 }
func (a Expr) sameShape(b Expr) bool { return a.rows == b.rows && a.cols == b.cols }
func (a Expr) shape() string         { return fmt.Sprintf("%d×%d", a.rows, a.cols) }

func (a Expr) isSelfAdjointVariable() bool {
	return a.body != nil && a.body.variable != nil && a.body.variable.symmetric
}

// joint starts an expression that is made of the operands. It has their traits, or
// the first of their mistakes.
func joint(operands ...Expr) Expr {
	var e Expr
	for _, a := range operands {
		switch {
		case a.err != nil:
			return Expr{err: a.err}
		case a.body == nil:
			return mistake("%w", errShapeless)
		case e.scope.within(a.scope):
			e.scope = a.scope
		case !a.scope.within(e.scope):
			return mistake("an expression mixes the variables of two models")
		}
		e.traits = traits{e.scope, e.variable || a.variable, e.parametric || a.parametric, e.complex || a.complex, e.curved || a.curved}
	}
	return e
}

// linearProduct is joint for the factors of a product.
func linearProduct(a, b Expr) Expr {
	switch {
	case a.variable && b.variable:
		return mistake("a product of two expressions that both have variables is not affine")
	case a.parametric && b.parametric:
		return mistake("a product of two expressions that both have parameters is not affine in them; make their product one parameter, or use a Schur complement")
	}
	return joint(a, b)
}

// with returns the matrix of the given terms, with the traits of a.
func (a Expr) with(rows, cols int, terms []term) Expr {
	e := Zeros(rows, cols)
	if e.err == nil {
		e.traits, e.body.terms = a.traits, collect(terms)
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

// checked returns a as a constraint or a function may have it, or a mistake.
func (a Expr) checked() Expr {
	if e := joint(a); e.err != nil {
		return e
	}
	for _, t := range a.list() {
		if !dense.Finite(t.value) {
			return mistake("a coefficient of entry (%d, %d) overflows", t.row, t.col)
		}
	}
	return a.withoutNoise()
}
