package lowrank

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/linalg/gram"
	"github.com/conepath/conepath/internal/linalg/random"
)

// An equations is the system that a feasible R solves: the spheres, the other constraints whose
// slacks are zero, and each entry of a balance's v.
type equations struct {
	*run
	tight    []int         // those other constraints
	jacobian []gram.Vector // J, with a column for each entry of R
	gram     *gram.Matrix  // JJᵀ
}

// polish takes R onto the other constraints by Newton's method, as far as that helps. It returns an
// upper bound on the optimum, or +Inf. RRᵀ is singular, so no small change of X need be feasible; but by
// Kantorovich's theorem a feasible R lies within 2β‖residual‖ if β²L‖residual‖ ≤ ½, where β bounds the
// inverse of J and L is its Lipschitz constant.
func (s *run) polish() (upper float64) {
	const steps, ridge = 3, 1e-12
	if s.vectors.Rows+len(s.others) == 0 { // only rounding keeps R off its spheres
		return s.unit * (&equations{run: s}).mostWithin(64*dense.Epsilon*math.Sqrt(float64(s.r.Rows)))
	}
	q, err := s.linearize()
	if err != nil || q.gram.Factor(ridge, nil) != nil {
		return math.Inf(1)
	}
	residual := q.residual()
	for range steps {
		before := slices.Clone(s.r.Data)
		dense.Axpy(-1, q.solve(residual), s.r.Data)
		next := q.residual()
		if !(dense.Norm(next) < dense.Norm(residual)) {
			copy(s.r.Data, before)
			break
		}
		residual = next
	}
	size := dense.Norm(q.residual()) + 4*dense.Epsilon*math.Sqrt(float64(len(residual))+float64(s.vectors.Rows*s.r.Rows))
	links := 0.0
	for i := range s.r.Rows {
		links = max(links, float64(s.links.Start[i+1]-s.links.Start[i]))
	}
	beta, lipschitz := q.inverseNorm(), 2*math.Sqrt(1+links+float64(s.vectors.Rows))
	if !(beta*beta*lipschitz*size <= 0.5) {
		return math.Inf(1)
	}
	return s.unit * q.mostWithin(2*beta*size)
}

func (s *run) linearize() (q *equations, err error) {
	q = &equations{run: s}
	width := s.r.Cols
	// add adds a multiple of a row of R, or of another vector, to the part of an equation for row i.
	add := func(v *gram.Vector, i int32, factor float64, row []float64) {
		if end := len(v.Columns); end == 0 || v.Columns[end-width] != i*int32(width) {
			for j := range int32(width) {
				v.Columns, v.Values = append(v.Columns, i*int32(width)+j), append(v.Values, 0)
			}
		}
		dense.Axpy(factor, row, v.Values[len(v.Values)-width:])
	}
	q.jacobian = make([]gram.Vector, len(s.spheres))
	others := make([]gram.Vector, len(s.others))
	for i, g := range s.sphere {
		add(&q.jacobian[g], int32(i), 2, s.r.Row(i))
		for t := s.links.Start[i]; t < s.links.Start[i+1]; t++ {
			add(&others[s.owners[t]], int32(i), 2*s.links.Val[t], s.r.Row(int(s.links.Col[t])))
		}
	}
	s.violate(s.r)
	for v, k := range s.factored {
		for i, a := range s.vectors.Row(v) {
			add(&others[k], int32(i), 2*a, s.images.Row(v))
		}
	}
	for k, v := range others {
		if used, _ := s.slack(k); used.place == none {
			q.tight, q.jacobian = append(q.tight, k), append(q.jacobian, v)
		}
	}
	for j := 0; j < width && s.balance != nil; j++ {
		columns := make([]int32, s.r.Rows)
		for i := range columns {
			columns[i] = int32(i*width + j)
		}
		q.jacobian = append(q.jacobian, gram.Vector{Columns: columns, Values: s.vectors.Row(len(s.factored))})
	}
	q.gram, err = gram.New(s.e, q.jacobian, int64(min(s.Bytes-s.bytes(width*copies(s.newton != nil)), 1<<40)))
	return q, err
}

func (q *equations) residual() []float64 {
	residual := make([]float64, len(q.spheres), len(q.jacobian))
	q.inner(residual, q.r, q.r)
	floats.AddConst(-1, residual)
	q.violate(q.r)
	for _, k := range q.tight {
		residual = append(residual, q.c[k])
	}
	if q.balance != nil {
		residual = append(residual, q.images.Row(len(q.factored))...)
	}
	return residual
}

// solve returns the least Δ with JΔ = rhs.
func (q *equations) solve(rhs []float64) []float64 {
	z, step := slices.Clone(rhs), make([]float64, len(q.r.Data))
	q.gram.Solve(z)
	for k, v := range q.jacobian {
		for t, column := range v.Columns {
			step[column] += z[k] * v.Values[t]
		}
	}
	return step
}

// inverseNorm returns β, or +Inf. As in the judge, a random right-hand side stands for all of them.
func (q *equations) inverseNorm() float64 {
	const safety, missed = 100, 1e-3
	rhs := random.Vector(q.rng, len(q.jacobian))
	step := q.solve(rhs)
	for k, v := range q.jacobian {
		for t, column := range v.Columns {
			rhs[k] -= v.Values[t] * step[column]
		}
	}
	if !(dense.Norm(rhs) < missed) {
		return math.Inf(1)
	}
	return safety * dense.Norm(step)
}

// mostWithin returns the most that the objective can be within this distance of R, or +Inf if a
// slack might turn negative there.
func (q *equations) mostWithin(distance float64) float64 {
	g, terms, squares := dense.New(1, q.r.Cols), make([]float64, q.r.Rows), 0.0
	for i, d := range q.diagonal {
		dense.SparseMul(rowsOf(q.coupling, i, 1), q.r, 0, g)
		dense.Axpy(d, q.r.Row(i), g.Data)
		terms[i], squares = dense.Dot(g.Data, q.r.Row(i)), squares+dense.Dot(g.Data, g.Data)
	}
	// The term in distance² is below rounding, and so within the margin that the factors 3 leave.
	most, reach := floats.SumCompensated(terms)+3*distance*math.Sqrt(squares), 3*distance*math.Sqrt(float64(len(q.spheres)))
	most += 16 * dense.Epsilon * (floats.Norm(q.coupling.Val, 1) + floats.Norm(q.diagonal, 1)) // for the change of units
	for k, o := range q.others {
		if _, tight := slices.BinarySearch(q.tight, k); !tight {
			used, value := q.slack(k)
			if used.place == none || math.Abs(q.c[k]) <= reach {
				return math.Inf(1)
			}
			most += (used.cost*value + math.Abs(used.cost*o.norm/used.a)*reach) / q.unit
		}
	}
	return most
}
