package sdp

import (
	"math"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/definite"
	"github.com/conepath/conepath/internal/linalg/dense"
)

const (
	// cancellation bounds the residuals of a certificate, relative to the terms that
	// they are sums of.
	cancellation = 1e-13
	// sumRounding bounds the error of a computed sum, relative to its terms.
	sumRounding = 0x1p-48
	// leastGain is the share of its own terms below which a ray's objective is noise.
	leastGain = 1e-8
	// singular is the relative shift under which a semidefinite matrix factors.
	singular = 0x1p-44
)

// CertificateError returns how far ray is from proving an infeasible status, or
// NaN for any other status. It is the larger of
//
//	‖Aᵀy + S‖ and −λmin S, over bᵀy,     for [PrimalInfeasible]
//	‖A(X)‖₂ and −λmin X, over −C•X,      for [DualInfeasible]
//
// and +Inf if the divisor is not positive.
//
// A feasible problem with large solutions has rays that make these small. So the
// error is at least 1 unless each violation is also within 1e-13 of the terms that
// it is the sum of, which no change of units affects. Every method and
// conepath.Solve put a ray to this test before they report it.
func (p *Problem) CertificateError(status Status, ray Point) float64 {
	primal, dual := p.Objectives(ray)
	t := &definite.Tester{Engine: new(dense.Engine)}
	switch {
	case status != PrimalInfeasible && status != DualInfeasible:
		return math.NaN()
	case status == PrimalInfeasible && dual > 0:
		residual := p.dualResidual(ray, 0, 1)
		if !p.excludesX(t, ray.Y, dual) {
			return max(1, residual/dual)
		}
		return max(residual, t.DualDeficit(ray.S)) / dual
	case status == DualInfeasible && primal < 0:
		residual := p.primalResidual(ray, 0)
		if !p.excludesY(t, ray.X, -primal) {
			return max(1, residual/-primal)
		}
		return max(residual, t.Deficit(ray.X)) / -primal
	}
	return math.Inf(1)
}

// allowance returns the relative violation that a ray may have, if its objective is
// gain and a sum of terms of the given total size. It reports whether gain counts.
func allowance(gain, terms float64) (float64, bool) {
	return max(cancellation*gain/terms, sumRounding), gain > leastGain*terms
}

// excludesX tests −Aᵀy ⪰ 0, for a y with bᵀy = gain.
func (p *Problem) excludesX(t *definite.Tester, y []float64, gain float64) bool {
	s, sizes, terms := p.Cone.Zero(), p.Cone.Zero(), 0.0
	for i, a := range p.A {
		terms += math.Abs(p.B[i] * y[i])
		a.AddTo(s, -y[i])
		for _, e := range a {
			sizes.Set(e.Block, e.Row, e.Col, sizes.At(e.Block, e.Row, e.Col)+math.Abs(e.Value*y[i]))
		}
	}
	allowed, ok := allowance(gain, terms)
	for k, b := range p.Cone {
		for i := range b.Order {
			row, first := s.Row(k, i)
			size, _ := sizes.Row(k, i)
			for j, v := range row {
				switch slack := allowed * math.Abs(size[j]); {
				case first+j == i && definite.Signed(b, i):
					row[j] += slack
				case first+j == i:
					row[j] = math.Copysign(max(0, math.Abs(v)-slack), v)
				case math.Abs(v) <= slack/float64(b.Order):
					row[j] = 0
				}
			}
		}
	}
	return ok && definite.Stray(s) == 0 && t.Holds(s)
}

// excludesY tests A(X) = 0 and X ⪰ 0, for an X with C•X = −gain.
func (p *Problem) excludesY(t *definite.Tester, x *cone.Element, gain float64) bool {
	allowed, ok := allowance(gain, p.C.reach(x))
	for _, a := range p.A {
		ok = ok && math.Abs(a.Dot(x)) <= allowed*a.reach(x)
	}
	if !ok {
		return false
	}
	shifted := x.Clone()
	definite.ScaleSigned(shifted, 1+singular)
	return t.Holds(shifted)
}

// reach returns the most that a•x could be, for an x ⪰ 0 with the same sizes of rows.
func (a Matrix) reach(x *cone.Element) float64 {
	sum := 0.0
	for _, e := range a {
		term := math.Abs(e.Value) * math.Sqrt(definite.Size(x, e.Block, e.Row)) * math.Sqrt(definite.Size(x, e.Block, e.Col))
		if sum += term; e.Row != e.Col {
			sum += term
		}
	}
	return sum
}
