package model

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
)

// ComplexConst returns a copy of the complex gonum matrix a as an expression.
func ComplexConst(a mat.CMatrix) Expr {
	if isNil(a) {
		return mistake("a constant is nil")
	}
	e := Zeros(a.Dims())
	if e.err != nil {
		return e
	}
	var terms []term
	for i := range int32(e.rows) {
		for j := range int32(e.cols) {
			v := a.At(int(i), int(j))
			terms = append(terms, term{i, j, constant, 0, real(v)}, term{i, j, constant, imaginary, imag(v)})
		}
	}
	e.complex = true
	e = e.with(e.rows, e.cols, terms).finite()
	e.infinite = nil
	return e
}

// Complex returns re + i·im. Of two real variables it makes a complex one, and of two
// numbers a complex number to multiply by.
func Complex(re, im Expr) Expr {
	if im.shapeless() {
		return re
	}
	im.complex = true
	return re.Add(im.mapped(im.rows, im.cols, func(t *term) { *t = t.times(term{symbol: imaginary, value: 1}) }))
}

// Real returns the real part of each entry of a.
func (a Expr) Real() Expr { return a.part(0) }

// Imag returns the imaginary part of each entry of a.
func (a Expr) Imag() Expr { return a.part(imaginary) }

func (a Expr) part(which symbol) Expr {
	if a.shapeless() || !a.complex && which != imaginary {
		return a
	}
	a.complex = false
	return a.mapped(a.rows, a.cols, func(t *term) {
		if t.symbol&imaginary != which {
			t.value = 0
		}
		t.symbol &^= imaginary
	})
}

// Conj returns the complex conjugate of each entry of a.
func (a Expr) Conj() Expr {
	if !a.complex {
		return a
	}
	return a.mapped(a.rows, a.cols, func(t *term) {
		if t.symbol.isImaginary() {
			t.value = -t.value
		}
	})
}

// H returns the conjugate transpose of a.
func (a Expr) H() Expr {
	if a.isSelfAdjointVariable() {
		return a
	}
	return a.T().Conj()
}

// complexNoise is the size, beside the real part, up to which an imaginary part is taken for
// rounding. In tr(AX) with a computed Hermitian A it would otherwise be an equation of its own.
const complexNoise = 1e-12

// withoutNoise returns a without the imaginary part of each entry where that is mere rounding.
// The result is marked complex only if it is.
func (a Expr) withoutNoise() Expr {
	if !a.complex || a.body.variable != nil {
		return a
	}
	terms := make([]term, 0, len(a.list()))
	for entry := range entries(a.list()) {
		var largest [2][2]float64 // by part, and then of the constants and of the coefficients
		for _, t := range entry {
			size := &largest[t.symbol&imaginary][t.kind()]
			*size = max(*size, math.Abs(t.value))
		}
		re, im := largest[0], largest[imaginary]
		noise := im[1] <= complexNoise*re[1] && im[0] <= complexNoise*max(re[0], re[1])
		for _, t := range entry {
			if !noise || !t.symbol.isImaginary() {
				terms = append(terms, t)
			}
		}
	}
	a.complex = slices.ContainsFunc(terms, func(t term) bool { return t.symbol.isImaginary() })
	return a.with(a.rows, a.cols, terms)
}

// kind is 0 for a constant, and 1 for a coefficient.
func (s term) kind() int {
	if s.coordinate == constant {
		return 0
	}
	return 1
}
