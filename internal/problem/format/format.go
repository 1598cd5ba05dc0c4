// Package format reads a problem in whichever format its content shows, and its solutions in
// the layout that goes with that.
package format

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"unicode"

	"github.com/conepath/conepath/internal/linalg/host/memory"
	"github.com/conepath/conepath/internal/linalg/host/text"
	"github.com/conepath/conepath/sdp"
	"github.com/conepath/conepath/sdp/cbf"
	"github.com/conepath/conepath/sdp/sdpa"
	"github.com/conepath/conepath/sdp/sedumi"
)

// A Format is one of the three.
type Format string

// The formats.
const (
	SDPA   Format = "SDPA"
	CBF    Format = "CBF"
	SeDuMi Format = "SeDuMi"
)

// Terms are those in which a file's results are told.
type Terms struct {
	Format Format
	sdp.Convention
}

// Multiplier returns the name of the variable of the file's dual. Its own is x.
func (t Terms) Multiplier() string {
	if t.Format == SDPA {
		return "Y"
	}
	return "y"
}

// A File is a problem as read.
type File struct {
	*sdp.Problem
	Solutions
	Terms Terms
	// Exact gives the file's own numbers. It is nil if they are too long for that.
	Exact func() *sdp.RationalProblem
}

// Solutions reads and writes the points of one problem.
type Solutions interface {
	ReadSolution(r io.Reader) (sdp.Point, *sdp.WidePoint, error)
	WriteSolution(w io.Writer, point sdp.Point) error
	WriteWideSolution(w io.Writer, point sdp.WidePoint) error
}

// ReadStored reads a solution in the form that it was stored in: its Point and Wide, or Factored.
func (f File) ReadStored(r io.Reader) (stored sdp.Result, err error) {
	var wide *sdp.WidePoint
	if f.Terms.Format != SDPA {
		stored.Point, wide, err = f.ReadSolution(r)
	} else {
		var point sdp.FactoredPoint
		switch point, wide, err = sdpa.ReadFactoredSolution(r, f.Problem); {
		case err != nil:
		case point.R != nil:
			stored.Factored = &point
		default:
			if err = memory.CheckPoint(f.Cone, len(point.X)+len(point.S)); err == nil {
				stored.Point = point.Dense(f.Cone)
			}
		}
	}
	if wide != nil {
		stored.Wide = &sdp.WideAnswer{Point: *wide}
	}
	return stored, err
}

// Read reads a problem.
func Read(r io.Reader) (File, error) {
	head := recorder{r: r}
	format := detect(&head)
	r = io.MultiReader(&head.seen, &head)
	head.replaying = true
	switch format {
	case CBF:
		f, err := cbf.Read(r)
		if err != nil {
			return File{}, err
		}
		return File{f.Problem, f, Terms{CBF, f.Convention}, f.Rational}, nil
	case SeDuMi:
		f, err := sedumi.Read(r)
		if err != nil {
			return File{}, err
		}
		return File{f.Problem, f, Terms{Format: SeDuMi}, f.Rational}, nil
	}
	p, exact, err := sdpa.ReadExact(r)
	return File{p, csdpLayout{p}, Terms{SDPA, sdpa.Convention()}, exact}, err
}

// longestHead is how far a file's first word is looked for.
const longestHead = 4 << 20

// A recorder keeps what is read through it until that is replayed, and repeats its first error.
type recorder struct {
	r         io.Reader
	seen      bytes.Buffer
	replaying bool
	err       error
}

func (r *recorder) Read(p []byte) (n int, err error) {
	if !r.replaying && r.seen.Len() > longestHead {
		return 0, errors.New("the head is too long")
	}
	if r.err == nil {
		if n, r.err = r.r.Read(p); !r.replaying {
			r.seen.Write(p[:n])
		}
	}
	return n, r.err
}

// detect tells a MAT-file by its header, and CBF by its first word. All else is for the reader
// of SDPA to take or to refuse.
func detect(r io.Reader) Format {
	in, head, err := text.Unpack(r)
	if err != nil {
		return SDPA
	}
	// The header of a MAT-file is free text, and ends in the version and the byte order.
	if header, _ := in.Peek(128); bytes.HasPrefix(head, []byte("MATLAB ")) ||
		len(header) == 128 && (bytes.HasSuffix(header, []byte("\x00\x01IM")) || bytes.HasSuffix(header, []byte("\x01\x00MI"))) {
		return SeDuMi
	}
	if r, err = text.Decode(in); err != nil {
		return SDPA
	}
	in = bufio.NewReader(io.LimitReader(r, longestHead))
	for comment := false; ; {
		switch c, _, err := in.ReadRune(); {
		case err != nil:
			return SDPA
		case c == '#' || c == '\n' || c == '\r':
			comment = c == '#'
		case !comment && !unicode.IsSpace(c) && c != '\ufeff':
			rest, _ := in.Peek(len("BJSENSE"))
			word := append([]byte(string(c)), rest...)
			if end := bytes.IndexFunc(word, func(c rune) bool { return !unicode.IsLetter(c) }); end >= 0 {
				word = word[:end]
			}
			if string(word) == "VER" || string(word) == "OBJSENSE" { // the second, to say that the first is missing
				return CBF
			}
			return SDPA
		}
	}
}

// csdpLayout is that of the solutions of an SDPA file.
type csdpLayout struct{ p *sdp.Problem }

func (l csdpLayout) ReadSolution(r io.Reader) (sdp.Point, *sdp.WidePoint, error) {
	return sdpa.ReadWideSolution(r, l.p)
}

func (csdpLayout) WriteSolution(w io.Writer, point sdp.Point) error {
	return sdpa.WriteSolution(w, point)
}

func (l csdpLayout) WriteWideSolution(w io.Writer, point sdp.WidePoint) error {
	return sdpa.WriteWideSolution(w, l.p.Cone, point)
}
