package sdpa

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"unicode"
	"unicode/utf8"

	"github.com/conepath/conepath/internal/problem/scan"
)

// separator holds the bytes that may stand between numbers. 0x1a ends a DOS file.
var separator = [256]bool{
	' ': true, '\t': true, '\f': true, '\v': true, 0x1a: true, ',': true, ';': true,
	'{': true, '}': true, '(': true, ')': true, '[': true, ']': true,
}

// startsComment reports whether c hides the rest of its line.
func startsComment(c byte) bool { return c == '"' || c == '*' || c == '#' || c == '%' }

// A scanner reads a file as lines of numbers.
type scanner struct {
	lines  scan.Lines
	depth  int          // brackets now open
	long   *longNumbers // takes what keep is asked to remember
	glue   glue
	tidied []byte

	// The current line:
	numbers   []float64
	tokens    []token // of the numbers that may be long, if those are kept
	tokenRoom []token
	integers  int    // how many of the first numbers are written as integers
	rest      []byte // from the first thing that is no number
	bracketed bool   // a bracket opens on it
	aside     int    // the numbers before the first bracket that opens after one, or zero
	comma     bool   // a comma between two of its numbers may be a decimal comma
}

func newScanner(r io.Reader, long *longNumbers) (*scanner, error) {
	s := &scanner{long: long}
	return s, s.lines.Open(r, readErrorAt)
}

// next advances to the next line with more than separators and a comment.
func (s *scanner) next() bool {
	bracketed := false
	for {
		line, ok := s.lines.Read()
		if !ok {
			return false
		}
		if len(line) > scan.LongLine && !s.lines.CanLend(2*len(line)) { // for strconv's copies of a number
			return false
		}
		depth := s.depth
		s.split(line)
		if len(s.rest) > 0 && !startsComment(s.rest[0]) {
			s.depth = depth
			s.split(s.tidy(line))
		}
		if s.lines.Err != nil {
			return false
		}
		bracketed = bracketed || s.bracketed
		if len(s.numbers) > 0 || s.hasText() || s.hidesEntry() {
			s.bracketed = bracketed
			return true
		}
	}
}

// split finds the numbers at the start of line.
func (s *scanner) split(line []byte) {
	s.numbers, s.integers, s.rest = s.numbers[:0], 0, nil
	s.bracketed, s.aside, s.comma = false, 0, false
	s.tokens, s.tokenRoom = nil, s.tokenRoom[:0]
	previous := scan.NotNumber
	for i := 0; i < len(line); {
		c := line[i]
		if separator[c] {
			switch c {
			case '{', '(', '[':
				s.depth++
				s.bracketed, s.aside = true, cmp.Or(s.aside, len(s.numbers))
			case '}', ')', ']':
				s.depth--
			}
			i++
			continue
		}
		value, n, form := scan.Number(line[i:])
		end := i + n
		if form == scan.NotNumber || end < len(line) && !endsNumber(line[end]) && !s.glue.allows(line[end:]) {
			s.rest = line[i:]
			return
		}
		if i > 1 && line[i-1] == ',' && scan.IsDigit(line[i-2]) && scan.IsDigit(c) && (form == scan.Integer || previous == scan.Integer) {
			s.comma = true
		}
		if form == scan.Integer && s.integers == len(s.numbers) {
			s.integers++
		}
		if scan.MayBeLong(n, value) && s.long != nil {
			if !scan.Push(&s.lines.Room, scan.ForLine, &s.tokenRoom, token{len(s.numbers), line[i:end]}) {
				return
			}
			s.tokens = s.tokenRoom
		}
		if len(s.numbers) == cap(s.numbers) && !scan.Grow(&s.lines.Room, scan.ForLine, &s.numbers, entryFields) {
			return
		}
		s.numbers = append(s.numbers, value)
		previous, i = form, end
	}
}

// endsNumber reports whether c may follow a number with no blank between. Not
// every comment may: 2*3 and 2% do not mean 2.
func endsNumber(c byte) bool {
	return separator[c] || c == '=' || c == '"' || c == '#'
}

// A glue says what text may follow a number with no blank between, beyond [endsNumber].
type glue int

const (
	noGlue    glue = iota
	markGlue       // after a cost: "4.5: costs", but not 2pi or 5%
	wordsGlue      // after a count or a size: "2mDIM" too
)

// allows reports whether rest is such text. What goes on as a number or as arithmetic,
// as in 1/3, 2*3 and 1.0-2.0, never is.
func (g glue) allows(rest []byte) bool {
	if g == noGlue {
		return false
	}
	if _, _, form := scan.Number(rest); form != scan.NotNumber || len(rest) > 1 && scan.IsDigit(rest[1]) && !unicode.IsLetter(rune(rest[0])) {
		return false
	}
	return g == wordsGlue || rest[0] == ':' || rest[0] == '!' || bytes.HasPrefix(rest, []byte("//"))
}

// tidy undoes what editors do to a line: byte-order marks, spaces that are not
// ASCII's, and typographic minus signs and quotes.
func (s *scanner) tidy(line []byte) []byte {
	s.tidied = s.tidied[:0]
	if bytes.IndexFunc(line, func(r rune) bool { return r >= utf8.RuneSelf }) < 0 ||
		len(line) > cap(s.tidied) && !scan.Grow(&s.lines.Room, scan.ForLine, &s.tidied, len(line)) {
		return line
	}
	for len(line) > 0 {
		r, size := utf8.DecodeRune(line)
		switch {
		case r == '\ufeff', unicode.IsSpace(r):
			s.tidied = append(s.tidied, ' ')
		case r == '−':
			s.tidied = append(s.tidied, '-')
		case r == '“', r == '”':
			s.tidied = append(s.tidied, '"')
		default:
			s.tidied = append(s.tidied, line[:size]...)
		}
		line = line[size:]
	}
	return s.tidied
}

// hasText reports whether the line goes on with something that is no comment.
func (s *scanner) hasText() bool { return len(s.rest) > 0 && !startsComment(s.rest[0]) }

// overflowed reports whether the line's numbers end at a row of stars, which
// Fortran writes for a number that does not fit its field.
func (s *scanner) overflowed() bool { return bytes.HasPrefix(s.rest, []byte("***")) }

// hidesEntry reports whether what looks like a comment is an entry whose matrix
// number overflowed: stars, and four numbers.
func (s *scanner) hidesEntry() bool {
	if !s.overflowed() {
		return false
	}
	const longest = 1 << 10 // of any entry that Fortran writes
	var after scanner
	if fields := bytes.TrimLeft(s.rest, "*"); len(bytes.TrimSpace(fields)) <= longest {
		after.split(fields)
	}
	return len(after.numbers) == entryFields-1 && after.rest == nil
}

// fail returns an error at the current line.
func (s *scanner) fail(cause string) error { return errorAt(s.lines.Number, cause) }

// failText returns the error for text that stands in the place of what.
func (s *scanner) failText(what string) error {
	cause := fmt.Sprintf("expected %s, found %s", what, excerpt(s.rest))
	word := bytes.ToLower(bytes.TrimLeft(s.rest[:min(len(s.rest), 4)], "+-"))
	switch {
	case s.overflowed():
		cause += ", which Fortran writes for a number too wide for its field"
	case bytes.HasPrefix(word, []byte("nan")), bytes.HasPrefix(word, []byte("inf")):
		cause += ": every number must be finite"
	case len(word) > 0 && scan.IsDigit(word[0]):
		cause += ", which is malformed or too large"
	}
	return s.fail(cause)
}

// failEnd returns the error for input that stops before what.
func (s *scanner) failEnd(what string) error {
	switch {
	case s.lines.Err != nil:
		return s.lines.Err
	case s.lines.Number == 0:
		return s.fail("the file is empty")
	}
	return s.fail("the file ends before " + what)
}
