package judge

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/definite"
	"github.com/conepath/conepath/internal/dense"
	"github.com/conepath/conepath/sdp"
)

const (
	// rayTolerance bounds the residuals of a certificate. It does not follow the
	// user's tolerance, since a loose one must not make a problem infeasible.
	rayTolerance = 1e-8
	// cancellation bounds them relative to the terms that they are sums of.
	cancellation = 1e-13
	// rounding bounds the error of a computed sum, relative to its terms.
	rounding = 0x1p-50
	// singular is the relative shift under which a semidefinite matrix factors.
	singular = 0x1p-44
)

// cutoffs are the relative sizes under which parts of a ray are tried as zero.
// An iterate is t·ray + O(1), so where the ray is zero the iterate is all error.
var cutoffs = [...]float64{0, 1e-13, 1e-10, 1e-7, 1e-4}

// Units says what is known about the scaling of a problem.
type Units bool

const (
	// Equilibrated data are of size 1, so a residual must be small in absolute
	// terms as well, whatever rounding there is in it.
	Equilibrated Units = true
	// Arbitrary data may be so large that rounding alone breaks that bound, and
	// are excused that much.
	Arbitrary Units = false
)

// allowance returns the residual that a sum of terms of the given size may have.
func (u Units) allowance(bound, terms float64) float64 {
	if u == Equilibrated {
		return bound - rounding*terms
	}
	return rayTolerance + 16*rounding*terms
}

// Purify returns a new certificate of status for the equilibrated problem p, if
// ray is one once its negligible parts are zero. It reads only y or only X.
func Purify(e *dense.Engine, p *sdp.Problem, status sdp.Status, ray sdp.Point) (sdp.Point, bool) {
	sizes := ray.Y
	if status == sdp.DualInfeasible {
		sizes = diagonal(ray.X)
	}
	var clean sdp.Point
	tried, top := -1, largest(sizes)
	for _, cutoff := range cutoffs {
		kept := slices.Clone(sizes)
		count := 0
		for i, v := range kept {
			if math.Abs(v) > cutoff*top {
				count++
			} else {
				kept[i] = 0
			}
		}
		if count == tried || e.Err() != nil {
			continue
		}
		if tried < 0 {
			clean = sdp.Point{X: p.Cone.Zero(), Y: make([]float64, len(p.A)), S: p.Cone.Zero()}
		}
		tried = count
		if status == sdp.DualInfeasible {
			clean.X.Copy(ray.X)
			keepRows(clean.X, kept)
		} else {
			clean.Y = kept
		}
		if Proves(e, p, status, clean, Equilibrated) {
			return clean, true
		}
	}
	return sdp.Point{}, false
}

// Proves reports whether ray is a certificate of status for p. It normalises ray
// in place, and for a ray y it sets S = −Aᵀy.
//
// If it is, a feasible point could meet the equations of p only by the
// cancellation of terms 1/cancellation times larger than their right-hand sides.
func Proves(e *dense.Engine, p *sdp.Problem, status sdp.Status, ray sdp.Point, units Units) bool {
	t := &definite.Tester{Engine: e}
	// The eigenvalues of a huge matrix are too rough for anyone to repeat the check.
	checkable := func(x *cone.Element) bool { return units == Arbitrary || epsilon*largest(diagonal(x)) <= rayTolerance }
	switch status {
	case sdp.PrimalInfeasible:
		return provesNoX(t, p, ray, units) && checkable(ray.S)
	case sdp.DualInfeasible:
		return provesNoY(t, p, ray.X, units) && checkable(ray.X)
	}
	return false
}

// limits returns the relative and the absolute bound on the residuals of a ray
// whose objective is a sum of terms of total size terms, over data of size up to
// data. It reports false if that sum, which is 1, is lost in its own rounding.
func limits(terms, data float64) (relative, absolute float64, ok bool) {
	return max(cancellation/terms, 4*rounding), rayTolerance / (1 + data), terms < 1/rayTolerance
}

// provesNoX tests bᵀy = 1 and −Aᵀy ⪰ 0.
func provesNoX(t *definite.Tester, p *sdp.Problem, ray sdp.Point, units Units) bool {
	gain := floats.Dot(p.B, ray.Y)
	if !(gain > 0) {
		return false
	}
	floats.Scale(1/gain, ray.Y)
	zero(ray.S)
	shifted := p.Cone.Zero() // the sizes of the terms of S, at first
	var terms, data float64
	for i, y := range ray.Y {
		if y == 0 {
			continue
		}
		terms, data = terms+math.Abs(p.B[i]*y), max(data, math.Abs(p.B[i]))
		p.A[i].AddTo(ray.S, -y)
		for _, a := range p.A[i] {
			shifted.Set(a.Block, a.Row, a.Col, shifted.At(a.Block, a.Row, a.Col)+math.Abs(a.Value*y))
		}
	}
	relative, absolute, ok := limits(terms, data)
	for k, b := range p.Cone {
		s, w, step := ray.S.Raw(k), shifted.Raw(k), diagonalStep(b)
		for i, size := range w {
			allowed := min(relative*size, units.allowance(absolute, size))
			switch {
			case math.Abs(s[i]) <= allowed/float64(b.Order) && (i%step != 0 || b.Kind == cone.Nonnegative):
				w[i] = 0
			case i%step == 0:
				w[i] = s[i] + allowed
			default:
				w[i] = s[i]
			}
		}
	}
	return ok && t.Holds(shifted)
}

// provesNoY tests C•X = −1, A(X) = 0 and X ⪰ 0.
func provesNoY(t *definite.Tester, p *sdp.Problem, x *cone.Element, units Units) bool {
	gain := -p.C.Dot(x)
	if !(gain > 0) {
		return false
	}
	x.Scale(1 / gain)
	_, reach, data := termsOf(p.C, x)
	relative, absolute, ok := limits(reach, data)
	shares := 0.0 // the squares of the residuals, each over its allowance
	for _, a := range p.A {
		terms, reach, _ := termsOf(a, x)
		residual, allowed := math.Abs(a.Dot(x)), units.allowance(absolute, terms)
		if !(residual <= min(relative*reach, allowed)) {
			return false
		}
		if units == Equilibrated && residual > 0 {
			shares += math.Pow(residual/allowed, 2)
		}
	}
	if !ok || shares > 1 {
		return false
	}
	shifted := x.Clone()
	scaleDiagonal(shifted, 1+singular)
	return t.Holds(shifted)
}

// termsOf returns the total size of the terms of a•x; the most that it could be
// for an x ⪰ 0 with the same diagonal; and the largest entry of a that counts.
func termsOf(a sdp.Matrix, x *cone.Element) (terms, reach, data float64) {
	for _, e := range a {
		bound := math.Sqrt(x.At(e.Block, e.Row, e.Row)) * math.Sqrt(x.At(e.Block, e.Col, e.Col))
		size := math.Abs(e.Value)
		if bound > 0 {
			data = max(data, size)
		}
		if e.Row != e.Col {
			size *= 2
		}
		terms += size * math.Abs(x.At(e.Block, e.Row, e.Col))
		reach += size * bound
	}
	return terms, reach, data
}
