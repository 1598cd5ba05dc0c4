package compare

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/conepath/conepath/internal/solve"
	"github.com/conepath/conepath/sdp"
)

// A Problem is a file, or data in memory. Tables state the objectives and the status of a
// file as the command does, in the file's own terms.
type Problem struct {
	Name string
	// Data is the problem. If it is nil, the problem is read from Reader; if that is nil too, from Path.
	Data   *sdp.Problem
	Reader io.Reader
	Path   string
	// Rational is for Data what it is in [conepath.Options]. A file has its own decimals.
	Rational func() *sdp.RationalProblem

	convention sdp.Convention
}

// Files returns the problems at the paths, without reading them. A folder stands for the
// files in it that end in .dat-s, .dat, .sdpa, .cbf or .mat, with or without .gz, in the order of
// their names and numbers: truss2, then truss10. It is an error if it has none.
func Files(paths ...string) ([]Problem, error) {
	var problems []Problem
	uses := map[string]int{}
	for _, path := range paths {
		files, err := filesAt(path)
		if err != nil {
			return nil, err
		}
		for _, file := range files {
			name, _ := stem(file)
			problems = append(problems, Problem{Name: name, Path: file})
			uses[name]++
		}
	}
	for i, p := range problems {
		if uses[p.Name] > 1 {
			problems[i].Name = p.Path
		}
	}
	return problems, nil
}

// stem returns a file's name without the endings of a problem, and whether it had them.
func stem(path string) (name string, isProblem bool) {
	base := filepath.Base(path)
	for _, ending := range []string{".dat-s", ".dat", ".sdpa", ".cbf", ".mat"} {
		if name, ok := strings.CutSuffix(strings.TrimSuffix(base, ".gz"), ending); ok && name != "" {
			return name, true
		}
	}
	return base, false
}

func filesAt(path string) ([]string, error) {
	if info, _ := os.Stat(path); info == nil || !info.IsDir() { // any trouble shows when it is read
		return []string{path}, nil
	}
	entries, err := os.ReadDir(path)
	if err != nil {
		return nil, err
	}
	var files []string
	for _, e := range entries {
		if _, ok := stem(e.Name()); ok && !e.IsDir() && !strings.HasPrefix(e.Name(), ".") {
			files = append(files, filepath.Join(path, e.Name()))
		}
	}
	if files == nil {
		return nil, fmt.Errorf("%s: the folder has no problem file (.dat-s, .dat, .sdpa, .cbf or .mat, with or without .gz)", path)
	}
	digits := regexp.MustCompile(`\d+`)
	key := func(file string) string {
		name, _ := stem(file)
		return digits.ReplaceAllStringFunc(name, func(number string) string { return fmt.Sprintf("%020s", number) })
	}
	slices.SortStableFunc(files, func(a, b string) int { return strings.Compare(key(a), key(b)) })
	return files, nil
}

// load returns the problem with its Data. If ctx ends or a limit that is not zero passes
// first, it abandons the read, which nothing can interrupt.
func (p Problem) load(ctx context.Context, limit time.Duration) (Problem, error) {
	if p.Data != nil || ctx.Err() != nil {
		return p, ctx.Err()
	}
	if limit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, max(limit, time.Second)) // a tiny limit is meant for the runs
		defer cancel()
	}
	done := make(chan error, 1)
	go func() { done <- p.read() }()
	select {
	case <-ctx.Done():
		return Problem{}, ctx.Err()
	case err := <-done:
		if open := (*fs.PathError)(nil); errors.As(err, &open) {
			err = open.Err // the run names the problem
		}
		return p, err
	}
}

func (p *Problem) read() error {
	if p.Reader == nil {
		file, err := os.Open(p.Path)
		if err != nil {
			return err
		}
		defer file.Close()
		p.Reader = file
	}
	in, err := solve.Read(p.Reader)
	p.Data, p.Rational, p.convention = in.Problem, in.Exact, in.Terms.Convention
	return err
}
