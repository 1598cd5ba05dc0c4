package docs

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
)

func (b block) isProgram() bool {
	return b.language == "go" && slices.Contains(b.lines, "package main")
}

func TestExcerptsAreVerbatim(t *testing.T) {
	var sources []string
	for _, name := range files(t, ".go") {
		text, err := fs.ReadFile(repository, name)
		if err != nil {
			t.Fatal(err)
		}
		sources = append(sources, words(string(text)))
	}
	for _, p := range pages(t) {
		for _, b := range p.blocks {
			if b.language != "go" || b.isProgram() {
				continue
			}
			pieces := strings.Split(words(strings.Join(b.lines, "\n")), "// ...")
			if !slices.ContainsFunc(sources, func(source string) bool { return containsInOrder(source, pieces) }) {
				t.Errorf("%s:%d: the Go is neither a whole program nor a part of a file", p.name, b.line)
			}
		}
	}
}

// words returns text with single spaces for all its white space.
func words(text string) string { return strings.Join(strings.Fields(text), " ") }

func containsInOrder(text string, pieces []string) bool {
	for _, piece := range pieces {
		var found bool
		if _, text, found = strings.Cut(text, strings.TrimSpace(piece)); !found {
			return false
		}
	}
	return true
}

// A step is something that a page tells its reader to run.
type step struct {
	where, command string
	code           int
}

var (
	goRun       = regexp.MustCompile(`\bgo run (\./(?:cmd|examples)/[\w/-]+)`)
	runsCommand = regexp.MustCompile(`(^|\| )conepath `)
	exitComment = regexp.MustCompile(`# exits (\d+)`)
	localPath   = regexp.MustCompile(`(?:^| )(\./[\w/-]+|\.ci/\w+)`)
)

// A plan is what the pages need built.
type plan struct {
	dir      string
	packages []string
	Replace  map[string]string // as go build -overlay reads it
}

// steps returns what page p runs, in order, and adds what that needs to the plan.
func (pl *plan) steps(t *testing.T, p page) []step {
	t.Helper()
	var steps []step
	for _, b := range p.blocks {
		where := fmt.Sprintf("%s:%d", p.name, b.line)
		if b.isProgram() {
			name := fmt.Sprintf("%s-line%d", strings.ReplaceAll(strings.TrimSuffix(p.name, ".md"), "/", "-"), b.line)
			source := filepath.Join(pl.dir, name+".go")
			writeFile(t, source, []byte(strings.Join(b.lines, "\n")))
			pl.Replace[path.Join("docs", name, "main.go")] = source
			pl.packages = append(pl.packages, "./docs/"+name)
			steps = append(steps, step{where: where, command: name})
		}
		for _, line := range b.commands() {
			for _, match := range localPath.FindAllStringSubmatch(line, -1) {
				if _, err := fs.Stat(repository, path.Clean(match[1])); err != nil {
					t.Errorf("%s: %v", where, err)
				}
			}
			s := step{where: where, command: goRun.ReplaceAllStringFunc(line, func(text string) string {
				pl.packages = append(pl.packages, strings.TrimPrefix(text, "go run "))
				return path.Base(text)
			})}
			if match := exitComment.FindStringSubmatch(line); match != nil {
				s.code, _ = strconv.Atoi(match[1])
			}
			if goRun.MatchString(line) || runsCommand.MatchString(line) {
				steps = append(steps, s)
			}
		}
	}
	return steps
}

// commands returns the lines of a block that a reader would type.
func (b block) commands() []string {
	var commands []string
	for line := range strings.SplitSeq(strings.ReplaceAll(strings.Join(b.lines, "\n"), "\\\n", " "), "\n") {
		line, prompted := strings.CutPrefix(strings.TrimSpace(line), "$ ")
		if b.language == "sh" || b.language == "console" && prompted {
			commands = append(commands, line)
		}
	}
	return commands
}

func TestProgramsAndCommandsRun(t *testing.T) {
	if _, err := exec.LookPath("sh"); err != nil || testing.Short() {
		t.Skip("builds programs, and needs a POSIX shell")
	}
	files(t, ".go") // so that go test keeps no result across a change to the code
	pl := plan{dir: t.TempDir(), packages: []string{"./cmd/conepath"}, Replace: map[string]string{}}
	var scripts [][]step
	for _, p := range pages(t) {
		scripts = append(scripts, pl.steps(t, p))
	}
	pl.build(t)

	t.Setenv("PATH", pl.dir+string(filepath.ListSeparator)+os.Getenv("PATH"))
	for _, steps := range scripts {
		// A page runs in a folder of its own, which looks like a checkout.
		dir := t.TempDir()
		if err := errors.Join(os.CopyFS(filepath.Join(dir, "examples"), os.DirFS("../examples")), os.Mkdir(filepath.Join(dir, "docs"), 0o700)); err != nil {
			t.Fatal(err)
		}
		for _, s := range steps {
			cmd := exec.CommandContext(t.Context(), "sh", "-c", s.command)
			cmd.Dir = dir
			if out, err := cmd.CombinedOutput(); cmd.ProcessState.ExitCode() != s.code {
				t.Errorf("%s: %s: want exit code %d, got %v\n%s", s.where, s.command, s.code, err, out)
			}
		}
	}
}

func (pl *plan) build(t *testing.T) {
	t.Helper()
	overlay, err := json.Marshal(pl)
	if err != nil {
		t.Fatal(err)
	}
	overlayFile := filepath.Join(pl.dir, "overlay.json")
	writeFile(t, overlayFile, overlay)
	args := []string{"build", "-buildvcs=false", "-ldflags=-s -w", "-overlay", overlayFile, "-o", pl.dir}
	build := exec.CommandContext(t.Context(), "go", append(args, pl.packages...)...)
	build.Dir = ".."
	if out, err := build.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
}

func writeFile(t *testing.T, name string, data []byte) {
	t.Helper()
	if err := os.WriteFile(name, data, 0o600); err != nil {
		t.Fatal(err)
	}
}
