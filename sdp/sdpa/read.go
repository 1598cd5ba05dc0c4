package sdpa

import (
	"errors"
	"io"
	"math"
	"os"
	"slices"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/sdp"
)

// Read reads a problem in the sparse or the dense SDPA format. Its matrices hold
// the nonzeros of the upper triangles, in order of block, row and column.
func Read(r io.Reader) (*sdp.Problem, error) { return read(r, nil) }

func read(r io.Reader, long *longNumbers) (*sdp.Problem, error) {
	s, err := newScanner(r, long)
	if err != nil {
		return nil, err
	}
	h, err := readHeader(s)
	if err != nil {
		return nil, err
	}
	f, err := readMatrices(s, h)
	if err != nil {
		return nil, err
	}
	for i := range f[0] {
		f[0][i].Value *= -1
	}
	return &sdp.Problem{Cone: h.cone, C: f[0], A: f[1:], B: h.costs}, nil
}

// ReadFile is [Read] on the named file. Its errors name the file.
func ReadFile(path string) (*sdp.Problem, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	p, err := Read(file)
	if parse := (*ParseError)(nil); errors.As(err, &parse) {
		parse.File = path
	}
	return p, err
}

// readMatrices reads F₀ to Fₘ, in the format that their first line suggests.
func readMatrices(s *scanner, h header) ([]sdp.Matrix, error) {
	if !s.next() {
		return readEntries(s, h.cone, 0, h.m)
	}
	width, entry := len(s.numbers), resemblesEntry(s)
	s.lines.Unread()
	if !entry {
		return readDense(s, h, false)
	}

	// A dense row of small integers resembles an entry. The dense reading needs
	// evidence, or a broken sparse file might pass for it: brackets, or a row on
	// every line and symmetry.
	bracketed := s.bracketed
	if bracketed || width == h.cone[0].Order && slices.ContainsFunc(h.cone, hasOffDiagonal) {
		s.lines.SetMark()
	}
	forget := s.long.checkpoint()
	f, sparseErr := readEntries(s, h.cone, 0, h.m)
	if sparseErr == nil || !s.lines.Rewind() {
		return f, sparseErr
	}
	forget()
	f, denseErr := readDense(s, h, !bracketed)
	if denseErr == nil {
		return f, nil
	}
	// The reading that got further is the one that was meant.
	var sparse, dense *ParseError
	if errors.As(sparseErr, &sparse) && errors.As(denseErr, &dense) && dense.Line > sparse.Line && (bracketed || width != entryFields) {
		return nil, denseErr
	}
	return nil, sparseErr
}

// resemblesEntry reports whether the current line may be meant as an entry of a
// sparse file, right or wrong.
func resemblesEntry(s *scanner) bool {
	n := len(s.numbers)
	if s.hasText() || s.overflowed() {
		return !s.bracketed
	}
	if n < entryFields-1 || n > entryFields+1 {
		return false
	}
	return !slices.ContainsFunc(s.numbers[:entryFields-1], func(v float64) bool { return v != math.Trunc(v) })
}

func hasOffDiagonal(b cone.Block) bool { return b.Kind == cone.PSD && b.Order > 1 }
