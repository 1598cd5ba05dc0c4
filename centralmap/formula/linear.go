package formula

import (
	"sync"

	"github.com/conepath/conepath/internal/linalg/algebra"
	"github.com/conepath/conepath/internal/linalg/dense"
)

// A linear is a linear map on square matrices: the derivative of one operation
// with respect to one operand.
type linear interface {
	// addTo adds the image of d to dst.
	addTo(w *workspace, dst *matrix, d matrix)
	// adjoint returns the adjoint under the inner product tr(AᵀB).
	adjoint(w *workspace) linear
}

// scaled is D ↦ cD.
type scaled float64

func (c scaled) addTo(w *workspace, dst *matrix, d matrix) { w.add(dst, float64(c), d) }
func (c scaled) adjoint(*workspace) linear                 { return c }

// onLeft is D ↦ AD.
type onLeft struct{ a matrix }

func (l onLeft) addTo(w *workspace, dst *matrix, d matrix) { w.addProduct(dst, 1, l.a, d) }
func (l onLeft) adjoint(w *workspace) linear               { return onLeft{w.transpose(l.a)} }

// onRight is D ↦ DB.
type onRight struct{ b matrix }

func (r onRight) addTo(w *workspace, dst *matrix, d matrix) { w.addProduct(dst, 1, d, r.b) }
func (r onRight) adjoint(w *workspace) linear               { return onRight{w.transpose(r.b)} }

// sandwich is D ↦ αADB.
type sandwich struct {
	alpha float64
	a, b  matrix
}

func (s sandwich) addTo(w *workspace, dst *matrix, d matrix) {
	if s.a.isDiagonal() && s.b.isDiagonal() && d.isFull() {
		out := w.asFull(dst)
		for i, v := range s.a.diag {
			dense.MulAdd(s.alpha*v, d.full.Row(i), s.b.diag, out.Row(i))
		}
		return
	}
	ad := w.product(s.a, d)
	w.addProduct(dst, s.alpha, ad, s.b)
	w.recycle(&ad)
}

func (s sandwich) adjoint(w *workspace) linear {
	return sandwich{s.alpha, w.transpose(s.a), w.transpose(s.b)}
}

// transposition is D ↦ Dᵀ.
type transposition struct{}

func (transposition) addTo(w *workspace, dst *matrix, d matrix) {
	t := w.transpose(d)
	w.add(dst, 1, t)
	w.recycle(&t)
}

func (t transposition) adjoint(*workspace) linear { return t }

// tracing is D ↦ tr(D)·I.
type tracing struct{}

func (tracing) addTo(w *workspace, dst *matrix, d matrix) {
	trace := d.view().Trace()
	w.addDiagonal(dst, func(int) float64 { return trace })
}

func (t tracing) adjoint(*workspace) linear { return t }

// weighted is D ↦ K∘D. It tabulates K when a full D first needs it, so Φ alone
// and functions of a number never pay for that.
type weighted struct {
	weight func(i, j int) float64
	once   sync.Once
	k      dense.Matrix
}

func (k *weighted) table(n int) dense.Matrix {
	k.once.Do(func() { k.k = algebra.Generate(n, k.weight).Copy() })
	return k.k
}

func (k *weighted) addTo(w *workspace, dst *matrix, d matrix) { k.addScaled(w, dst, 1, d) }
func (k *weighted) adjoint(*workspace) linear                 { return k }

func (k *weighted) addScaled(w *workspace, dst *matrix, alpha float64, d matrix) {
	switch {
	case d.isFull():
		dense.MulAdd(alpha, k.table(w.n).Data, d.full.Data, w.asFull(dst).Data)
	case d.isDiagonal():
		w.addDiagonal(dst, func(i int) float64 { return alpha * k.weight(i, i) * d.diag[i] })
	}
}
