package sdpa

import (
	"fmt"
	"math"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/problem/scan"
)

// A header is what a file says before its matrices.
type header struct {
	m     int
	cone  cone.Cone
	costs []float64
}

func readHeader(s *scanner) (h header, err error) {
	s.glue = wordsGlue
	if h.m, err = readCount(s, "the number of variables", 0); err != nil {
		return h, err
	}
	blocks, err := readCount(s, "the number of blocks", 1)
	if err != nil {
		return h, err
	}
	if h.cone, err = readCone(s, blocks); err != nil {
		return h, err
	}
	s.glue = markGlue
	h.costs, err = h.readCosts(s)
	s.glue = noGlue
	return h, err
}

// readCount reads a line that starts with a count. Any text may follow it, but not
// numbers alone, which are the sign of a header that has lost its line ends.
func readCount(s *scanner, what string, least int) (int, error) {
	if !s.next() {
		return 0, s.failEnd(what)
	}
	if len(s.numbers) == 0 {
		return 0, s.failText(what + ` (a comment starts with " or *)`)
	}
	switch v := s.numbers[0]; {
	case len(s.numbers) > 1 && s.aside != 1 && (s.comma || !s.hasText()):
		return 0, s.fail(fmt.Sprintf("expected %s alone, found %d numbers", what, len(s.numbers)))
	case v != math.Trunc(v) || v < float64(least):
		return 0, s.fail(fmt.Sprintf("%s is %s: it must be a whole number, at least %d", what, plain(v), least))
	case v > scan.MaxCount:
		return 0, s.fail(fmt.Sprintf("%s is %s, over the limit of %d: at 8 bytes each, one vector of that length needs %.3g GB of memory",
			what, plain(v), scan.MaxCount, 8*v/1e9))
	default:
		return int(v), nil
	}
}

// readCone reads the block sizes, which may run over several lines.
func readCone(s *scanner, blocks int) (cone.Cone, error) {
	var c cone.Cone
	var lastLine int // of the sizes so far
	miscount := func(line, found int) error {
		return errorAt(line, fmt.Sprintf("found %s for %s", counted(found, "block size"), counted(blocks, "block")))
	}
	order := 0.0
	for len(c) < blocks {
		if !s.next() {
			return nil, s.failEnd(fmt.Sprintf("block size %d of %d", len(c)+1, blocks))
		}
		if len(c)+s.aside == blocks { // a remark in brackets follows the last size
			s.numbers = s.numbers[:s.aside]
		}
		total := len(c) + len(s.numbers)
		switch {
		case len(c) > 0 && (total > blocks || s.integers < len(s.numbers)):
			return nil, miscount(lastLine, len(c)) // what follows is not more sizes
		case total > blocks:
			return nil, miscount(s.lines.Number, total)
		case total < blocks && s.hasText() && s.rest[0] != '=':
			return nil, s.failText("a block size")
		case total < blocks && s.hasText():
			return nil, miscount(s.lines.Number, total)
		}
		for _, v := range s.numbers {
			if v == 0 || v != math.Trunc(v) {
				return nil, s.fail(fmt.Sprintf("block %d has size %s: it must be a whole number other than 0", len(c)+1, plain(v)))
			}
			if order += math.Abs(v); order > scan.MaxOrder {
				return nil, s.fail(fmt.Sprintf("the blocks have %s rows or more, over the limit of %d", plain(order), scan.MaxOrder))
			}
			b := cone.Block{Kind: cone.PSD, Order: int(v)}
			if v < 0 {
				b = cone.Block{Kind: cone.Nonnegative, Order: int(-v)}
			}
			if !scan.Push(&s.lines.Room, scan.ForHeader, &c, b) {
				return nil, s.lines.Err
			}
		}
		lastLine = s.lines.Number
	}
	return c, nil
}

// readCosts reads the m costs. They may run over several lines, or
// have numbers to spare on one. Either freedom could hide a missing number by
// taking the first matrix entry for a part of the vector, so a line that may be
// an entry must continue the vector's pattern of lines, or its brackets.
func (h header) readCosts(s *scanner) ([]float64, error) {
	var v []float64
	var lines, width, lastLine int // of the lines so far
	miscount := func(advice string) error {
		return errorAt(lastLine, fmt.Sprintf("found %s for %s%s", counted(len(v), "cost"), counted(h.m, "variable"), advice))
	}
	s.depth = 0
	for len(v) < h.m {
		open := s.depth > 0
		if !s.next() {
			if lines == 0 || s.lines.Err != nil {
				return nil, s.failEnd("the costs")
			}
			return nil, miscount("")
		}
		spare := len(v) + len(s.numbers) - h.m
		entry := !open && !s.bracketed && h.mayBeEntry(s)
		switch {
		case spare < 0 && (s.hasText() || s.overflowed()):
			return nil, s.failText(fmt.Sprintf("cost %d of %d", h.m+spare+1, h.m))
		case spare > 0 && s.comma:
			return nil, s.fail(fmt.Sprintf("found %s for %s: %s", counted(h.m+spare, "cost"), counted(h.m, "variable"), commaAdvice))
		case spare > 0 && lines == 0 && entry:
			return nil, s.fail(fmt.Sprintf("expected %s, found what looks like a matrix entry", counted(h.m, "cost")))
		case spare > 0 && lines > 0 && !open:
			return nil, miscount("")
		case lines > 0 && entry && (width < entryFields || lines == 1 && width > entryFields):
			return nil, miscount(", then what looks like a matrix entry: if it is more costs, put them all in braces")
		}
		s.keepVector(len(v), len(s.numbers)-max(spare, 0))
		if !scan.Push(&s.lines.Room, scan.ForHeader, &v, s.numbers[:len(s.numbers)-max(spare, 0)]...) {
			return nil, s.lines.Err
		}
		lines, width, lastLine = lines+1, len(s.numbers), s.lines.Number
	}
	return v, nil
}

const commaAdvice = "a comma separates numbers here, so write decimals with a point"

// plain formats v for a message, without an exponent if it is of a count's size.
func plain(v float64) string { return fmt.Sprintf("%.15g", v) }
