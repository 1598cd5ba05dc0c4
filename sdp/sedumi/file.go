package sedumi

import (
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/conepath/conepath/internal/problem/listing"
	"github.com/conepath/conepath/sdp"
)

// A File is a problem as read. Its functions need Problem unchanged.
type File struct {
	// Problem has a block for each cone of K, in the order of x.
	Problem *sdp.Problem
	// Rational gives Problem with no rounding in the symmetric parts of the data, and suits
	// conepath.Options.Rational. The numbers of a MAT-file are binary, and are taken as they are.
	Rational func() *sdp.RationalProblem

	listing listing.Listing
}

// Read reads a problem from a MAT-file, which may be compressed within, or with gzip. An error
// names the variable or the field that is at fault. It matches conepath.ErrMemory if that was
// lacking.
func Read(r io.Reader) (*File, error) {
	if r == nil {
		return nil, errors.New("the reader is nil")
	}
	var d decoder
	arrays, err := d.arrays(r)
	if err != nil {
		return nil, err
	}
	p, err := newProgram(arrays, &d.Room)
	if err != nil {
		return nil, err
	}
	problem, sums, err := p.problem(&d.Room)
	if err != nil {
		return nil, err
	}
	p.a, p.b, p.c = nil, nil, nil
	indices := map[string]int{}
	for _, s := range symbols {
		indices[s] = 1
	}
	return &File{
		Problem: problem, Rational: func() *sdp.RationalProblem { return rational(problem, sums) },
		listing: listing.Listing{Format: "sedumi", Problem: problem, Symbols: indices, Names: p.names, Places: p.places},
	}, nil
}

// WriteSolution writes a point of the problem as SeDuMi's vectors x, y and z = c − Aᵀy, a line
// for each nonzero: "x j value", counted from 1. Imaginary parts are ix, iy and iz.
func (f *File) WriteSolution(w io.Writer, point sdp.Point) error { return f.listing.Write(w, point) }

// WriteWideSolution is [File.WriteSolution] with all the digits of a wide point.
func (f *File) WriteWideSolution(w io.Writer, point sdp.WidePoint) error {
	return f.listing.WriteWide(w, point)
}

// ReadSolution reads what [File.WriteSolution] writes. The wide point is nil unless some number
// has more than 20 digits.
func (f *File) ReadSolution(r io.Reader) (sdp.Point, *sdp.WidePoint, error) { return f.listing.Read(r) }

// symbols are those of a solution, in its order.
var symbols = []string{"x", "ix", "y", "iy", "z", "iz"}

// count returns the length of the vector that a symbol is a part of.
func (p *program) count(symbol string) int {
	if strings.HasSuffix(symbol, "y") {
		return p.m
	}
	return p.length
}

func (p *program) names(yield func(listing.Name) bool) {
	for _, s := range symbols {
		for j := range p.count(s) {
			if !yield(listing.Name{Symbol: s, Index: [3]int{j + 1}}) {
				return
			}
		}
	}
}

func (p *program) places(name listing.Name) (places [2]listing.Place, ok bool) {
	j := name.Index[0] - 1
	if j < 0 || j >= p.count(name.Symbol) {
		return places, false
	}
	vector, imaginary := strings.CutPrefix(name.Symbol, "i")
	at := listing.Place{Part: listing.Y, Row: j, Sign: 1}
	switch {
	case vector != "y":
		if at.Part = listing.X; vector == "z" {
			at.Part = listing.S
		}
		at.Block, at.Row, at.Col, at.Sign = p.locate(j, imaginary)
	case imaginary:
		k, listed := slices.BinarySearch(p.complex, j)
		if at.Row = p.m + k; !listed {
			at.Sign = 0
		}
	}
	if at.Sign != 0 {
		places[0] = at
	}
	return places, true
}
