package theory

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/centralmap"
	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/algebra"
	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/system/lift"
	"github.com/conepath/conepath/internal/system/plugins"
	"github.com/conepath/conepath/scaling"
)

// A Framework is a map and a scaling set, lifted to product cones: each acts
// block by block, and on a nonnegative block entry by entry. On a second-order cone
// it sees the diagonal pair of order two that has the same eigenvalues of XS, and on a
// Hermitian block the real embedding.
type Framework struct {
	Map     centralmap.CentralMap // nil means [centralmap.AHO]
	Scaling scaling.ScalingSet    // nil means [centralmap.DefaultScaling]
}

func (f Framework) withDefaults() Framework {
	f.Map, f.Scaling = plugins.Direction(f.Map, f.Scaling, nil)
	return f
}

// Mu returns the duality gap with respect to the map, μ = Φ•I/n.
func (f Framework) Mu(x, s *cone.Element) (float64, error) {
	spectrum, err := f.Spectrum(x, s)
	return mean(spectrum), err
}

// Distance returns μ − λmin(Φ) at the pair scaled into C₀. By Assumption 6 that
// is the distance d₋∞ of (16); without it, it is an upper bound.
func (f Framework) Distance(x, s *cone.Element) (float64, error) {
	spectrum, err := f.Spectrum(x, s)
	if err != nil {
		return math.NaN(), err
	}
	return max(0, mean(spectrum)-spectrum[0]), nil
}

func mean(v []float64) float64 { return floats.Sum(v) / float64(len(v)) }

// Spectrum returns the eigenvalues of Φ at the pair scaled into C₀, in
// ascending order. It is an error if x or s is not positive definite.
func (f Framework) Spectrum(x, s *cone.Element) ([]float64, error) {
	if err := checkPair(x, s); err != nil {
		return nil, err
	}
	w := spectrometer{Framework: f.withDefaults()}
	if set, ok := w.Scaling.(interface{ Budget() *dense.Budget }); ok { // a run has bound it
		w.budget = set.Budget()
	}
	w.engine = w.budget.Borrow()
	defer w.engine.Release()
	spectrum := make([]float64, x.Cone().Degree())
	rest := spectrum
	for k, b := range x.Cone() {
		if err := w.measure(b, rest[:b.Degree()], x.Raw(k), s.Raw(k)); err != nil || w.budget.Err() != nil {
			return nil, fmt.Errorf("theory: block %d: %w", k, cmp.Or(w.budget.Err(), err))
		}
		rest = rest[b.Degree():]
	}
	if !algebra.Diagonal(spectrum).Finite() {
		return nil, fmt.Errorf("theory: Φ %w", algebra.ErrNotFinite)
	}
	slices.Sort(spectrum)
	return spectrum, nil
}

func checkPair(x, s *cone.Element) error {
	if x == nil || s == nil || !slices.Equal(x.Cone(), s.Cone()) || x.Cone().Degree() == 0 {
		return errors.New("theory: X and S must be elements of one cone that is not empty")
	}
	return nil
}

// A splitter is a set whose scaled pair is diagonal, and follows from the
// eigenvalues of XS, so that no eigenvector is needed.
type splitter interface {
	Split(lambda float64) (x, s float64)
}

// A spectrometer finds the eigenvalues of Φ block by block, in shared storage.
type spectrometer struct {
	Framework
	budget  *dense.Budget
	engine  *dense.Engine
	storage []float64
	frame   lift.Frame
}

// measure sets dst to the eigenvalues of Φ for a block of any kind.
func (w *spectrometer) measure(b cone.Block, dst, x, s []float64) error {
	if spin, ok := lift.SpinOf(b.Kind); ok {
		return w.secondOrder(spin, dst, x, s)
	}
	if _, order := lift.Shape(b); order <= 1 {
		return w.scalars(dst, x, s) // of which a free block has none
	}
	if b.Kind != cone.Hermitian {
		return w.block(dst, x, s)
	}
	twice := make([]float64, b.Order) // the real embedding has each eigenvalue twice
	err := w.block(twice, x, s)
	slices.Sort(twice)
	for i := range dst {
		dst[i] = (twice[2*i] + twice[2*i+1]) / 2
	}
	return err
}

// secondOrder sets dst to the eigenvalues of Φ for the diagonal pair that a cone lifts to.
func (w *spectrometer) secondOrder(spin lift.Spin, dst, x, s []float64) error {
	switch {
	case !(spin.Det(x) > 0 && x[0] > 0):
		return fmt.Errorf("X %w", algebra.ErrNotDefinite)
	case !(spin.Det(s) > 0 && s[0] > 0):
		return fmt.Errorf("S %w", algebra.ErrNotDefinite)
	}
	w.frame.Set(spin, x, s)
	v := w.frame.Lambda
	if set, ok := w.Scaling.(splitter); ok {
		w.storage = slices.Grow(w.storage[:0], 4)[:4]
		dst[0], dst[1] = v[0]*v[0], v[1]*v[1]
		return w.split(set, dst, w.storage[:2], w.storage[2:])
	}
	pair := []float64{v[0], 0, 0, v[1]}
	return w.block(dst, pair, pair)
}

// scalars sets dst to Φ of the 1×1 blocks (xᵢ, sᵢ), which by Assumption 3 no
// scaling changes.
func (w *spectrometer) scalars(dst, x, s []float64) error {
	for i := range dst {
		switch {
		case !(x[i] > 0):
			return fmt.Errorf("X %w", algebra.ErrNotDefinite)
		case !(s[i] > 0):
			return fmt.Errorf("S %w", algebra.ErrNotDefinite)
		}
	}
	if m, ok := w.Map.(centralmap.Separable); ok {
		for i := range dst {
			dst[i] = m.PhiScalar(x[i], s[i])
		}
		return nil
	}
	xi, si := mat.NewDiagDense(1, nil), mat.NewDiagDense(1, nil)
	for i := range dst {
		xi.SetDiag(0, x[i])
		si.SetDiag(0, s[i])
		if err := w.eigenvalues(dst[i:i+1], xi, si); err != nil {
			return err
		}
	}
	return nil
}

// block sets dst to the eigenvalues of Φ for one PSD block.
func (w *spectrometer) block(dst, x, s []float64) error {
	n := len(dst)
	w.storage = slices.Grow(w.storage[:0], 3*n*n)[:3*n*n]
	lx, ls, scratch := dense.Square(n, w.storage), dense.Square(n, w.storage[n*n:]), dense.Square(n, w.storage[2*n*n:])
	copy(lx.Data, x)
	copy(ls.Data, s)
	switch {
	case w.engine.Cholesky(lx) != nil:
		return fmt.Errorf("X %w", algebra.ErrNotDefinite)
	case w.engine.Cholesky(ls) != nil:
		return fmt.Errorf("S %w", algebra.ErrNotDefinite)
	}
	set, ok := w.Scaling.(splitter)
	if !ok {
		fullX, fullS := mat.NewSymDense(n, x), mat.NewSymDense(n, s)
		t, err := lift.Choose(w.Scaling, fullX, fullS)
		if err != nil {
			return err
		}
		scaledX, scaledS := t.Pair(fullX, fullS)
		return w.eigenvalues(dst, scaledX, scaledS)
	}
	if err := algebra.ProductValues(w.engine, lx, ls, dst, scratch); err != nil {
		return err
	}
	return w.split(set, dst, lx.Data[:n], ls.Data[:n])
}

// split turns the eigenvalues of XS in dst into those of Φ, with room for the pair in x and s.
func (w *spectrometer) split(set splitter, dst, x, s []float64) error {
	for i, lambda := range dst {
		x[i], s[i] = set.Split(lambda)
	}
	if _, ok := w.Map.(centralmap.Separable); ok {
		return w.scalars(dst, x, s)
	}
	return w.eigenvalues(dst, mat.NewDiagDense(len(x), x), mat.NewDiagDense(len(s), s))
}

// eigenvalues sets dst to those of Φ(X,S).
func (w *spectrometer) eigenvalues(dst []float64, x, s mat.Symmetric) error {
	phi, err := lift.Phi(w.Map, x, s)
	if err != nil {
		return err
	}
	for i := range dst {
		dst[i] = phi.At(i, i)
		for j := i + 1; j < len(dst); j++ {
			if phi.At(i, j) != 0 {
				copy(dst, algebra.From(phi).On(w.budget).Eigenvalues())
				return nil
			}
		}
	}
	return nil
}
