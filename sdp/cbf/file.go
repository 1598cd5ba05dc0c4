package cbf

import (
	"fmt"
	"io"

	"github.com/conepath/conepath/internal/problem/listing"
	"github.com/conepath/conepath/internal/problem/scan"
	"github.com/conepath/conepath/sdp"
)

// A ParseError reports input that is broken, not supported or beyond the limits.
type ParseError struct {
	Line int // counted from 1
	// Err is the cause. It matches conepath.ErrMemory if that was lacking.
	Err error
}

// Error returns the line and the cause.
func (e *ParseError) Error() string { return fmt.Sprintf("line %d: %v", e.Line, e.Err) }

// Unwrap returns the cause.
func (e *ParseError) Unwrap() error { return e.Err }

// A File is a problem as read. Its methods need Problem unchanged in shape.
type File struct {
	Problem    *sdp.Problem
	Convention sdp.Convention
	// Rational gives Problem with the decimals of the file, in place of their nearest float64,
	// and suits conepath.Options.Rational. It is nil if a number has more than 20,000 digits, or
	// is less than 1e-1000 in size and not zero.
	Rational func() *sdp.RationalProblem

	listing listing.Listing
}

// Read reads a problem, which may be compressed with gzip, and be in UTF-8 or UTF-16.
func Read(r io.Reader) (*File, error) {
	return read(r, func(primal, dual *form) bool { return dual.size() < primal.size() })
}

func read(r io.Reader, takeDual func(primal, dual *form) bool) (*File, error) {
	var in parser
	if err := in.Open(r, errorAt); err != nil {
		return nil, err
	}
	if err := in.parse(); err != nil {
		return nil, err
	}
	// Each of the two forms has up to a block for a cone, and a few entries of maps for a term.
	const perCone, perTerm = 256, 160
	cones := len(in.vars.cones) + len(in.vars.matrices) + len(in.rows.cones) + len(in.rows.matrices)
	if !in.Take(perCone*float64(cones)+perTerm*float64(len(in.terms)), scan.ForEntries) {
		return nil, in.Err
	}
	f := newForm(&in.program, false)
	if dual := newForm(&in.program, true); takeDual(f, dual) {
		f = dual
	}
	const perEquation = 96
	if err := scan.CheckEquations(f.equations, len(in.terms)); err != nil || !in.Take(perEquation*float64(f.equations), scan.ForHeader) {
		return nil, in.Fail("%w", err)
	}
	file := &File{Problem: f.problem(), Convention: sdp.Convention{Swapped: f.dual, Negated: f.dual != in.maximize, Constant: in.constant}}
	if err := file.Problem.Validate(); err != nil {
		return nil, in.Fail("the problem is too large, or a number overflows when it is doubled: %w", err)
	}
	if !in.inexact {
		file.Rational = f.rational
	}
	file.listing = f.listing(file.Problem)
	return file, nil
}

func errorAt(line int, err error) error { return &ParseError{max(line, 1), err} }

// WriteSolution writes a point of the problem in the file's own variables, a line for each
// nonzero: "x j value" and "X j row column value", then g and G, their multipliers y and Y,
// and the dual slacks s and S.
func (f *File) WriteSolution(w io.Writer, point sdp.Point) error { return f.listing.Write(w, point) }

// WriteWideSolution is [File.WriteSolution] with all the digits of a wide point.
func (f *File) WriteWideSolution(w io.Writer, point sdp.WidePoint) error {
	return f.listing.WriteWide(w, point)
}

// ReadSolution reads what [File.WriteSolution] writes. The wide point is nil unless some number
// has more than 20 digits.
func (f *File) ReadSolution(r io.Reader) (sdp.Point, *sdp.WidePoint, error) { return f.listing.Read(r) }
