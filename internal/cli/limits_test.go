package cli

import (
	"fmt"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"
)

// cycle writes a problem with one connected block of order n, and m constraints on its diagonal.
func cycle(t *testing.T, n, m int) string {
	t.Helper()
	var text strings.Builder
	fmt.Fprintf(&text, "%d\n1\n%d\n%s\n", m, n, strings.Repeat("1 ", m))
	for i := range n {
		fmt.Fprintf(&text, "0 1 %d %d 1\n%d 1 %[1]d %[1]d 1\n", i+1, (i+1)%n+1, i%m+1)
	}
	return scratchFile(t, "cycle.dat-s", text.String())
}

func TestWhatTakesMemoryIsCounted(t *testing.T) {
	problem, amount := cycle(t, 1000, 100), regexp.MustCompile(`needs about (\S+) ([MG])B of memory and the limit is 80 MB`)
	need := func(flags string) float64 {
		got := expectExit(t, 2, append([]string{"solve", problem, "--no-chordal", "--max-memory", "80MB", "--threads", "1"}, strings.Fields(flags)...)...)
		found := amount.FindStringSubmatch(got.stderr)
		if found == nil {
			t.Fatalf("%s: got %+v", flags, got)
		}
		count, _ := strconv.ParseFloat(found[1], 64)
		return count * map[string]float64{"M": 1, "G": 1000}[found[2]]
	}
	for more, less := range map[string]string{
		"--threads 64": "",
		"--trace " + filepath.Join(t.TempDir(), "run.csv"):                        "",
		"--initial " + scratchFile(t, "zero.sol", strings.Repeat("0 ", 100)):      "",
		"--map sqrt(S)*X*sqrt(S)+sqrt(S+X)*X*sqrt(S+X)+sqrt(S+2*X)*X*sqrt(S+2*X)": "--map sqrt(S)*X*sqrt(S)",
	} {
		if got, base := need(more), need(less); got < base+16 { // two matrices
			t.Errorf("%s needs %v MB, against %v", more, got, base)
		}
	}
}

func TestDigitsThatDoNotFitAreRefused(t *testing.T) {
	got := expectExit(t, 2, "solve", cycle(t, 200, 10), "--max-memory", "50MB", "--precision", "200")
	if !strings.Contains(got.stderr, "a run in 200 digits") {
		t.Errorf("got %+v", got)
	}
}
