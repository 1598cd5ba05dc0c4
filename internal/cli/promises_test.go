package cli

import (
	"encoding/json"
	"flag"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/spf13/pflag"

	"github.com/conepath/conepath/sdp"
	"github.com/conepath/conepath/sdp/sdpa"
	"github.com/conepath/conepath/verify"
)

var record = flag.Bool("record", false, "write "+surfaceFile+" anew")

const surfaceFile = "testdata/surface.txt"

// surface lists what a script can rely on: flags, names and JSON keys.
func surface(t *testing.T) []string {
	t.Helper()
	var lines []string
	for _, cmd := range newRootCommand().Commands() {
		lines = append(lines, cmd.Name())
		cmd.Flags().VisitAll(func(f *pflag.Flag) {
			if !f.Hidden {
				lines = append(lines, fmt.Sprintf("%s --%s %s", cmd.Name(), f.Name, f.Value.Type()))
			}
			if f.Shorthand != "" {
				lines = append(lines, fmt.Sprintf("%s -%s is --%s", cmd.Name(), f.Shorthand, f.Name))
			}
		})
	}
	for flag, names := range map[string][]string{"--map": namedMaps.names(), "--scaling": namedScalings.names(), "--method": namedMethods.names()} {
		for _, name := range names {
			lines = append(lines, flag+" "+name)
		}
	}
	lines = appendKeys(lines, "solve --json ", []byte(expectExit(t, 0, "solve", petersen, "--json").stdout))
	lines = appendKeys(lines, "solve --json ", []byte(expectExit(t, 0, "solve", petersen, "--json", "--certify").stdout))
	lines = appendKeys(lines, "check --json ", []byte(expectExit(t, 0, "check", petersen, "testdata/released/petersen.sol", "--json").stdout))
	lines = appendKeys(lines, "compare --json ", []byte(expectExit(t, 0, "compare", petersen, "--json").stdout))
	for _, name := range releasedReports {
		lines = appendKeys(lines, "verify --json ", rewritten(t, name))
	}
	slices.Sort(lines)
	return slices.Compact(lines)
}

var listIndex = regexp.MustCompile(`\[\d+\]`)

// appendKeys appends the path and the type of each value in a JSON text.
func appendKeys(lines []string, prefix string, text []byte) []string {
	for path, value := range leaves(map[string]string{}, prefix, text) {
		kind := "number"
		switch value[0] {
		case '"':
			kind = "string"
		case 't', 'f':
			kind = "boolean"
		}
		lines = append(lines, listIndex.ReplaceAllString(path, "[]")+" "+kind)
	}
	return lines
}

func TestScriptsKeepWorking(t *testing.T) {
	now := surface(t)
	if *record {
		if err := os.WriteFile(surfaceFile, []byte(strings.Join(now, "\n")+"\n"), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	for line := range strings.Lines(contents(t, surfaceFile)) {
		if !slices.Contains(now, strings.TrimSpace(line)) {
			t.Errorf("a release had this, and it is gone: %s", line)
		}
	}
}

// The files in testdata/released are as a release wrote them. Never change one.
func TestReleasedSolutionOpens(t *testing.T) {
	const solution = "testdata/released/petersen.sol"
	p, err := sdpa.ReadFile(petersen)
	if err != nil {
		t.Fatal(err)
	}
	point, err := sdpa.ReadSolution(strings.NewReader(contents(t, solution)), p)
	if err != nil {
		t.Fatal(err)
	}
	if errs := p.Errors(point); !(errs.Max() <= sdp.DefaultTolerance) {
		t.Errorf("the stored optimum has errors %v", errs)
	}
	expectExit(t, 0, "solve", petersen, "--initial", solution)
}

var releasedReports = []string{"testdata/released/verify-pass.json", "testdata/released/verify-fail.json"}

// rewritten returns a stored report as this version reads and writes it.
func rewritten(t *testing.T, name string) []byte {
	t.Helper()
	var report verify.Report
	if err := json.Unmarshal([]byte(contents(t, name)), &report); err != nil {
		t.Fatalf("%s: %v", name, err)
	}
	text, err := json.Marshal(report)
	if err != nil {
		t.Fatalf("%s: %v", name, err)
	}
	return text
}

// leaves returns the strings, numbers and the like of a JSON text, by their paths.
func leaves(into map[string]string, path string, value json.RawMessage) map[string]string {
	var object map[string]json.RawMessage
	var list []json.RawMessage
	var text string
	switch {
	case json.Unmarshal(value, &object) == nil: // or null, which any value may be
		for key, member := range object {
			leaves(into, path+"."+key, member)
		}
	case json.Unmarshal(value, &list) == nil:
		for i, item := range list {
			leaves(into, fmt.Sprintf("%s[%d]", path, i), item)
		}
	case json.Unmarshal(value, &text) == nil:
		into[path] = strconv.Quote(text)
	default:
		into[path] = string(value)
	}
	return into
}

func TestReleasedReportsOpenWhole(t *testing.T) {
	for _, name := range releasedReports {
		now := leaves(map[string]string{}, "", rewritten(t, name))
		for path, value := range leaves(map[string]string{}, "", []byte(contents(t, name))) {
			if now[path] != value {
				t.Errorf("%s: %s was %s, and reads as %q", name, path, value, now[path])
			}
		}
	}
	// The witnesses still show the failure.
	expectExit(t, 1, "verify", "--map", "aho", "--scaling", "identity", "--replay", releasedReports[1])
}
