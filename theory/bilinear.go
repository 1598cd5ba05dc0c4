package theory

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/conepath/conepath/centralmap"
	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/algebra"
	"github.com/conepath/conepath/internal/linalg/dense"
)

// tableLimit is the largest dimension at which it is cheaper to tabulate a
// bilinear map than to evaluate it as the search goes. It is that of order 4.
const tableLimit = 20

// A bilinear is a symmetric bilinear map Q[u,v], known through Q[u,u] alone.
type bilinear struct {
	direction func(u []float64) (a, b algebra.Matrix)
	quadratic centralmap.Quadratic
	basis     []sample       // at the unit vectors eₖ
	table     []dense.Matrix // row j of table[k] is Q[eₖ,eⱼ]; nil beyond tableLimit
}

// A sample is a direction, with the svec of Q there.
type sample struct {
	a, b  algebra.Matrix
	value []float64
}

func newBilinear(dimension int, direction func([]float64) (a, b algebra.Matrix), quadratic centralmap.Quadratic) *bilinear {
	q := &bilinear{direction: direction, quadratic: quadratic}
	for k := range dimension {
		q.basis = append(q.basis, q.sample(direction(algebra.Identity(dimension).Column(k))))
	}
	if dimension > tableLimit {
		return q
	}
	for k, e := range q.basis {
		q.table = append(q.table, dense.New(dimension, len(e.value)))
		copy(q.table[k].Row(k), e.value)
		for j := range k {
			q.polarize(q.table[k].Row(j), e, q.basis[j])
			copy(q.table[j].Row(k), q.table[k].Row(j))
		}
	}
	q.trim(q.basis[0].a.Order() + 64)
	return q
}

// trim keeps only the given number of the table's columns, the largest. In a
// subspace of a few rows, the rest of Q's value is zero or nearly so, and to drop
// it can only lower the norm.
func (q *bilinear) trim(keep int) {
	weights := make([]float64, q.table[0].Cols)
	if len(weights) <= keep {
		return
	}
	for _, t := range q.table {
		for j := range t.Rows {
			for i, v := range t.Row(j) {
				weights[i] -= math.Abs(v)
			}
		}
	}
	if floats.HasNaN(weights) {
		return
	}
	columns := make([]int, len(weights))
	floats.Argsort(weights, columns)
	for k, t := range q.table {
		q.table[k] = dense.New(t.Rows, keep)
		for j := range t.Rows {
			for i, column := range columns[:keep] {
				q.table[k].Set(j, i, t.At(j, column))
			}
		}
	}
}

func (q *bilinear) sample(a, b algebra.Matrix) sample {
	return sample{a, b, cone.Svec(q.quadratic(a.Sym(), b.Sym()))}
}

// polarize sets dst to Q[u,v].
func (q *bilinear) polarize(dst []float64, u, v sample) {
	for i, sum := range q.sample(u.a.Plus(1, v.a), u.b.Plus(1, v.b)).value {
		dst[i] = (sum - u.value[i] - v.value[i]) / 2
	}
}

// section sets row j of dst to Q[u,eⱼ].
func (q *bilinear) section(dst dense.Matrix, u []float64) {
	if q.table != nil {
		clear(dst.Data)
		for k, t := range q.table {
			dense.Axpy(u[k], t.Data, dst.Data)
		}
		return
	}
	at := q.sample(q.direction(u))
	for j, e := range q.basis {
		q.polarize(dst.Row(j), at, e)
	}
}

// norm returns the largest ‖Q[u,v]‖ that it finds over unit vectors, and that v.
// By (22), the maximum is also that of ‖Q[u,u]‖. From several starts, it
// replaces u by the best v for it, which never loses.
func (q *bilinear) norm() (best float64, worst []float64) {
	const steps = 30
	starts, gain, width := 3, 1e-2, len(q.basis[0].value)
	if q.table != nil {
		starts, gain, width = 6, 1e-4, q.table[0].Cols
	}
	rng := rand.New(rand.NewPCG(1, 1))
	section := dense.New(len(q.basis), width)
	for range starts {
		u := randomUnit(rng, len(q.basis))
		for value, step := 0.0, 0; step < steps; step++ {
			q.section(section, u)
			next := topSingular(section, u)
			if !(next <= best) || worst == nil {
				best, worst = next, slices.Clone(u)
			}
			if math.IsNaN(next) {
				return next, worst
			}
			if next <= value*(1+gain) {
				break
			}
			value = next
		}
	}
	return best, worst
}

// topSingular moves the unit vector u towards the first left singular vector of
// m by the power method, and returns ‖mᵀu‖.
func topSingular(m dense.Matrix, u []float64) float64 {
	const steps = 8
	var serial dense.Engine
	image := make([]float64, m.Cols)
	if serial.Gemv(dense.Transposed, 1, m, u, 0, image); floats.Norm(image, 2) == 0 {
		return 0
	}
	for range steps {
		normalize(image)
		serial.Gemv(dense.Plain, 1, m, image, 0, u)
		normalize(u)
		serial.Gemv(dense.Transposed, 1, m, u, 0, image)
	}
	return floats.Norm(image, 2)
}
