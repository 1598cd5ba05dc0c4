package presolve

import (
	"math"
	"slices"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/sdp"
)

// A scaling multiplies the data by powers of two, and holds their exponents. With
// D = diag(2^cone), the scaled problem has
//
//	Aᵢ' = 2^rowᵢ·DAᵢD    bᵢ' = 2^(rowᵢ+b)·bᵢ    C' = 2^c·DCD
//	X' = 2^b·D⁻¹XD⁻¹     yᵢ' = 2^(c−rowᵢ)·yᵢ    S' = 2^c·DSD
//
// A nil slice stands for zeros.
type scaling struct {
	row, cone []int
	b, c      int
}

func at(exponents []int, i int) int {
	if exponents == nil {
		return 0
	}
	return exponents[i]
}

func (s *scaling) movesCone() bool { return s.cone != nil || s.b != 0 || s.c != 0 }

// problem returns the scaled p, and reports whether every number kept its digits.
func (s *scaling) problem(p *sdp.Problem) (*sdp.Problem, bool) {
	rows, exact := number(p.Cone), true
	scale := func(v float64, exponent int) float64 {
		scaled := math.Ldexp(v, exponent)
		size := math.Abs(scaled)
		exact = exact && (v == 0 || size > 0x1p-1000 && size < 0x1p1000)
		return scaled
	}
	matrix := func(a sdp.Matrix, exponent int) sdp.Matrix {
		if exponent == 0 && s.cone == nil {
			return a
		}
		a = slices.Clone(a)
		for t, e := range a {
			i, j := rows.units(p.Cone, e.Block, e.Row, e.Col)
			a[t].Value = scale(e.Value, exponent+at(s.cone, i)+at(s.cone, j))
		}
		return a
	}
	q := &sdp.Problem{Cone: p.Cone, C: matrix(p.C, s.c), A: make([]sdp.Matrix, len(p.A)), B: make([]float64, len(p.A))}
	for i, a := range p.A {
		q.A[i], q.B[i] = matrix(a, at(s.row, i)), scale(p.B[i], at(s.row, i)+s.b)
	}
	return q, exact
}

func (s *scaling) forward(_ *dense.Engine, start sdp.Point) sdp.Point { return s.move(start, +1) }

func (s *scaling) back(_ *dense.Engine, point sdp.Point, _ float64) (sdp.Point, bool) {
	return s.move(point, -1), true
}

// move scales point in place if sign is +1, and unscales it if sign is −1.
func (s *scaling) move(point sdp.Point, sign int) sdp.Point {
	for i, v := range point.Y {
		point.Y[i] = math.Ldexp(v, sign*(s.c-at(s.row, i)))
	}
	s.congruence(point.X, sign*s.b, -sign)
	s.congruence(point.S, sign*s.c, sign)
	return point
}

// congruence sets x = 2^exponent·D^power x D^power.
func (s *scaling) congruence(x *cone.Element, exponent, power int) {
	if x == nil || s.cone == nil && exponent == 0 {
		return
	}
	if s.cone == nil {
		x.Scale(math.Ldexp(1, exponent))
		return
	}
	all := make([]float64, len(s.cone))
	for j, e := range s.cone {
		all[j] = math.Ldexp(1, power*e)
	}
	rows := number(x.Cone())
	for k, b := range x.Cone() {
		d := all[rows[k]:]
		for i := range b.Order {
			factor := math.Ldexp(d[i], exponent)
			row, first := x.Row(k, i)
			for j := range row {
				if whole(b.Kind) {
					u, v := rows.units(x.Cone(), k, i, first+j)
					row[j] *= math.Ldexp(all[u], exponent) * all[v]
				} else {
					row[j] *= factor * d[first+j]
				}
			}
		}
	}
}
