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
	width, given := s.firstWidth(), 0
	if s.Start != nil {
		given = max(1, s.columns(s.Start))
		width = lanes(given + 1)
	}
	s.r, s.lagrangian = s.random(width, given, trace/float64(width)), s.newLagrangian(width)
	if s.Start != nil {
		s.addStart()
	}
	s.normalize(s.r)
}

func (s *run) addStart() {
	roots := make([]float64, s.places())
	for _, e := range s.Start.X {
		i, _ := s.ends(e)
		roots[i] = math.Sqrt(max(0, e.Value))
	}
	for i, place := range s.home {
		row := roots[place : place+1]
		if k, j := s.locate(int(place)); s.Start.Factor(k) != nil {
			row = s.Start.R[k].RawRowView(j)
		}
		dense.Axpy(1/s.scale[place], row, s.r.Row(i))
	}
	for k, o := range s.others {
		s.y[k] = s.Start.Y[o.index] * o.norm / s.unit
	}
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
	if s.rotate(max(1, s.above(negligible*min(shift, s.Tolerance)))); s.balance != nil {
		s.rebalance()
	}
	return s.point(shift)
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
