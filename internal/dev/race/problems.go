package main

import (
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/conepath/conepath/internal/problem/format"
)

// A problem is a file, and what REFERENCE.tsv says of it. A number that it does
// not give is NaN.
type problem struct {
	name, path                        string
	expect                            string
	objective, peerError, peerSeconds float64
	firm                              bool // it is hard, and yet its objective is known
}

// contradicts reports whether the row has an objective, and another than this.
func (p problem) contradicts(objective float64) bool {
	const tolerance = 1e-5
	return math.Abs(objective-p.objective) > tolerance*(1+math.Abs(p.objective))
}

func readProblem(path string) (format.File, error) {
	file, err := os.Open(path)
	if err != nil {
		return format.File{}, err
	}
	defer file.Close()
	return format.Read(file)
}

// A selection picks problems from a folder.
type selection struct {
	match, skip            string
	expect                 []string
	minSeconds, maxSeconds float64
}

func (s *selection) register(cmd *cobra.Command, expect []string) {
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringVar(&s.match, "match", "", "take the problems whose name matches `REGEXP`")
	flags.StringVar(&s.skip, "skip", "", "leave out the problems whose name matches `REGEXP`")
	flags.StringSliceVar(&s.expect, "expect", expect, "take the rows of REFERENCE.tsv of these `KINDS`")
	flags.Float64Var(&s.minSeconds, "min-seconds", 0, "take the rows whose peer_seconds is at least `T`")
	flags.Float64Var(&s.maxSeconds, "max-seconds", math.Inf(1), "take the rows whose peer_seconds is at most `T`")
}

func (s *selection) problems(folder string) ([]problem, error) {
	match, err := regexp.Compile(s.match)
	if err != nil {
		return nil, err
	}
	skip, err := regexp.Compile(s.skip)
	if err != nil {
		return nil, err
	}
	all, err := listProblems(folder)
	if err != nil {
		return nil, err
	}
	chosen := slices.DeleteFunc(all, func(p problem) bool {
		seconds := p.roughSeconds()
		return !match.MatchString(p.name) || s.skip != "" && skip.MatchString(p.name) ||
			p.expect != "" && len(s.expect) > 0 && !slices.Contains(s.expect, p.expect) ||
			seconds < s.minSeconds || seconds > s.maxSeconds
	})
	if len(chosen) == 0 {
		return nil, fmt.Errorf("no problem in %s meets the selection", folder)
	}
	return chosen, nil
}

// roughSeconds returns peer_seconds. Without it, a small file counts as quick,
// and a large one as slow.
func (p problem) roughSeconds() float64 {
	const small = 64 << 10
	if !math.IsNaN(p.peerSeconds) {
		return p.peerSeconds
	}
	if info, err := os.Stat(p.path); err == nil && info.Size() > small {
		return math.Inf(1)
	}
	return 0
}

// listProblems returns the rows of a REFERENCE.tsv, in folder or just above it,
// that lie in folder. Without one, it returns the sparse files there.
func listProblems(folder string) ([]problem, error) {
	folder, err := filepath.Abs(folder)
	if err != nil {
		return nil, err
	}
	var problems []problem
	for _, root := range []string{folder, filepath.Dir(folder)} {
		rows, _, err := readTable(filepath.Join(root, "REFERENCE.tsv"), "file", "expect")
		if err != nil && !errors.Is(err, fs.ErrNotExist) {
			return nil, err
		}
		for _, r := range rows {
			file := filepath.Join(root, r["file"])
			if _, err := os.Stat(file); err != nil { // the path may start with the table's folder
				file = filepath.Join(root, strings.TrimPrefix(r["file"], filepath.Base(root)+"/"))
			}
			if strings.HasPrefix(file, folder+string(filepath.Separator)) {
				_, graded := r["peer_error"]
				problems = append(problems, problem{
					name: strings.TrimSuffix(r["file"], ".dat-s"), path: file, expect: r["expect"], firm: r["expect"] == "hard" && !graded,
					objective: r.number("objective"), peerError: r.number("peer_error"), peerSeconds: r.number("peer_seconds"),
				})
			}
		}
		if len(problems) > 0 {
			return problems, nil
		}
	}
	none := math.NaN()
	err = fs.WalkDir(os.DirFS(folder), ".", func(file string, _ fs.DirEntry, err error) error {
		if name, ok := strings.CutSuffix(file, ".dat-s"); ok {
			problems = append(problems, problem{name: name, path: filepath.Join(folder, file), objective: none, peerError: none, peerSeconds: none})
		}
		return err
	})
	return problems, err
}

// family returns a problem's name up to the end of the first word of its file's
// name: "sdplib/theta" for "sdplib/theta4".
func family(name string) string {
	dir, base := path.Split(name)
	if end := strings.IndexAny(base, "0123456789_-."); end > 0 {
		base = base[:end]
	}
	return dir + base
}
