package verify

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/conepath/conepath/internal/linalg/algebra"
)

// A Witness is the input at which a probe failed. Matrices are lists of rows.
type Witness struct {
	X [][]float64 `json:"x"`
	S [][]float64 `json:"s"`
	// A and B are directions for X and S, where the probe takes any.
	A [][]float64 `json:"a,omitempty"`
	B [][]float64 `json:"b,omitempty"`
	// P is a scaling, where the probe takes one.
	P [][]float64 `json:"p,omitempty"`
}

// A point is a witness in working form. A matrix that is absent has order 0.
type point struct{ x, s, a, b, p algebra.Matrix }

func (w point) order() int { return w.x.Order() }

// along returns the pair (X + tA, S + tB).
func (w point) along(t float64) point {
	return point{x: w.x.Plus(t, w.a), s: w.s.Plus(t, w.b)}
}

// times returns the pair (tX, tS).
func (w point) times(t float64) point { return point{x: w.x.Scale(t), s: w.s.Scale(t)} }

func (w point) isDiagonal() bool { return isDiagonal(w.x) && isDiagonal(w.s) }

// whereabouts returns a sentence on the size and conditioning of the pair.
func (w point) whereabouts() string {
	return fmt.Sprintf("The pair has order %d, X•S/n = %.2g, cond(X) = %.2g and cond(S) = %.2g.", w.order(), w.x.Dot(w.s)/float64(w.order()), conditionOf(w.x), conditionOf(w.s))
}

// scaled returns the pair (PXPᵀ, P⁻ᵀSP⁻¹).
func (w point) scaled() point {
	inverse, err := w.p.Inverse()
	if err != nil {
		inverse = w.p.Scale(math.NaN())
	}
	return point{x: w.p.Congruence(w.x), s: inverse.T().Congruence(w.s)}
}

func (w point) witness() *Witness {
	return &Witness{rows(w.x), rows(w.s), rows(w.a), rows(w.b), rows(w.p)}
}

func rows(a algebra.Matrix) [][]float64 {
	var list [][]float64
	for i := range a.Order() {
		list = append(list, a.T().Column(i))
	}
	return list
}

// point checks a witness that may have come from a file. It fills in zero
// directions and the identity scaling for what is absent.
func (w *Witness) point() (point, error) {
	if w == nil {
		return point{}, errors.New("verify: the finding has no witness")
	}
	n := len(w.X)
	if n < 1 || n > MaxOrder || len(w.S) != n {
		return point{}, fmt.Errorf("verify: the witness needs an X and an S of one order from 1 to %d", MaxOrder)
	}
	var err error
	matrix := func(name string, list [][]float64, absent algebra.Matrix) algebra.Matrix {
		if list == nil {
			return absent
		}
		if len(list) != n || slices.ContainsFunc(list, func(row []float64) bool { return len(row) != n }) {
			err = fmt.Errorf("verify: %s of the witness is not a square matrix of order %d", name, n)
			return absent
		}
		a := algebra.Generate(n, func(i, j int) float64 { return list[i][j] })
		if !a.Finite() || name != "P" && !a.IsSymmetric() {
			err = fmt.Errorf("verify: %s of the witness is not finite and symmetric", name)
		}
		return a
	}
	unit := algebra.Identity(n)
	zero := unit.Scale(0)
	p := point{matrix("X", w.X, unit), matrix("S", w.S, unit), matrix("A", w.A, zero), matrix("B", w.B, zero), matrix("P", w.P, unit)}
	const rounding = 1e-12
	for _, a := range []algebra.Matrix{p.x, p.s} {
		if err == nil && a.Eigenvalues()[0] < -rounding*a.Norm() {
			err = errors.New("verify: X and S of the witness must be positive semidefinite")
		}
	}
	return p, err
}

// rounded keeps the given number of digits of each entry, so that a witness is
// easy to read and to type.
func rounded(a algebra.Matrix, digits int) algebra.Matrix {
	return algebra.Generate(a.Order(), func(i, j int) float64 {
		v, _ := strconv.ParseFloat(strconv.FormatFloat(a.At(i, j), 'g', digits, 64), 64)
		return v
	})
}
