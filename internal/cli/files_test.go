//go:build unix

package cli

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/google/go-cmp/cmp"
)

func must(t *testing.T, errs ...error) {
	t.Helper()
	for _, err := range errs {
		if err != nil {
			t.Fatal(err)
		}
	}
}

// enterFolder moves to a new folder with the problem P, a log, and links of every sort.
func enterFolder(t *testing.T) {
	t.Helper()
	problem := contents(t, petersen)
	t.Chdir(t.TempDir())
	must(t, os.WriteFile("P", []byte(problem), 0o600), os.WriteFile("log", []byte("old\n"), 0o600),
		os.MkdirAll("a/b", 0o700), os.Link("P", "hard"), os.Symlink("P", "soft"), os.Symlink("a/b", "deep"),
		os.Symlink("../new.svg", "a/dangling"), os.Symlink("loop", "loop"), syscall.Mkfifo("fifo", 0o600))
}

// snapshot returns the names in the folder, and what the ordinary files hold.
func snapshot(t *testing.T) map[string]string {
	t.Helper()
	files := map[string]string{}
	must(t, filepath.WalkDir(".", func(path string, entry os.DirEntry, err error) error {
		if files[path] = ""; err == nil && entry.Type().IsRegular() {
			files[path] = contents(t, path)
		}
		return err
	}))
	return files
}

// shell runs a command line with the redirections <F, >F, >>F, 2>>F and 3>>F. The last
// is then called FD3.
func shell(t *testing.T, line string) invocation {
	t.Helper()
	open := func(path string, flag int) *os.File {
		file, err := os.OpenFile(path, flag, 0o600)
		must(t, err)
		t.Cleanup(func() { file.Close() })
		return file
	}
	const add = os.O_WRONLY | os.O_APPEND
	var out, errs strings.Builder
	var stdin io.Reader = strings.NewReader("")
	var stdout, stderr io.Writer = &out, &errs
	var args []string
	var third string
	for word := range strings.FieldsSeq(line) {
		path := word[strings.LastIndexAny(word, "<>")+1:]
		switch strings.TrimSuffix(word, path) {
		case "<":
			stdin = open(path, os.O_RDONLY)
		case ">":
			stdout = open(path, os.O_WRONLY|os.O_CREATE|os.O_TRUNC)
		case ">>":
			stdout = open(path, add)
		case "2>>":
			stderr = open(path, add)
		case "3>>":
			third = fmt.Sprint("/dev/fd/", open(path, add).Fd())
		default:
			args = append(args, strings.ReplaceAll(word, "FD3", third))
		}
	}
	return invocation{run(t.Context(), args, stdin, stdout, stderr), out.String(), errs.String()}
}

func TestClashesAreRefusedAndChangeNothing(t *testing.T) {
	enterFolder(t)
	here, err := os.Getwd()
	must(t, err)
	before := snapshot(t)
	for line, want := range map[string]string{
		"solve - --solution P <P":                                "as the problem",
		"solve P --cpuprofile P":                                 "as the problem",
		"solve P --solution hard":                                "as the problem",
		"solve soft --plot P":                                    "as the problem",
		"solve 3>>P P --solution FD3":                            "as the problem",
		"compare - --plot soft <P":                               "as the problem",
		"solve P --initial log --plot log":                       "as --initial",
		"solve P --initial P --solution P":                       "as the problem",
		"solve P --solution log <log":                            "as standard input",
		"solve P --solution b.svg --plot " + here + "/b.svg":     "as --solution",
		"solve P --solution new.svg --plot a/dangling":           "as --solution",
		"solve P --solution a/x --cpuprofile deep/../x":          "as --solution",
		"solve 3>>log P --solution FD3 --cpuprofile log":         "as --solution",
		"solve P --trace soft":                                   "as the problem",
		"compare P log --csv hard":                               "as the problem",
		"compare P --csv x --trace ./x":                          "as --csv",
		"compare - - <P":                                         "given twice",
		"check P log >>log":                                      "the same file as the solution",
		"verify --map aho --on P --plot soft":                    "as --on",
		"solve P >>P":                                            "standard output goes to the same file as the problem",
		"solve P 2>>hard":                                        "standard error goes to the same file as the problem",
		"verify --map aho --replay log >>log":                    "the same file as --replay",
		"solve P --solution loop":                                "symbolic links",
		"solve P --solution " + strings.Repeat("n", 256):         "too long",
		"solve P --solution new/":                                "no such file",
		"solve log --solution new.sol --cpuprofile also-new.out": "line 1",
	} {
		got := shell(t, line)
		if message := got.stdout + got.stderr; got.code != 2 || !strings.Contains(message, want) || strings.Count(message, "\n") != 1 {
			t.Errorf("%s: got %+v, want one line with %q", line, got, want)
		}
		if diff := cmp.Diff(before, snapshot(t)); diff != "" {
			t.Fatalf("%s: %s", line, diff)
		}
	}
}

func TestOutputsArriveWhereTheyAreSent(t *testing.T) {
	const solution, result = "\n2 1 1 1 ", "primal objective "
	long := strings.Repeat("n", 255)
	for _, test := range []struct {
		line, file string
		want       []string
	}{
		{"solve P --solution log >>log", "log", []string{"old\n", solution, result}},
		{"solve P --solution log 2>>log", "log", []string{"old\n", tableHeading, solution}},
		{"solve 3>>log P --solution FD3", "log", []string{"old\n", solution}},
		{"solve P --solution out --plot out >out", "out", []string{solution, "<svg", result}},
		{"solve P --solution a/dangling", "new.svg", []string{solution}},
		{"solve P --solution x --cpuprofile deep/../x", "x", []string{solution}},
		{"solve P --solution " + long, long, []string{solution}},
	} {
		t.Run("", func(t *testing.T) {
			enterFolder(t)
			got := shell(t, test.line)
			for _, want := range test.want {
				if got.code != 0 || !strings.Contains(contents(t, test.file), want) {
					t.Errorf("%s: got %+v, and no %q in the file", test.line, got, want)
				}
			}
		})
	}
}

func TestTimeLimitEndsComparesWaitForAProblem(t *testing.T) {
	fifo := filepath.Join(t.TempDir(), "fifo")
	must(t, syscall.Mkfifo(fifo, 0o600))
	t.Parallel()
	if got := expectExit(t, 1, "compare", fifo, "--time-limit", "0.1"); !strings.Contains(got.stdout, "before the problem was read") {
		t.Errorf("got %+v", got)
	}
}

func TestPipeWithNoReaderEndsWithTheTimeLimit(t *testing.T) {
	fifo := filepath.Join(t.TempDir(), "fifo")
	must(t, syscall.Mkfifo(fifo, 0o600))
	t.Parallel()
	got := expectExit(t, 2, "solve", petersen, "--solution", fifo, "--time-limit", "0.3", "--quiet")
	if !strings.Contains(got.stderr, errNoReader.Error()) || !strings.Contains(got.stdout, "status") {
		t.Errorf("got %+v", got)
	}
}
