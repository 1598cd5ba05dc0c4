package cli

import (
	"context"
	"encoding/json"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

const petersen = "../../examples/petersen.dat-s"

// An invocation is what one command line did.
type invocation struct {
	code           int
	stdout, stderr string
}

// run runs a command line within the test's process, whose heap it leaves alone.
func run(ctx context.Context, args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	return execute(ctx, args, stdin, stdout, stderr, func(bool) {})
}

func invoke(ctx context.Context, stdin io.Reader, args ...string) invocation {
	var stdout, stderr strings.Builder
	code := run(ctx, args, stdin, &stdout, &stderr)
	return invocation{code, stdout.String(), stderr.String()}
}

// expectExit runs a command line with no input, and checks its exit code.
func expectExit(t *testing.T, code int, args ...string) invocation {
	t.Helper()
	got := invoke(t.Context(), strings.NewReader(""), args...)
	if got.code != code {
		t.Fatalf("%q: got %+v, want exit code %d", args, got, code)
	}
	return got
}

func decodeOutput[T any](t *testing.T, got invocation) (value T) {
	t.Helper()
	if err := json.Unmarshal([]byte(got.stdout), &value); err != nil {
		t.Fatalf("%v in %+v", err, got)
	}
	return value
}

func contents(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

// scratchFile writes text to a file in a new folder.
func scratchFile(t *testing.T, name, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestBadUsageGetsOneMessage(t *testing.T) {
	for line, want := range map[string]string{
		"solve":                             "takes one problem file",
		"solve missing.dat-s":               "missing.dat-s: ",
		"solve testdata":                    "testdata: ",
		"solve -":                           "standard input: line 1: the file is empty",
		"solve - --initial -":               "cannot both",
		"solve P --mpa aho":                 "did you mean --map?",
		"solve P --map ahoo":                `did you mean "aho"?`,
		"solve P --map Cholesky":            `did you mean "chol"?`,
		"solve P --map sqrt(X":              "column 7",
		"solve P --scaling dualhkm":         `did you mean "dual-hkm"?`,
		"solve P --scaling other":           "the names are commuting, lower",
		"solve P --method merhotra":         `did you mean "mehrotra"?`,
		"solve P --kappa 0.5":               "at least 1",
		"solve P --kappa 10 --scaling nt":   "commuting alone",
		"solve P --tol 0":                   "between 0 and 1",
		"solve P --tol nan":                 "between 0 and 1",
		"solve P --precision 8":             "from 16 to 10000",
		"compare P --precision quad":        "expected auto, double",
		"solve P --max-iter -1":             "at least 1",
		"solve P --threads -2":              "--threads",
		"solve P --time-limit -1s":          "positive time",
		"solve P --max-memory 8XB":          "such as 500MB",
		"solve P --max-memory 1kB":          "needs at least",
		"solve P --initial P":               "line 4: expected a number of the vector x",
		"solve P --solution missing/x.sol":  "cannot write --solution missing/x.sol",
		"solve P --solution testdata":       "directory",
		"solve P --solution P":              "another use",
		"solve P --plot run.png":            "SVG",
		"compare P --map aho --map nothing": `unknown map "nothing"`,
		"compare P --plot missing/x.svg":    "cannot write --plot",
		"list everything":                   "everything",
	} {
		got := expectExit(t, 2, strings.Fields(strings.ReplaceAll(line, " P", " "+petersen))...)
		if !strings.Contains(got.stderr, want) || strings.Count(got.stderr, "\n") != 1 || got.stdout != "" {
			t.Errorf("%s: got %+v, want one line with %q", line, got, want)
		}
	}
}

func TestDiscovery(t *testing.T) {
	for _, test := range []struct {
		args []string
		code int
		want string
	}{
		{nil, 0, "Available Commands"},
		{[]string{"--version"}, 0, "kernel"},
		{[]string{"list"}, 0, "dual-hkm"},
		{[]string{"slove"}, 2, "solve"},
		{[]string{"completion", "bash"}, 0, "complete"},
		{[]string{"__complete", "solve", "--scaling", ""}, 0, "nt\t"},
	} {
		if got := expectExit(t, test.code, test.args...); !strings.Contains(got.stdout+got.stderr, test.want) {
			t.Errorf("%q: no %q in %+v", test.args, test.want, got)
		}
	}
}

func TestExamplesInTheHelpRun(t *testing.T) {
	problem, err := filepath.Abs(petersen)
	if err != nil {
		t.Fatal(err)
	}
	t.Chdir(t.TempDir())
	word := regexp.MustCompile(`'[^']*'|\S+`)
	for _, cmd := range newRootCommand().Commands() {
		if cmd.Example == "" {
			t.Errorf("%s has no example", cmd.Name())
		}
		if cmd.Name() == "verify" || cmd.Name() == "install-csdp" {
			continue // one takes seconds, the other an installed program, and both have tests of their own
		}
		for line := range strings.Lines(cmd.Example) {
			args := word.FindAllString(line, -1)[1:]
			for i := range args {
				args[i] = strings.ReplaceAll(strings.Trim(args[i], "'"), "examples/petersen.dat-s", problem)
			}
			expectExit(t, 0, args...)
		}
	}
}

func TestByteSizes(t *testing.T) {
	for text, want := range map[string]byteSize{"8GB": 8e9, "1.5 GiB": 3 << 29, "500m": 5e8, "1e9": 1e9, "0": 0, "GB": 0, "1e30": 0} {
		var got byteSize
		if err := got.Set(text); got != want || (err == nil) != (want > 0) {
			t.Errorf("%s: got %d, %v", text, got, err)
		}
	}
}
