package lowrank

import (
	"math"
	"sort"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/linalg/sparse"
	"github.com/conepath/conepath/sdp"
)

// begin sets the first R: the user's, with a little noise, or noise alone.
func (s *run) begin() {
	width := s.firstWidth()
	s.r = s.random(width, 0, 1/float64(width))
	s.normalize(s.r)
	s.lagrangian = s.newLagrangian(width)
}

// locate returns the block of a place, and its row there.
func (f *Form) locate(place int) (block, row int) {
	block = sort.SearchInts(f.first, place+1) - 1
	return block, place - f.first[block]
}

// answer cuts R to its rank, and returns its point with the shift that the tolerance allows.
func (s *run) answer() sdp.FactoredPoint {
	const negligible = 1e-4
	shift := shiftShare * s.allowance()
	s.rotate(max(1, s.above(negligible*min(shift, s.Tolerance))))
	s.constrainAfterCut()
	return s.point(shift)
}

func (s *run) constrainAfterCut() {
	if s.balance != nil {
		s.constrain(s.r)
		_, force := s.imbalance()
		copy(s.mu, force)
		s.rebalance()
	}
}

// rebalance moves R to Rᵀa = 0 by Newton's method. The least change of row i is −aᵢ(I − rᵢrᵢᵀ)u, with
// Σ aᵢ²(I − rᵢrᵢᵀ)u = v. Where a sphere has several rows that only converges linearly.
func (s *run) rebalance() {
	const steps, ridge = 3, 1e-10
	a, width := s.vectors.Row(len(s.factored)), s.r.Cols
	weighted, system, u := dense.New(s.r.Rows, width), dense.New(width, width), make([]float64, width)
	for range steps {
		for i, ai := range a {
			floats.ScaleTo(weighted.Row(i), ai, s.r.Row(i))
		}
		s.e.Syrk(dense.Transposed, -1, weighted, 0, system)
		if system.AddToDiagonal(1 + ridge); s.e.Cholesky(system) != nil {
			return
		}
		s.e.Gemv(dense.Transposed, 1, s.r, a, 0, u)
		s.e.SolveLower(dense.Plain, system, u)
		s.e.SolveLower(dense.Transposed, system, u)
		for i, ai := range a {
			dense.Axpby(-ai, u, 1+ai*dense.Dot(u, s.r.Row(i)), s.r.Row(i))
		}
		s.normalize(s.r)
	}
}

// point returns the point in the user's terms, with the λ lowered by shift.
func (s *run) point(shift float64) sdp.FactoredPoint {
	point := sdp.FactoredPoint{R: make([]*mat.Dense, len(s.p.Cone)), Y: s.multipliers(shift)}
	for k, b := range s.p.Cone {
		if b.Kind == cone.PSD {
			point.R[k] = dense.New(b.Order, s.r.Cols).Dense()
		}
	}
	put := func(place int, scale float64, row []float64) {
		if k, i := s.locate(place); point.R[k] != nil {
			dense.Axpy(scale, row, point.R[k].RawRowView(i))
		} else {
			point.X = append(point.X, sdp.Entry{Block: k, Row: i, Col: i, Value: scale * scale * dense.Dot(row, row)})
		}
	}
	for i, place := range s.home {
		put(int(place), s.scale[place], s.r.Row(i))
	}
	for k := range s.others {
		if used, value := s.slack(k); used.place != none {
			put(used.place, math.Sqrt(value), []float64{1})
		}
	}
	point.S = s.dualSlack(point.Y)
	return point
}

// multipliers returns the user's y.
func (s *run) multipliers(shift float64) []float64 {
	y := make([]float64, len(s.p.A))
	for k, o := range s.others {
		y[o.index] = s.unit * s.w[k] / o.norm
	}
	if s.balance != nil {
		y[s.balance.index] = -s.unit * s.steepness(shift) / s.balance.norm
	}
	// A sphere may have entries in places that earlier ones fix, which these make up for.
	for g := len(s.spheres) - 1; g >= 0; g-- {
		k := s.spheres[g].index
		y[k] += s.unit * (s.lambda[g] - shift) / s.spheres[g].side
		for _, e := range s.p.A[k] {
			if i, _ := s.ends(e); e.Value != 0 && int(s.owner[i]) != g {
				fixer := s.spheres[s.owner[i]]
				y[fixer.index] -= y[k] * s.scaled(e) / fixer.side
			}
		}
	}
	return y
}

// steepness returns the T for which S + T·aaᵀ is nearly as definite as S is beside a. With SR = −aμᵀ,
// what is missing is μᵀ(RᵀR)⁻¹μ/T on the span of R. No finite T need make it zero, and one that is
// too large drowns the shift in rounding.
func (s *run) steepness(shift float64) float64 {
	const margin = 100
	reach := 0.0
	for j, mu := range s.mu {
		column := 0.0
		for i := range s.r.Rows {
			column += s.r.At(i, j) * s.r.At(i, j)
		}
		reach += mu * mu / column
	}
	shift = max(shift, dense.Epsilon)
	return min(max(margin*reach/shift, margin/math.Sqrt(shift)), shift/(margin*dense.Epsilon))
}

// dualSlack returns C − Aᵀy.
func (f *Form) dualSlack(y []float64) sdp.Matrix {
	count := 0
	terms := sparse.Group(f.places(), func(emit func(int32, link)) {
		add := func(a sdp.Matrix, weight float64) {
			for _, e := range a {
				i, j := f.ends(e)
				emit(int32(min(i, j)), link{place: int32(max(i, j)), value: weight * e.Value})
			}
			count += len(a)
		}
		count = 0
		add(f.p.C, 1)
		for k, a := range f.p.A {
			add(a, -y[k])
		}
	})
	slack, at := make(sdp.Matrix, 0, count), make([]int, f.places()) // one past where each column was last put
	for k, first := range f.first[:len(f.p.Cone)] {
		for i := first; i < f.first[k+1]; i++ {
			start := len(slack)
			for _, t := range terms.At(int32(i)) {
				if at[t.place] <= start {
					slack = append(slack, sdp.Entry{Block: k, Row: i - first, Col: int(t.place) - first})
					at[t.place] = len(slack)
				}
				slack[at[t.place]-1].Value += t.value
			}
		}
	}
	return slack
}
