package sdp

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/definite"
	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/linalg/dimacs"
)

// Objectives returns C•X and bᵀy.
func (p *Problem) Objectives(point Point) (primal, dual float64) {
	return p.C.Dot(point.X), floats.Dot(p.B, point.Y)
}

// Errors returns the six DIMACS errors of point, computed from the data of p
// and nothing else. The point must have the shape of p.
func (p *Problem) Errors(point Point) Errors {
	errs := p.InteriorErrors(point)
	t := definite.Tester{Engine: dense.Borrow()}
	defer t.Engine.Release()
	errs[1], errs[3] = t.Deficit(point.X)/(1+largest(p.B)), t.DualDeficit(point.S)/(1+p.C.largest())
	return errs
}

// InteriorErrors is [Problem.Errors] for a point whose X and S are known to lie
// in the cone. It factors nothing, and takes time linear in the sizes of the
// data and the point.
func (p *Problem) InteriorErrors(point Point) Errors {
	primal, dual := p.Objectives(point)
	unit := 1 + p.C.largest() // keeps the squares in range
	return dimacs.Measures{
		PrimalResidual: p.primalResidual(point, 1), DualResidual: unit * p.dualResidual(point, 1, unit),
		Primal: primal, Dual: dual, Product: point.X.Dot(point.S),
	}.Errors(largest(p.B), p.C.largest())
}

func largest(v []float64) float64 { return floats.Norm(v, math.Inf(1)) }

func (a Matrix) largest() float64 {
	size := 0.0
	for _, e := range a {
		size = max(size, math.Abs(e.Value))
	}
	return size
}

// primalResidual returns ‖A(X) − τb‖₂.
func (p *Problem) primalResidual(point Point, tau float64) float64 {
	residual := make([]float64, len(p.A))
	for i, a := range p.A {
		residual[i] = a.Dot(point.X) - tau*p.B[i]
	}
	return floats.Norm(residual, 2)
}

// leastWindow is the least number of entries of a dual residual held at once.
const leastWindow = 1 << 14

// dualResidual returns ‖Aᵀy + S − τC‖/unit. The residual is as large as S, so it
// is formed a window at a time. A window costs a pass over the data, and is a
// few times their size, which keeps the whole linear.
func (p *Problem) dualResidual(point Point, tau, unit float64) float64 {
	w := window{cone: p.Cone, offset: make([]int, len(p.Cone)+1)}
	for k := range p.Cone {
		w.offset[k+1] = w.offset[k] + len(point.S.Raw(k))
	}
	total, entries := w.offset[len(p.Cone)], len(p.C)
	for _, a := range p.A {
		entries += len(a)
	}
	w.data = make([]float64, min(total, max(leastWindow, 4*entries)))

	norm, squares, k := 0.0, 0.0, 0
	for ; w.start < total; w.start += len(w.data) {
		clear(w.data)
		for i, a := range p.A {
			w.add(a, point.Y[i])
		}
		w.add(p.C, -tau)
		for end := w.start + len(w.data); k < len(p.Cone); k++ {
			from, to := max(w.start, w.offset[k]), min(end, w.offset[k+1])
			squares += squaresOfSum(w.data[from-w.start:to-w.start], point.S.Raw(k)[from-w.offset[k]:], 1/unit)
			if to < w.offset[k+1] {
				break
			}
			if p.Cone[k].Kind == cone.Hermitian {
				squares /= 2
			}
			norm, squares = norm+math.Sqrt(squares), 0
		}
	}
	return norm
}

// squaresOfSum returns ‖α(u + v)‖², over the length of u.
func squaresOfSum(u, v []float64, alpha float64) float64 {
	sum := 0.0
	for i, vi := range v[:len(u)] {
		r := alpha * (u[i] + vi)
		sum += r * r
	}
	return sum
}

// A window is a stretch of the storage of an element, its blocks end to end.
type window struct {
	cone   cone.Cone
	offset []int // where each block starts
	start  int
	data   []float64
}

// add adds the part of αa that falls in the window.
func (w *window) add(a Matrix, alpha float64) {
	for _, e := range a {
		base, b := w.offset[e.Block]-w.start, w.cone[e.Block]
		if b.Kind == cone.Hermitian {
			i, j, sign := cone.Twin(e.Row, e.Col)
			w.addAt(base, b, i, j, sign*alpha*e.Value)
		}
		w.addAt(base, b, e.Row, e.Col, alpha*e.Value)
	}
}

// addAt adds v to entry (i, j) and its mirror image, in a block that starts at base.
func (w *window) addAt(base int, b cone.Block, i, j int, v float64) {
	if at := base + b.Index(i, j); uint(at) < uint(len(w.data)) {
		w.data[at] += v
	}
	if i == j {
		return
	}
	if at := base + b.Index(j, i); uint(at) < uint(len(w.data)) {
		w.data[at] += v
	}
}
