package sdp

import (
	"math"
	"math/big"
	"slices"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/definite"
	"github.com/conepath/conepath/internal/linalg/dimacs"
	"github.com/conepath/conepath/internal/linalg/wide"
)

// guardBits are carried in a sum beyond those of its terms.
const guardBits = 64

// A wideSum adds up products at one precision.
type wideSum struct {
	bits uint
	term big.Float
}

// newWideSum returns the sums that lose nothing of point.
func newWideSum(point WidePoint) *wideSum {
	bits := uint(wide.DoubleDouble)
	for _, values := range slices.Concat(point.X, point.S, [][]*big.Float{point.Y}) {
		for _, v := range values {
			bits = max(bits, v.MinPrec())
		}
	}
	s := &wideSum{bits: bits + guardBits}
	s.term.SetPrec(s.bits)
	return s
}

func (s *wideSum) zero() *big.Float { return new(big.Float).SetPrec(s.bits) }

// add adds a·x to sum.
func (s *wideSum) add(sum *big.Float, a *big.Rat, x *big.Float) {
	sum.Add(sum, s.term.Mul(s.term.SetRat(a), x))
}

// dot returns a•x.
func (s *wideSum) dot(c cone.Cone, a RationalMatrix, x [][]*big.Float) *big.Float {
	sum := s.zero()
	for _, e := range a {
		if s.add(sum, e.Value, x[e.Block][c[e.Block].Index(e.Row, e.Col)]); e.Row != e.Col {
			sum.Add(sum, &s.term)
		}
	}
	return sum
}

func rounded(v *big.Float) float64 {
	f, _ := v.Float64()
	return f
}

// Objectives returns C•X and bᵀy, for a finite point of the shape of p.
func (p *RationalProblem) Objectives(point WidePoint) (primal, dual *big.Float) {
	s := newWideSum(point)
	dual = s.zero()
	for i, b := range p.B {
		s.add(dual, b, point.Y[i])
	}
	return s.dot(p.Cone, p.C, point.X), dual
}

// Errors is [Problem.Errors] in all the digits of a finite point of the shape of p. An error
// of the cone that float64 cannot see is bounded from above, within a factor of two.
func (p *RationalProblem) Errors(point WidePoint) Errors {
	s, minusOne := newWideSum(point), big.NewFloat(-1)
	primal, dual := p.Objectives(point)
	m := dimacs.Measures{Primal: rounded(primal), Dual: rounded(dual)}
	residual := make([][]*big.Float, len(p.Cone))
	product := s.zero()
	for k, slack := range point.S {
		residual[k] = slices.Clone(slack)
		for t, v := range slack {
			if s.term.Mul(v, point.X[k][t]); p.Cone[k].Kind == cone.Hermitian {
				s.term.SetMantExp(&s.term, -1)
			}
			product.Add(product, &s.term)
		}
	}
	addTo := func(a RationalMatrix, factor *big.Float) {
		for _, e := range a {
			b, r := p.Cone[e.Block], residual[e.Block]
			sum := s.zero().Set(r[b.Index(e.Row, e.Col)])
			s.add(sum, e.Value, factor)
			r[b.Index(e.Row, e.Col)], r[b.Index(e.Col, e.Row)] = sum, sum
			if i, j, sign := cone.Twin(e.Row, e.Col); b.Kind == cone.Hermitian {
				twin := s.zero().Mul(sum, big.NewFloat(sign))
				r[b.Index(i, j)], r[b.Index(j, i)] = twin, twin
			}
		}
	}
	addTo(p.C, minusOne)
	for i, a := range p.A {
		addTo(a, point.Y[i])
		r := s.dot(p.Cone, a, point.X)
		s.add(r, p.B[i], minusOne)
		m.PrimalResidual = math.Hypot(m.PrimalResidual, rounded(r))
	}
	for k, r := range residual {
		norm := 0.0
		for _, v := range r {
			norm = math.Hypot(norm, rounded(v))
		}
		if p.Cone[k].Kind == cone.Hermitian {
			norm /= math.Sqrt2
		}
		m.DualResidual += norm
	}
	m.Product = rounded(product)
	q := p.Rounded()
	errs := m.Errors(largest(q.B), q.C.largest())
	errs[4] = rounded(primal.Sub(primal, dual)) / m.Size()
	errs[1] = definite.WideDeficit(p.Cone, point.X, wide.Precision(s.bits)) / (1 + largest(q.B))
	errs[3] = definite.WideDualDeficit(p.Cone, point.S, wide.Precision(s.bits)) / (1 + q.C.largest())
	return errs
}
