package linear

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/system/pattern"
	"github.com/conepath/conepath/internal/system/schur"
	"github.com/conepath/conepath/sdp"
)

// A mixture is a problem of vector blocks, with an E on each.
type mixture struct {
	sdp.Problem
	rng       *rand.Rand
	operators []schur.Operator
	e         []*mat.SymDense // nil for a free block
}

// add appends a block, in which position p has entries in the constraints rows(p).
func (x *mixture) add(kind cone.Kind, n int, rows func(p int) []int) {
	shape := cone.Block{Kind: kind, Order: n}
	for p := range n {
		for t, i := range rows(p) { // a heavy first entry keeps the matrix well conditioned
			x.A[i] = append(x.A[i], sdp.Entry{Block: len(x.Cone), Row: p, Col: p, Value: float64(2*(1-min(t, 1))) + 0.5 + x.rng.Float64()})
		}
	}
	op, e := schur.Operator{Weights: make([]float64, n)}, mat.NewSymDense(n, nil)
	for p := range n {
		op.Weights[p] = 1 + x.rng.Float64()
		e.SetSym(p, p, op.Weights[p])
	}
	for t := 0; kind == cone.SecondOrder && t < schur.MaxRank-n%2; t++ {
		term := schur.RankOne{Sign: float64(2*(t%2) - 1), V: make([]float64, n)}
		for p := range term.V {
			term.V[p] = x.rng.NormFloat64()
		}
		floats.Scale(0.7/floats.Norm(term.V, 2), term.V)
		e.SymRankOne(e, term.Sign, mat.NewVecDense(n, term.V))
		op.LowRank = append(op.LowRank, term)
	}
	if kind == cone.Free {
		op, e = schur.Operator{}, nil
	} else if schur.Small(shape) {
		op = schur.Operator{Dense: mat.DenseCopyOf(e).RawMatrix().Data}
	}
	x.Cone, x.operators, x.e = append(x.Cone, shape), append(x.operators, op), append(x.e, e)
}

// matrix returns [[M, F], [Fᵀ, 0]], by dense products.
func (x *mixture) matrix(free int) *mat.Dense {
	m := len(x.A)
	k, next := mat.NewDense(m+free, m+free, nil), m
	for b, shape := range x.Cone {
		a := mat.NewDense(m, shape.Order, nil)
		for i, row := range x.A {
			for _, e := range row {
				if e.Block == b {
					a.Set(i, e.Row, e.Value)
				}
			}
		}
		part := func(i, j, rows, cols int) *mat.Dense { return k.Slice(i, i+rows, j, j+cols).(*mat.Dense) }
		if x.e[b] == nil {
			part(0, next, m, shape.Order).Copy(a)
			part(next, 0, shape.Order, m).Copy(a.T())
			next += shape.Order
			continue
		}
		var share mat.Dense
		share.Product(a, x.e[b], a.T())
		corner := part(0, 0, m, m)
		corner.Add(corner, &share)
	}
	return k
}

func TestBorderedSolvesAsGonumDoes(t *testing.T) {
	const large, small = 360, 30
	span := func(lo, hi int) (rows []int) {
		for i := lo; i < hi; i++ {
			rows = append(rows, i)
		}
		return rows
	}
	chain := func(p int) []int { return span(p, p+2) }
	// The chain leaves M singular, and out of the last rows altogether.
	free := func(x *mixture, m int) {
		x.add(cone.Nonnegative, m-4, chain)
		x.add(cone.Free, 4, func(p int) []int { return []int{p, m - 1 - p} })
		x.add(cone.Free, 5, func(p int) []int { return []int{5 * p, 5*p + 3} })
	}
	for name, c := range map[string]struct {
		m     int
		build func(x *mixture, m int)
	}{
		"free, dense": {small, free}, "free, sparse": {large, free},
		"dense columns": {large, func(x *mixture, m int) {
			x.add(cone.Nonnegative, m-1, chain) // singular without them
			x.add(cone.Nonnegative, 2, func(p int) []int { return span(p, m) })
		}},
		"long cone": {large, func(x *mixture, m int) {
			x.add(cone.SecondOrder, m, func(p int) []int { return span(p, min(m, p+2)) })
		}},
		"long cone with a dense column, and free": {large, func(x *mixture, m int) {
			x.add(cone.SecondOrder, m+1, func(p int) []int { return span(max(0, p-1), p+m*(1-min(p, 1))) })
			x.add(cone.Free, 2, func(p int) []int { return span(p, m/(p+1)) })
		}},
		"many long cones": {2 * large, func(x *mixture, m int) {
			for k := range 6 {
				x.add(cone.SecondOrder, m/6+k%2, func(p int) []int {
					if p == m/6 { // a dense column
						return span(k*m/6, (k+1)*m/6)
					}
					return span(k*m/6+p, min(m, k*m/6+p+2))
				})
			}
		}},
		"short cone in every row": {large, func(x *mixture, m int) {
			x.add(cone.Nonnegative, m, func(p int) []int { return span(p, p+1) })
			x.add(cone.SecondOrder, 4, func(p int) []int { return span(p*m/4, m) })
		}},
	} {
		t.Run(name, func(t *testing.T) {
			x := &mixture{Problem: sdp.Problem{A: make([]sdp.Matrix, c.m), B: make([]float64, c.m)}, rng: rand.New(rand.NewPCG(1, 2))}
			c.build(x, c.m)
			data := pattern.New(&x.Problem, nil)
			s := &System{Engine: new(dense.Engine), Data: data, Matrix: schur.New(data, 1), Operators: x.operators, Balance: 1}
			if sparse := s.Matrix.Symbolic() != nil; !s.Matrix.Bordered() || sparse != (c.m >= large) {
				t.Fatalf("bordered: %v, sparse: %v", s.Matrix.Bordered(), sparse)
			}
			k := x.matrix(s.Matrix.Free())
			want := mat.NewVecDense(k.RawMatrix().Rows, nil)
			rhs := make([]float64, want.Len())
			for i := range rhs {
				rhs[i] = math.Sin(float64(i + 1))
			}
			if err := want.SolveVec(k, mat.NewVecDense(len(rhs), rhs)); err != nil {
				t.Fatal(err)
			}
			s.Apply = func(dst, v []float64) error {
				mat.NewVecDense(len(dst), dst).MulVec(k, mat.NewVecDense(len(v), v))
				return nil
			}
			check := func(what string, got []float64, tolerance float64) {
				if off := floats.Distance(got, want.RawVector().Data, 2) / want.Norm(2); !(off <= tolerance) {
					t.Errorf("the %s solution is off by %g", what, off)
				}
			}
			q := new(Auto)
			solve(t, q, s, rhs...) // the second factorisation finds the first in its storage
			got := solve(t, q, s, rhs...)
			check("first", got, 1e-5)
			if _, err := q.Refine(s, got, rhs, 0); err != nil {
				t.Fatal(err)
			}
			check("refined", got, 1e-9)
		})
	}
}
