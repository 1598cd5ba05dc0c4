package eigen

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
)

func TestKernelsMatchTheirSpecifications(t *testing.T) {
	const room = 48
	for n := range room - 3 {
		agree := func(name string, got, want []float64) {
			if !floats.EqualApprox(got, want, 1e-13) {
				t.Errorf("%s at length %d: got %v, want %v", name, n, got, want)
			}
		}
		a, b := gaussian(uint64(n), room), gaussian(uint64(n), room)
		x, y, z := a.Row(0)[:n], a.Row(1), a.Row(2)

		var p probes
		copy(p.origin[:], a.Row(4))
		copy(p.offset[:], a.Row(5))
		q, count := p, 1+n%probeCount
		poleTerms(a.Row(0)[:n+1], y, &p, count)
		poleTermsGo(a.Row(0)[:n+1], y, &q, count)
		for k := range count {
			agree("poleTerms", []float64{p.sum[k], p.size[k], p.slope[k], p.tilt[k]}, []float64{q.sum[k], q.size[k], q.slope[k], q.tilt[k]})
		}
		agree("rootRatios", []float64{rootRatios(x, y, z, 9)}, []float64{rootRatiosGo(x, y, z, 9)})
		agree("largest", []float64{largest(x)}, []float64{largestGo(x)})
		for i := range x {
			bad := slices.Clone(x)
			if bad[i] = math.NaN(); !math.IsNaN(largest(bad)) {
				t.Errorf("largest missed a NaN at %d of %d", i, n)
			}
		}

		poleQuotients(x, y, z, 5, 0.25)
		poleQuotientsGo(x, y, b.Row(2), 5, 0.25)
		agree("poleQuotients", a.Data, b.Data)
		rotate(x, y, 0.6, 0.8)
		rotateGo(b.Row(0)[:n], b.Row(1), 0.6, 0.8)
		agree("rotate", a.Data, b.Data)

		got, want := symmetric(room, a.At), symmetric(room, a.At)
		updateMultiply(x, a.Row(3), y, z, got.Data, room)
		updateMultiplyGo(x, b.Row(3), y, z, want.Data, room)
		agree("updateMultiply's product", a.Row(3)[:n], b.Row(3)[:n])
		agree("updateMultiply's matrix", symmetric(room, got.At).Data, symmetric(room, want.At).Data)
	}
}
