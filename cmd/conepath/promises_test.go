package main

import (
	"encoding/json"
	"flag"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/pflag"

	"github.com/conepath/conepath/sdp"
	"github.com/conepath/conepath/sdp/sdpa"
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
	lines = appendKeys(lines, "compare --json ", []byte(expectExit(t, 0, "compare", petersen, "--json").stdout))
	slices.Sort(lines)
	return slices.Compact(lines)
}

// appendKeys appends the path and the type of each value in a JSON text.
func appendKeys(lines []string, path string, value json.RawMessage) []string {
	var object map[string]json.RawMessage
	var list []json.RawMessage
	switch {
	case json.Unmarshal(value, &object) == nil: // or null, which any value may be
		for key, member := range object {
			lines = appendKeys(lines, path+"."+key, member)
		}
	case json.Unmarshal(value, &list) == nil:
		for _, item := range list {
			lines = appendKeys(lines, path+"[]", item)
		}
	case value[0] == '"':
		lines = append(lines, path+" string")
	case value[0] == 't' || value[0] == 'f':
		lines = append(lines, path+" boolean")
	default:
		lines = append(lines, path+" number")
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
