package sdpa

import (
	"errors"
	"io"
	"runtime"
	"strings"
	"testing"

	"github.com/conepath/conepath/internal/linalg/host/memory"
	"github.com/conepath/conepath/sdp"
)

func TestTheLimitOnMemoryHoldsWhileReading(t *testing.T) {
	const limit, wide = 4e6, "1\n1\n100000\n1\n"
	defer memory.Confine(2 * limit)()
	million := func(text string) string { return strings.Repeat(text, 1e6/len(text)) }
	for name, test := range map[string]struct{ start, again string }{
		"repeated entries":    {head, "1 1 1 1 1\n"},
		"entries in braces":   {head, "{1 1 1 1 1}\n"},
		"long numbers":        {head, "1 1 1 1 0." + strings.Repeat("123", 3000) + "\n"},
		"one comment":         {"*", "comment "},
		"one line of numbers": {head + million("1 ") + "\n", "\n"},
		"a line of long ones": {head + million("1e-310 ") + "\n", "\n"},
		"a line to be tidied": {head + million("\xff") + "\n", "\n"},
		"block sizes":         {"1\n10000000\n", "1\n"},
		"costs":               {"10000000\n1\n1\n", "1\n"},
		"a dense block":       {wide, "0 0 0 0 0 0 0 0 0 0\n"},
		"empty matrices":      {"150000\n1\n1\n" + strings.Repeat("1\n", 150000) + "1 1 1 1 1\n", ""},
	} {
		var r io.Reader = strings.NewReader(test.start)
		if test.again != "" {
			r = io.MultiReader(r, io.LimitReader(&endless{text: test.again}, 4*limit))
		}
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, _, err := ReadExact(r)
		runtime.ReadMemStats(&after)
		if used := after.TotalAlloc - before.TotalAlloc; !errors.Is(err, memory.ErrLimit) || used > limit && name != "long numbers" { // whose copies are garbage at once
			t.Errorf("%s: got %v after %d bytes", name, err, used)
			continue
		}
		checkParseError(t, err)
	}
}

func TestNilIsAnError(t *testing.T) {
	_, read := Read(nil)
	_, _, exact := ReadExact(nil)
	_, point := ReadSolution(nil, sampleProblem)
	_, problem := ReadSolution(strings.NewReader("1 1\n"), nil)
	_, _, wide := ReadWideSolution(nil, sampleProblem)
	c := sampleProblem.Cone
	zero := sdp.Point{X: c.Zero(), Y: []float64{0, 0}, S: c.Zero()}
	holed := zero.Wide()
	holed.X[0][1] = nil
	for i, err := range []error{
		read, exact, point, problem, wide, Write(nil, sampleProblem), Write(io.Discard, nil),
		WriteSolution(nil, zero), WriteWideSolution(nil, c, zero.Wide()), WriteWideSolution(io.Discard, c, holed),
	} {
		if err == nil || !strings.Contains(err.Error(), "nil") {
			t.Errorf("call %d: got %v", i, err)
		}
	}
}
