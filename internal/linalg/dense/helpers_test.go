package dense

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
)

var ops = []Op{Plain, Transposed}

// edges are orders on either side of every vector, tile and strip.
var edges = []int{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 12, 13, 15, 16, 17, 23, 24, 25, 31, 32, 33, 47, 48, 49, 63, 64, 65}

// orders adds those around the leaves and panels.
func orders() []int {
	if raceEnabled {
		return []int{0, 1, 25, 250}
	}
	return append(edges[:len(edges):len(edges)], 97, 144, 145, 240, 241, 301)
}

// A rig is one test on one instruction set.
type rig struct {
	*testing.T
	*rand.Rand
	engines []*Engine
}

// eachKernel runs a test on every instruction set that the processor has.
func eachKernel(t *testing.T, test func(r rig)) {
	t.Helper()
	defer func(old instructionSet) { active = old }(active)
	for _, active = range available() {
		t.Run(active.name, func(t *testing.T) {
			team := NewEngine(t.Context(), 3)
			defer team.Close()
			test(rig{t, rand.New(rand.NewPCG(1, 2)), []*Engine{new(Engine), team}})
		})
	}
}

func oneOf[T any](r rig, from []T) T { return from[r.IntN(len(from))] }

// matrix returns random entries amid NaNs: before, after and between the rows.
func (r rig) matrix(rows, cols int) Matrix {
	stride := oneOf(r, []int{max(cols, 1), cols + 3, roundUp(cols+1, 128)})
	data := make([]float64, rows*stride+32)
	for i := range data {
		data[i] = math.NaN()
	}
	m := Matrix{rows, cols, data[r.IntN(8):], stride}
	for i := range rows {
		for j := range cols {
			m.Set(i, j, 2*r.Float64()-1)
		}
	}
	return m
}

// operand returns a matrix whose op has the given shape.
func (r rig) operand(op Op, rows, cols int) Matrix {
	if op == Transposed {
		rows, cols = cols, rows
	}
	return r.matrix(rows, cols)
}

func (r rig) vector(n int) Matrix { return r.matrix(1, n) }

// lower returns a dominant diagonal with random entries below it and NaNs
// above: a well-conditioned triangle, and a positive definite matrix.
func (r rig) lower(n int) Matrix {
	l := r.matrix(n, n)
	for i := range n {
		l.Set(i, i, (2+r.Float64())*math.Sqrt(float64(n)))
	}
	fillUpper(l, math.NaN())
	return l
}

func fillUpper(a Matrix, v float64) {
	for i := range a.Rows {
		for j := i + 1; j < a.Cols; j++ {
			a.Set(i, j, v)
		}
	}
}

// output returns a matrix to be scaled by β. If that is 0, it must not be read.
func (r rig) output(rows, cols int, beta float64) Matrix {
	c := r.matrix(rows, cols)
	for i := range rows {
		for j := 0; beta == 0 && j < cols; j++ {
			c.Set(i, j, math.NaN())
		}
	}
	return c
}

func (r rig) beta() float64 { return oneOf(r, []float64{0, 1, -0.75}) }

func clone(m Matrix) Matrix {
	m.Data = append([]float64(nil), m.Data...)
	return m
}

// same compares all the data, so the NaNs around the entries must survive too.
func (r rig) same(got, want Matrix, format string, args ...any) {
	r.Helper()
	const tolerance = 1e-12
	for i, w := range want.Data {
		if g := got.Data[i]; math.IsNaN(g) != math.IsNaN(w) || math.Abs(g-w) > tolerance*(1+math.Abs(w)) {
			r.Logf(format, args...)
			r.Fatalf("entry (%d, %d) is %g, want %g", i/want.Stride, i%want.Stride, g, w)
		}
	}
}

func (op Op) blas() blas.Transpose {
	if op == Transposed {
		return blas.Trans
	}
	return blas.NoTrans
}

func (m Matrix) triangle() blas64.Triangular {
	return blas64.Triangular{Uplo: blas.Lower, Diag: blas.NonUnit, N: m.Rows, Data: m.Data, Stride: m.Stride}
}

func (m Matrix) symmetric() blas64.Symmetric {
	return blas64.Symmetric{Uplo: blas.Lower, N: m.Rows, Data: m.Data, Stride: m.Stride}
}

func (m Matrix) vector() blas64.Vector { return blas64.Vector{N: m.Cols, Data: m.Row(0), Inc: 1} }
