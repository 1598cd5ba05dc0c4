package sdpa

import (
	"bytes"
	"errors"
	"io"
	"math"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/dev/generate"
	"github.com/conepath/conepath/internal/linalg/host/memory"
	"github.com/conepath/conepath/sdp"
)

// sampleSolution is optimal for the sample: x₂ = 500 and x₁x₂ = 9.
const sampleSolution = `0.018 500
1 1 1 1 0.018
1 1 1 2 3
1 1 2 2 500
2 1 1 1 1
2 1 1 2 -0.006
2 1 2 2 3.6e-05
2 2 1 1 8.999928
`

func TestSolutionIsInTheFilesConvention(t *testing.T) {
	point, err := ReadSolution(strings.NewReader(sampleSolution), sampleProblem)
	if err != nil {
		t.Fatal(err)
	}
	if errs := sampleProblem.Errors(point); errs.Max() > 1e-14 {
		t.Errorf("the errors of an optimal point are %v", errs)
	}
	if primal, dual := Objectives(sampleProblem.Objectives(point)); math.Abs(primal-2250.018)+math.Abs(dual-2250.018) > 1e-10 {
		t.Errorf("got objectives %v and %v, want 2250.018", primal, dual)
	}
	var file strings.Builder
	if err := WriteSolution(&file, point); err != nil || file.String() != sampleSolution {
		t.Errorf("wrote %q, with error %v", file.String(), err)
	}
}

func checkSolutionRoundTrip(t *testing.T, p *sdp.Problem, point sdp.Point) {
	t.Helper()
	var file bytes.Buffer
	if err := WriteSolution(&file, point); err != nil {
		t.Fatal(err)
	}
	again, err := ReadSolution(&file, p)
	if err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff(point, again, cmp.AllowUnexported(cone.Element{})); diff != "" {
		t.Fatal(diff)
	}
}

func TestSolutionKeepsEveryDigit(t *testing.T) {
	p, point := generate.Feasible(1, mixedCone, 5)
	checkSolutionRoundTrip(t, p, point)
	point.Y = nil
	checkSolutionRoundTrip(t, &sdp.Problem{Cone: p.Cone}, point)
}

func TestSolutionFaults(t *testing.T) {
	for text, want := range map[string]string{
		"":                 "line 1: the file is empty",
		"1 2 3\n":          "line 1: x has 3 numbers, and the problem has 2 variables",
		"1 nan\n":          "line 1: expected a number of the vector x",
		"1 2\n0 1 1 1 1\n": "line 2: there is no matrix 0",
		"1 2\n2 2 2 2 1\n": "line 2: block 2 has no entry (2,2)",
	} {
		if _, err := ReadSolution(strings.NewReader(text), sampleProblem); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
	if WriteSolution(io.Discard, sdp.Point{X: mixedCone.Zero(), Y: []float64{math.Inf(1)}, S: mixedCone.Zero()}) == nil {
		t.Error("an infinite number was written")
	}
}

func TestSolutionTooLargeToHold(t *testing.T) {
	_, err := ReadSolution(strings.NewReader("1 1 1 1 1\n"), &sdp.Problem{Cone: cone.Cone{{Order: 300_000_000}}})
	if tooLarge := (*memory.Error)(nil); !errors.As(err, &tooLarge) {
		t.Errorf("got %v", err)
	}
}

func FuzzReadSolution(f *testing.F) {
	f.Add([]byte(sampleSolution))
	f.Add([]byte(gzipped(sampleSolution)))
	f.Add([]byte("\ufeff{1.0D+00, 2}\r\n* comment\r\n2 1 2 1 1.5-100"))
	f.Fuzz(func(t *testing.T, text []byte) {
		point, err := ReadSolution(bytes.NewReader(text), sampleProblem)
		if err != nil {
			checkParseError(t, err)
			return
		}
		if err := sampleProblem.ValidatePoint(point); err != nil {
			t.Fatal(err)
		}
		checkSolutionRoundTrip(t, sampleProblem, point)
	})
}
