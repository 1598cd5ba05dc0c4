package model

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/internal/linalg/algebra"
	"github.com/conepath/conepath/internal/linalg/dense"
)

// A point gives values to what a scope declares. The zero point serves for constants.
type point struct {
	scope      *scope
	values     reading
	parameters []float64 // by coordinate
	atoms      map[int32]float64
}

// numbers is the value of an expression. Its im is nil if that is real.
type numbers struct{ re, im *mat.Dense }

// evaluate returns the value of e. It panics if e has a variable that p has not.
func (p *point) evaluate(e Expr) numbers {
	parts := [2]*mat.Dense{mat.NewDense(e.rows, e.cols, nil)}
	if e.complex {
		parts[imaginary] = mat.NewDense(e.rows, e.cols, nil)
	}
	// The rows of a tall matrix share a few unknowns, and each is dear to read.
	type memo struct {
		of    term
		value float64
		known bool
	}
	var terms []term
	memos := make([]memo, min(e.rows, 1024))
	for row := range int32(e.rows) {
		terms = e.body.appendRow(terms[:0], row, 0, int32(e.cols))
		for _, t := range terms {
			m := &memos[uint32(t.coordinate)%uint32(len(memos))]
			if !m.known || m.of.coordinate != t.coordinate || m.of.symbol != t.symbol {
				*m = memo{t, p.unknown(e.scope, t), true}
			}
			parts[t.symbol&imaginary].RawRowView(int(row))[t.col] += t.value * m.value
		}
	}
	return numbers{parts[0], parts[imaginary]}
}

// unknown returns what the value of t, a term in scope s, multiplies.
func (p *point) unknown(s *scope, t term) float64 {
	k, parameter := t.coordinate, t.symbol.parameter()
	switch {
	case k == constant && parameter == constant && p.parameters == nil:
		return 1
	case k == constant && parameter == constant || s.within(p.scope):
	case p.scope == nil || !p.scope.within(s) || int(k) >= p.scope.variables.end() || int(parameter) >= len(p.parameters):
		panic("model: Value: the expression has a variable that was not solved for")
	}
	if k >= 0 {
		return p.values.at(int(k)) * p.parameters[parameter]
	}
	value, known := p.atoms[k]
	if !known {
		atom := s.atoms.at(k)
		value = atom.of(p.evaluate(atom.a))
		p.atoms[k] = value
	}
	return value * p.parameters[parameter]
}

// of returns f(a), or NaN if a has one.
func (f *function) of(a numbers) float64 {
	if slices.ContainsFunc(a.sizes(), math.IsNaN) {
		return math.NaN()
	}
	return f.value(a)
}

// sizes returns the absolute values of the entries.
func (a numbers) sizes() []float64 {
	sizes := slices.Clone(a.re.RawMatrix().Data)
	for k, v := range sizes {
		if sizes[k] = math.Abs(v); a.im != nil {
			sizes[k] = math.Hypot(v, a.im.RawMatrix().Data[k])
		}
	}
	return sizes
}

// complex returns a as a complex matrix.
func (a numbers) complex() *mat.CDense {
	rows, cols := a.re.Dims()
	data := make([]complex128, rows*cols)
	for k, v := range a.re.RawMatrix().Data {
		if data[k] = complex(v, 0); a.im != nil {
			data[k] = complex(v, a.im.RawMatrix().Data[k])
		}
	}
	return mat.NewCDense(rows, cols, data)
}

// eigenvalues returns those of the symmetric or Hermitian part of a.
func (a numbers) eigenvalues() []float64 {
	return a.spectrum(func(b *mat.Dense) []float64 { return algebra.From(b).SymPart(1).Eigenvalues() })
}

func (a numbers) singularValues() []float64 {
	return a.spectrum(func(b *mat.Dense) []float64 {
		var svd mat.SVD
		if !svd.Factorize(b, mat.SVDNone) {
			return []float64{math.NaN()}
		}
		return svd.Values(nil)
	})
}

// spectrum returns the sorted values of a real a. Those of a complex one stand twice in its real
// embedding [[re, −im], [im, re]].
func (a numbers) spectrum(values func(*mat.Dense) []float64) []float64 {
	if !dense.Finite(slices.Max(a.sizes())) {
		return []float64{math.NaN()}
	}
	if a.im == nil {
		return values(a.re)
	}
	var minus, top, bottom, embedding mat.Dense
	minus.Scale(-1, a.im)
	top.Augment(a.re, &minus)
	bottom.Augment(a.im, a.re)
	embedding.Stack(&top, &bottom)
	var once []float64
	for pair := range slices.Chunk(values(&embedding), 2) {
		once = append(once, pair[0])
	}
	return once
}
