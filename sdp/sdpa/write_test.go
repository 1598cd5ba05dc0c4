package sdpa

import (
	"bytes"
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/dev/generate"
	"github.com/conepath/conepath/sdp"
)

var mixedCone = cone.Cone{{Kind: cone.PSD, Order: 5}, {Kind: cone.Nonnegative, Order: 3}, {Kind: cone.PSD, Order: 1}}

// checkRoundTrip needs the entries of p in the upper triangles, and in order.
func checkRoundTrip(t *testing.T, p *sdp.Problem) {
	t.Helper()
	var file bytes.Buffer
	if err := Write(&file, p); err != nil {
		t.Fatal(err)
	}
	again, err := Read(&file)
	if err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff(p, again, cmpopts.EquateEmpty()); diff != "" {
		t.Fatal(diff)
	}
}

func TestWriteKeepsEveryDigit(t *testing.T) {
	for m := range 8 {
		p, _ := generate.Feasible(uint64(m), mixedCone, m+1)
		for _, a := range append([]sdp.Matrix{p.C}, p.A...) {
			for i, e := range a {
				a[i].Row, a[i].Col = min(e.Row, e.Col), max(e.Row, e.Col)
			}
			slices.SortFunc(a, byPosition)
		}
		checkRoundTrip(t, p)
	}
}

func TestWriteRefusesAnInvalidProblem(t *testing.T) {
	var file bytes.Buffer
	p := &sdp.Problem{Cone: mixedCone, C: sdp.Matrix{{Value: math.NaN()}}}
	if err := Write(&file, p); err == nil || file.Len() > 0 {
		t.Errorf("wrote %q, with error %v", file.Bytes(), err)
	}
}

// BenchmarkRead shows time and memory growing with the size of the file.
func BenchmarkRead(b *testing.B) {
	for _, blocks := range []int{1_000, 10_000, 100_000} {
		b.Run(fmt.Sprint("blocks=", blocks), func(b *testing.B) {
			var file bytes.Buffer
			if err := Write(&file, generate.Chain(1, blocks, 3)); err != nil {
				b.Fatal(err)
			}
			b.SetBytes(int64(file.Len()))
			b.ReportAllocs()
			for b.Loop() {
				if _, err := Read(bytes.NewReader(file.Bytes())); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
