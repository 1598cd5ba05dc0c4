package lowrank

import (
	"math"
	"sort"

	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/linalg/sparse"
	"github.com/conepath/conepath/sdp"
)

// Starts reports whether a valid point can be the start: its PSD blocks have factors, and none
// has more columns than an optimum needs.
func (f *Form) Starts(point *sdp.FactoredPoint) bool {
	return f.columns(point) <= f.enough()
}

func (f *Form) columns(point *sdp.FactoredPoint) (most int) {
	for k, b := range f.p.Cone {
		if r := point.Factor(k); r != nil {
			most = max(most, r.RawMatrix().Cols)
		} else if b.Kind == cone.PSD {
			return math.MaxInt
		}
	}
	return most
}

// begin sets the first R: noise, or the start with a trace of noise, from which its rank can grow.
func (s *run) begin() {
	const trace = 1e-10
	s.lagrangian = s.newLagrangian()
	if s.Start == nil {
		s.r = dense.Matrix{Rows: len(s.home)}
		s.widen(s.firstWidth(), 1)
		return
	}
	s.load(s.Start, max(1, s.columns(s.Start)))
	s.widen(lanes(s.r.Cols+1), trace)
	for k, o := range s.others {
		s.y[k] = s.Start.Y[o.index] * o.norm / s.unit
	}
}

// locate returns the block of a place, and its row there.
func (f *Form) locate(place int) (block, row int) {
	block = sort.SearchInts(f.first, place+1) - 1
	return block, place - f.first[block]
}

// load sets R from a point whose factors have at most so many columns.
func (s *run) load(point *sdp.FactoredPoint, width int) {
	roots := make([]float64, s.places())
	for _, e := range point.X {
		i, _ := s.ends(e)
		roots[i] = math.Sqrt(max(0, e.Value))
	}
	s.r = s.reserve(width)
	for i, place := range s.home {
		row := roots[place : place+1]
		if k, j := s.locate(int(place)); point.Factor(k) != nil {
			row = point.R[k].RawRowView(j)
		}
		dense.Axpy(1/s.scale[place], row, s.r.Row(i))
	}
}

// answer cuts R to its rank, and gives it away to a point with the shift that the tolerance allows.
func (s *run) answer() (point sdp.FactoredPoint, upper float64) {
	const negligible = 1e-4
	shift := shiftShare * float64(min(1+s.refusals, 3)) * s.allowance()
	s.rotate(max(1, s.above(negligible*min(shift, s.Tolerance))))
	upper = s.polish()
	return s.point(s.r.Data, shift), upper
}

// snapshot returns the present point, with the shift that the estimate asks for.
func (s *run) snapshot() sdp.FactoredPoint {
	return s.point(append(make([]float64, 0, s.places()*s.r.Cols), s.r.Data...), s.deficit)
}

// point returns the point in the user's terms, with the λ lowered by shift. Its factors take over
// data, which holds R and has room for a row at every place.
func (s *run) point(data []float64, shift float64) sdp.FactoredPoint {
	point := sdp.FactoredPoint{R: make([]*mat.Dense, len(s.p.Cone)), Y: s.multipliers(shift)}
	r, spare := dense.Packed(s.places(), s.r.Cols, data), make([]float64, s.r.Cols)
	clear(r.Data[len(data):])
	bound := append(make([]int32, 0, r.Rows), s.home...) // where the row now at each place belongs
	for len(bound) < r.Rows {
		bound = append(bound, none)
	}
	for i := range bound {
		for to := bound[i]; to != none && int(to) != i; to = bound[i] {
			copy(spare, r.Row(i))
			copy(r.Row(i), r.Row(int(to)))
			copy(r.Row(int(to)), spare)
			bound[i], bound[to] = bound[to], to
		}
	}
	for i, scale := range s.scale {
		dense.Scale(scale, r.Row(i))
	}
	for k := range s.others {
		if used, value := s.slack(k); used.place != none {
			r.Set(used.place, 0, math.Sqrt(value))
		}
	}
	for k, b := range s.p.Cone {
		rows := r.View(s.first[k], 0, b.Order, r.Cols)
		if b.Kind == cone.PSD {
			point.R[k] = rows.Dense()
			continue
		}
		for i := range b.Order {
			point.X = append(point.X, sdp.Entry{Block: k, Row: i, Col: i, Value: dense.Dot(rows.Row(i), rows.Row(i))})
		}
	}
	for k, b := range s.p.Cone {
		if r := point.R[k]; r != nil && b.Order < s.r.Cols { // R = LQ, and L is square
			var lq mat.LQ
			lq.Factorize(r)
			lq.LTo(r)
			point.R[k] = mat.DenseCopyOf(r.Slice(0, b.Order, 0, b.Order))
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
		y[s.balance.index] = -s.unit * s.steepness() / s.balance.norm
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
