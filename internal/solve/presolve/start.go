package presolve

import (
	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/definite"
	"github.com/conepath/conepath/internal/linalg/dense"
)

// inset is how far inside the cone a start is put, relative to its size: far enough
// for a method to take long steps, and near enough to keep most of its head start.
const inset = 1e-4

// pushInside adds a multiple of I to x, if x is not in the interior of its cone.
// Every block gets it, so that none is left far nearer the boundary than the rest.
func pushInside(e *dense.Engine, x *cone.Element) {
	t := definite.Tester{Engine: e}
	inside, deficit, trace := true, 0.0, 0.0
	for k, b := range x.Cone() {
		if !t.Interior(x, k) {
			inside, deficit = false, max(deficit, -t.Smallest(x, k))
		}
		for i := range b.Order {
			trace += x.At(k, i, i)
		}
	}
	if inside || e.Err() != nil {
		return
	}
	shift := 2*deficit + inset*max(1, trace/float64(x.Cone().Order()))
	for k, b := range x.Cone() {
		for i := range b.Order {
			x.Set(k, i, i, x.At(k, i, i)+shift)
		}
	}
}
