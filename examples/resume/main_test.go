package main

import (
	"math"
	"testing"
	"time"

	"github.com/conepath/conepath/sdp"
)

// The best unit vectors for an odd cycle turn by π − π/n along each edge. The
// first slices are too short for anything, so the run is sure to be resumed.
func TestSolveInSlices(t *testing.T) {
	const n = 101
	result, err := solveInSlices(oddCycle(n), time.Microsecond)
	want := n * (1 + math.Cos(math.Pi/n)) / 2
	if err != nil || result.Status != sdp.Optimal || math.Abs(-result.DualObjective-want) > 1e-6*want {
		t.Errorf("got %s at %v, %v; want %v", result.Status, -result.DualObjective, err, want)
	}
}
