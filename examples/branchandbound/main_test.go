package main

import (
	"math/bits"
	"testing"

	"gonum.org/v1/gonum/mat"
)

// enumerate returns the largest cut. In a Gray code, each next cut moves one node.
func enumerate(l *mat.SymDense) float64 {
	n := l.SymmetricDim()
	neighbours := make([]uint, n)
	for k := range n * n {
		if l.At(k/n, k%n) < 0 {
			neighbours[k/n] |= 1 << (k % n)
		}
	}
	best, cut, side := 0, 0, uint(0)
	for k := uint(1); k < 1<<(n-1); k++ {
		i := bits.TrailingZeros(k)
		change := bits.OnesCount(neighbours[i]) - 2*bits.OnesCount(neighbours[i]&side)
		if side ^= 1 << i; side>>i&1 == 0 {
			change = -change
		}
		cut += change
		best = max(best, cut)
	}
	return float64(best)
}

func TestAgainstEnumeration(t *testing.T) {
	cutoffs, seeds := 0, uint64(8)
	if testing.Short() {
		seeds = 3
	}
	for seed := range seeds {
		l := randomLaplacian(17, seed)
		s, err := maxCut(t.Context(), l)
		if want := enumerate(l); err != nil || s.best != want {
			t.Errorf("seed %d: got %g, %v, want %g", seed, s.best, err, want)
		}
		cutoffs += s.cutoffs
	}
	if cutoffs == 0 {
		t.Error("the cutoff ended no solve")
	}
}

// For the graph of main, enumerate gives 141, in some seconds.
func TestThirtyNodes(t *testing.T) {
	if testing.Short() {
		t.Skip("smaller graphs are tested")
	}
	if s, err := maxCut(t.Context(), randomLaplacian(30, 1)); err != nil || s.best != 141 {
		t.Errorf("got %g, %v", s.best, err)
	}
}
