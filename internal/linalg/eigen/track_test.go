package eigen

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/conepath/conepath/internal/linalg/dense"
)

func TestTrackFollowsAChange(t *testing.T) {
	const n, k, rank = 60, 6, 3
	e, noise := engine(t, 1), randomSymmetric(n)
	for _, sign := range []float64{1, -1} {
		a := withValues(n, 1, 1, func(i int) float64 {
			if i < rank {
				return sign * float64(20+i)
			}
			return -sign * (1 + float64(i)/n)
		})
		var s Solver
		decompose := func() ([]float64, dense.Matrix) {
			values, vectors := make([]float64, n), symmetric(n, func(i, j int) float64 { return sign * a.At(i, j) })
			if err := s.Symmetric(e, vectors, values); err != nil {
				t.Fatal(err)
			}
			return values[n-k:], vectors.View(n-k, 0, k, n)
		}
		values, v := decompose()
		a = symmetric(n, func(i, j int) float64 { return a.At(i, j) + 1e-3*noise.At(i, j) })
		want, _ := decompose()

		var tracker Tracker
		if !tracker.Track(e, sign, a, v, values, 1e-6) {
			t.Fatal("no convergence")
		}
		within(t, "the error", floats.Distance(values[k-rank:], want[k-rank:], math.Inf(1)), 1e-12)
		within(t, "the loss of orthogonality", skew(v), roundoff(n))
		if tracker.Track(e, sign, a, v, values, 0) {
			t.Error("a goal of zero is said to be met")
		}
	}
}
