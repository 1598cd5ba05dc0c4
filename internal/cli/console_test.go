package cli

import (
	"context"
	"encoding/binary"
	"encoding/json"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/conepath/conepath/verify"
)

// storedFailure returns a report in which aho fails on the identity, with the given claim.
func storedFailure(t *testing.T, claim string) string {
	t.Helper()
	var report verify.Report
	if err := json.Unmarshal([]byte(contents(t, releasedReports[1])), &report); err != nil {
		t.Fatal(err)
	}
	for i := range report.Checks {
		report.Checks[i].Claim = claim
	}
	data, err := json.Marshal(report)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func TestForeignTextStaysText(t *testing.T) {
	const hostile = "\x1b[2J\u009b\r\nFORGED"
	problem := filepath.Join(t.TempDir(), hostile)
	if err := os.WriteFile(problem, []byte(contents(t, petersen)), 0o600); err != nil {
		t.Skip(err)
	}
	report := scratchFile(t, "report", storedFailure(t, hostile))
	for _, args := range [][]string{
		{"solve", problem},
		{"solve", problem + "missing"},
		{"solve", petersen, "--solution", problem + "/x"},
		{"solve", petersen, "--plot", hostile + ".png"},
		{"solve", petersen, "--map", "X*" + hostile},
		{"solve", petersen, "--method", hostile},
		{"solve", petersen, "--" + hostile},
		{hostile},
		{"compare", problem, "--map", "sym(X*\r\nS)"},
		{"compare", problem, "--map", "sym(X*\r\nS)", "--max-iter", "1"},
		{"verify", "--map", "aho", "--scaling", "identity", "--replay", report},
		{"verify", "--map", "aho", "--replay", problem},
	} {
		got := invoke(t.Context(), nil, args...)
		all := got.stdout + got.stderr
		if all == "" || strings.ContainsAny(all, "\x1b\u009b\r") || strings.Contains(all, "\nFORGED") || strings.Contains(all, "\nS)") {
			t.Errorf("%q: got %q", args, all)
		}
	}
}

func TestConsoleKeepsACharacterThatComesInPieces(t *testing.T) {
	var out strings.Builder
	c := newConsole(&out, patience{})
	for _, b := range []byte("Φ𝐗\u009b\xff\n") {
		if _, err := c.Write([]byte{b}); err != nil {
			t.Fatal(err)
		}
	}
	if want := `Φ𝐗\u009b\xff` + "\n"; out.String() != want {
		t.Errorf("got %q, want %q", out.String(), want)
	}
}

func TestReplayTakesAReportAsItWasSaved(t *testing.T) {
	marked := "\ufeff" + storedFailure(t, "Φ")
	var wide []byte
	for _, unit := range utf16.Encode([]rune(marked)) {
		wide = binary.LittleEndian.AppendUint16(wide, unit)
	}
	for _, saved := range []string{marked, string(wide)} {
		got := invoke(t.Context(), strings.NewReader(saved), "verify", "--map", "aho", "--scaling", "identity", "--replay", "-")
		if got.code == 2 || !strings.Contains(got.stdout, ": Φ\n") {
			t.Errorf("got %+v", got)
		}
	}
}

type fullDisk struct{}

func (fullDisk) Write([]byte) (int, error) { return 0, errors.New("no space left") }

func TestALostResultIsReported(t *testing.T) {
	for _, line := range []string{
		"verify --map aho --scaling identity --replay " + releasedReports[1],
		"verify --map aho --scaling identity --json --replay " + releasedReports[1],
		"solve -q --max-iter 1 " + petersen, "compare --map aho " + petersen, "list", "--version", "solve --help",
	} {
		var stderr strings.Builder
		code := run(t.Context(), strings.Fields(line), nil, fullDisk{}, &stderr)
		if code != 2 || !strings.HasSuffix(stderr.String(), "conepath: cannot write to standard output: no space left\n") {
			t.Errorf("%s: exit code %d with %q", line, code, stderr.String())
		}
	}
}

func TestAStalledStreamDoesNotKeepTheCommand(t *testing.T) {
	t.Parallel()
	unread, stalled := io.Pipe()
	defer unread.Close()
	var stdout strings.Builder
	if code := run(t.Context(), []string{"solve", petersen, "--time-limit", "0.1"}, nil, &stdout, stalled); code != 1 || !strings.Contains(stdout.String(), "time_limit") {
		t.Errorf("exit code %d with %q", code, stdout.String())
	}
}

func TestAnInterruptEndsAWaitForAReport(t *testing.T) {
	silent, end := io.Pipe()
	defer end.Close()
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if got := invoke(ctx, silent, "verify", "--map", "aho", "--replay", "-"); got.code != 1 || !strings.Contains(got.stderr, "interrupted") {
		t.Errorf("got %+v", got)
	}
}
