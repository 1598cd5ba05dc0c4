package gram

import (
	"errors"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/linalg/host/memory"
)

// Neighbours share a column, and with a hub all share column 0 too, which stays out of the factor.
func TestSolveInvertsTheInnerProducts(t *testing.T) {
	const n = 400
	rng := rand.New(rand.NewPCG(1, 2))
	for _, hub := range []bool{false, true} {
		vectors, want := make([]Vector, n), make([]float64, n)
		sum, x := make([]float64, 2*n+2), make([]float64, n)
		for i := range int32(n) {
			v := Vector{[]int32{i + 1, i + 2, n + i + 2, 0}, []float64{rng.NormFloat64(), rng.NormFloat64(), 3, 1}}
			if !hub {
				v = Vector{v.Columns[:3], v.Values[:3]}
			}
			vectors[i], want[i] = v, rng.NormFloat64()
			for k, c := range v.Columns {
				sum[c] += want[i] * v.Values[k]
			}
		}
		for i, v := range vectors {
			for k, c := range v.Columns {
				x[i] += v.Values[k] * sum[c]
			}
		}
		g, err := New(new(dense.Engine), vectors, math.MaxInt64)
		if err != nil || g.Factor(0, nil) != nil {
			t.Fatalf("hub %v: no factor, error %v", hub, err)
		}
		if g.Solve(x); !floats.EqualApprox(x, want, 1e-11) || g.sparse == nil || (g.long == 1) != hub {
			t.Errorf("hub %v: off by %.1e, dense %v", hub, floats.Distance(x, want, 2), g.sparse == nil)
		}
		if _, err := New(new(dense.Engine), vectors, 1000); !errors.Is(err, memory.ErrLimit) {
			t.Errorf("hub %v: in 1000 bytes the error is %v", hub, err)
		}
	}
}

// Vectors 0 and 1 have nothing but the two long columns, and so vector 2 depends on them.
func TestDistanceCountsTheLongColumns(t *testing.T) {
	const n = 400
	vectors := []Vector{{[]int32{0}, []float64{1}}, {[]int32{0, 1}, []float64{1, 1}}, {[]int32{0, 1}, []float64{2, 1}}}
	for i := int32(3); i < n; i++ {
		vectors = append(vectors, Vector{[]int32{0, 1, i}, []float64{1, float64(i) / n, 1}})
	}
	g, err := New(new(dense.Engine), vectors, n*n)
	if err != nil || g.Factor(0, nil) != nil {
		t.Fatalf("no factor, error %v", err)
	}
	var near []int
	for i := range n {
		if g.Distance(i) < 1e-3 {
			near = append(near, i)
		}
	}
	if len(near) != 1 || near[0] > 2 {
		t.Errorf("the vectors %v depend on others, want one of the first three", near)
	}
}
