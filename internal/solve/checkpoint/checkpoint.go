// Package checkpoint keeps the progress of a solve in a file, so that a later one can resume it.
// docs/files.md has the format.
package checkpoint

import (
	"cmp"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"slices"

	"github.com/conepath/conepath/sdp"
)

// A State is what a checkpoint holds.
type State struct {
	Problem  Digest
	Settings string
	// Runs are those of the method so far, one for each attempt in float64.
	Runs []Run
	// Given is the last run's point in the variables before presolve, unless those are its own. It
	// serves a solve whose presolve no longer leads to the problem of that run.
	Given sdp.Point
}

// A Run is one run of a method, as far as it has come.
type Run struct {
	Problem    Digest // the presolved one, by [Likeness]
	Iterations int
	// Status is empty unless the run has failed for good. Point is then its best, and otherwise its latest.
	Status  sdp.Status
	Message string
	Point   sdp.Point
	History []Iterate
	// Notes are the method's own. It ignores those that it cannot read.
	Notes []byte
}

// An Iterate is what the judge remembers of one.
type Iterate struct {
	Primal, Dual, Gap float64
	Errors            sdp.Errors
	Traces            [2]float64
}

// A Digest stands for a problem.
type Digest [sha256.Size]byte

// Identity returns the digest of p, whatever the order of its entries.
func Identity(p *sdp.Problem) Digest { return digest(p, 0) }

// Likeness is [Identity] with each number cut to 24 bits, which other threads and kernels seldom change.
func Likeness(p *sdp.Problem) Digest { return digest(p, 29) }

func digest(p *sdp.Problem, dropped int) Digest {
	h, buffer := sha256.New(), []byte(nil)
	put := func(counts ...int) {
		for _, n := range counts {
			buffer = binary.LittleEndian.AppendUint64(buffer, uint64(n))
		}
	}
	number := func(v float64) {
		buffer = binary.LittleEndian.AppendUint64(buffer, (math.Float64bits(v+0)+1<<dropped/2)>>dropped) // +0 drops the sign of zero
		h.Write(buffer)
		buffer = buffer[:0]
	}
	put(len(p.Cone), len(p.A))
	for _, b := range p.Cone {
		put(int(b.Kind), b.Order)
	}
	var sorted sdp.Matrix
	for i, a := range append([]sdp.Matrix{p.C}, p.A...) {
		sorted = sorted[:0]
		for _, e := range a {
			if e.Row, e.Col = min(e.Row, e.Col), max(e.Row, e.Col); e.Value != 0 {
				sorted = append(sorted, e)
			}
		}
		slices.SortFunc(sorted, func(e, f sdp.Entry) int { return cmp.Or(e.Block-f.Block, e.Row-f.Row, e.Col-f.Col) })
		put(len(sorted))
		for _, e := range sorted {
			put(e.Block, e.Row, e.Col)
			number(e.Value)
		}
		if i > 0 {
			number(p.B[i-1])
		}
	}
	h.Write(buffer)
	return Digest(h.Sum(nil))
}

// A File is the checkpoint of one solve.
type File struct {
	State
	path string // past any link
}

// draftSuffix names the file that is written first. The name is fixed, so that processes which
// are killed leave one at most.
const draftSuffix = ".conepath-draft"

// Open reads the checkpoint at path, or returns an empty one if there is no such file. It returns an
// error, and changes nothing, unless the file is whole, is of this problem and these settings, and can be replaced.
func Open(path string, p *sdp.Problem, settings string) (*File, error) {
	want := State{Problem: Identity(p), Settings: settings}
	f := &File{State: want}
	var err error
	switch f.State, err = load(path); {
	case errors.Is(err, fs.ErrNotExist):
		f.State, err = want, nil
	case err != nil:
	case f.Problem != want.Problem:
		err = errors.New("it is of another problem" + advice)
	case f.Settings != settings:
		err = fmt.Errorf("it is of a run with %q, and this one has %q%s", f.Settings, settings, advice)
	}
	if err == nil {
		if f.path, err = filepath.EvalSymlinks(path); err != nil {
			f.path = path
		}
		err = f.draft(func(*os.File) error { return nil })
	}
	if err != nil {
		return nil, fmt.Errorf("the checkpoint %s: %w", path, withoutPath(err))
	}
	return f, nil
}

// Save replaces the file by the state, whole or not at all.
func (f *File) Save() error {
	return withoutPath(f.draft(func(draft *os.File) error {
		if old, err := os.Stat(f.path); err == nil {
			_ = draft.Chmod(old.Mode().Perm()) // not every file system has modes
		}
		if err := cmp.Or(f.encode(draft), draft.Sync(), draft.Close()); err != nil {
			return err
		}
		return os.Rename(draft.Name(), f.path)
	}))
}

// draft lends use a new file beside the checkpoint, and leaves none of that name.
func (f *File) draft(use func(*os.File) error) error {
	name := f.path + draftSuffix
	os.Remove(name)
	draft, err := os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	defer os.Remove(name)
	defer draft.Close()
	return use(draft)
}

func withoutPath(err error) error {
	if path := (*fs.PathError)(nil); errors.As(err, &path) {
		return path.Err
	}
	return err
}
