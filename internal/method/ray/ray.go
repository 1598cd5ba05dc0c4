// Package ray turns a diverging iterate into a certificate of infeasibility.
package ray

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/definite"
	"github.com/conepath/conepath/sdp"
)

const (
	// tolerance bounds the error of a certificate. It does not follow the user's
	// tolerance, since a loose one must not make a problem infeasible.
	tolerance = 1e-8
	// rounding bounds the error of a computed sum, relative to its terms.
	rounding = 0x1p-50
)

// cutoffs are the relative sizes under which parts of a ray are tried as zero.
// An iterate is t·ray + O(1), so where the ray is zero the iterate is all error.
var cutoffs = [...]float64{0, 1e-13, 1e-10, 1e-7, 1e-4}

// Purify returns a new certificate of status for p, if ray is one once its negligible
// parts are zero. It reads only y or only X.
func Purify(p *sdp.Problem, status sdp.Status, ray sdp.Point) (sdp.Point, bool) {
	sizes := ray.Y
	if status == sdp.DualInfeasible {
		sizes = Diagonal(ray.X)
	}
	clean := sdp.Point{X: p.Cone.Zero(), Y: make([]float64, len(p.A)), S: p.Cone.Zero()}
	tried, top := -1, floats.Norm(sizes, math.Inf(1))
	for _, cutoff := range cutoffs {
		kept, count := slices.Clone(sizes), 0
		for i, v := range kept {
			if math.Abs(v) > cutoff*top {
				count++
			} else {
				kept[i] = 0
			}
		}
		if count == tried {
			continue
		}
		if tried = count; status == sdp.DualInfeasible {
			clean.X.Copy(ray.X)
			keepRows(clean.X, kept)
		} else {
			clean.Y = kept
		}
		if Normalize(p, status, clean) && Proves(p, status, clean) {
			return clean, true
		}
	}
	return sdp.Point{}, false
}

// Normalize scales ray in place to bᵀy = 1, with S = −Aᵀy, or to C•X = −1. It reports
// false if the objective has the other sign.
func Normalize(p *sdp.Problem, status sdp.Status, ray sdp.Point) bool {
	primal, dual := p.Objectives(ray)
	if status == sdp.DualInfeasible {
		ray.X.Scale(-1 / primal)
		return primal < 0
	}
	floats.Scale(1/dual, ray.Y)
	for k := range p.Cone {
		clear(ray.S.Raw(k))
	}
	for i, a := range p.A {
		a.AddTo(ray.S, -ray.Y[i])
	}
	definite.ClearFree(ray.S)
	return dual > 0
}

// Proves reports whether a normalised ray is a certificate of status for p. Large data
// are excused the error that rounding alone leaves.
func Proves(p *sdp.Problem, status sdp.Status, ray sdp.Point) bool {
	err := p.CertificateError(status, ray)
	return err < 1 && err <= tolerance+16*rounding*largestTerm(p, ray)
}

// Tight reports whether a certificate misses by no more than the rounding of its terms.
func Tight(p *sdp.Problem, status sdp.Status, ray sdp.Point) bool {
	return p.CertificateError(status, ray) <= 4*rounding*largestTerm(p, ray)
}

// Checkable reports whether a normalised ray of an equilibrated problem is small enough
// for anyone to repeat its test. The residuals of a huge one are mere rounding.
func Checkable(p *sdp.Problem, ray sdp.Point) bool {
	return rounding*max(largestTerm(p, ray), floats.Norm(Diagonal(ray.X), math.Inf(1))/8) <= tolerance
}

// largestTerm returns the size of the sums in A(X) and Aᵀy, before they cancel.
func largestTerm(p *sdp.Problem, ray sdp.Point) (size float64) {
	for i, a := range p.A {
		size = max(size, Terms(a, ray.X))
		for _, e := range a {
			size = max(size, math.Abs(e.Value*ray.Y[i]))
		}
	}
	return size
}

// Terms returns the total size of the terms of a•x.
func Terms(a sdp.Matrix, x *cone.Element) (terms float64) {
	for _, e := range a {
		term := math.Abs(e.Value * x.At(e.Block, e.Row, e.Col))
		if terms += term; e.Row != e.Col {
			terms += term
		}
	}
	return terms
}

// Reach returns the most that a•x could be, for an x ⪰ 0 with the same diagonal.
func Reach(a sdp.Matrix, x *cone.Element) (sum float64) {
	for _, e := range a {
		term := math.Abs(e.Value) * math.Sqrt(x.At(e.Block, e.Row, e.Row)) * math.Sqrt(x.At(e.Block, e.Col, e.Col))
		if sum += term; e.Row != e.Col {
			sum += term
		}
	}
	return sum
}

// Result returns the result of a run that ends on a certificate.
func Result(status sdp.Status, certificate sdp.Point) sdp.Result {
	message, nan := "a ray proves that the matrix inequality has no solution", math.NaN()
	if status == sdp.PrimalInfeasible {
		message = "a ray proves that no positive semidefinite matrix meets the equations"
	}
	return sdp.Result{
		Status: status, Message: message, Point: certificate,
		PrimalObjective: nan, DualObjective: nan, Errors: sdp.Errors{nan, nan, nan, nan, nan, nan},
	}
}

// Diagonal returns the diagonals of the blocks of x, end to end. An entry that may have either
// sign gives way to its [definite.Size].
func Diagonal(x *cone.Element) []float64 { return definite.Sizes(nil, x) }

// keepRows clears each row and column of x for which keep is zero.
func keepRows(x *cone.Element, keep []float64) {
	for k, b := range x.Cone() {
		if b.Kind == cone.Rotated && (keep[0] == 0 || keep[1] == 0) {
			clear(x.Raw(k)[2:])
		}
		for i := range b.Order {
			row, first := x.Row(k, i)
			for j := range row {
				if keep[i] == 0 || keep[first+j] == 0 {
					row[j] = 0
				}
			}
		}
		keep = keep[b.Order:]
	}
}
