package listing

import (
	"bytes"
	"fmt"
	"io"
	"maps"
	"math"
	"math/big"
	"slices"
	"strings"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/host/memory"
	"github.com/conepath/conepath/internal/problem/scan"
	"github.com/conepath/conepath/sdp"
)

const (
	// printedDigits is the most that programs spend on a float64.
	printedDigits = 20
	// agreement is how near, relatively, two lines must be that give the same number.
	agreement = 1e-12
)

// An item is a line as read.
type item struct {
	places [2]Place
	primed bool
	line   int
	value  float64
	text   string // of the value, in Go's syntax
}

// Read reads a point. The wide one is nil unless some number has more than 20 digits. Both are
// dense, and are allocated only once the input has been read to its end.
func (l Listing) Read(r io.Reader) (sdp.Point, *sdp.WidePoint, error) {
	var in scan.Words
	if err := in.Open(r, errorAt); err != nil {
		return sdp.Point{}, nil, err
	}
	const dense = "the X and S of a solution are dense"
	c := l.Problem.Cone
	if !in.Take(memory.Point(c), dense) {
		return sdp.Point{}, nil, in.Err
	}
	items, digits, err := l.items(&in)
	if err != nil {
		return sdp.Point{}, nil, err
	}
	point := sdp.Point{X: c.Zero(), Y: make([]float64, len(l.Problem.A)), S: c.Zero()}
	for _, it := range items {
		for at := range l.copies(it) {
			v, old := at.Sign*it.value, l.number(point, at)
			if *old != 0 && !it.primed && math.Abs(v-*old) > agreement*math.Abs(v) {
				return sdp.Point{}, nil, errorAt(it.line, fmt.Errorf("an earlier line makes this number %v, and not %v", at.Sign**old, it.value))
			}
			*old = v
		}
	}
	if digits <= printedDigits {
		return point, nil, nil
	}
	bits := uint(float64(min(digits, scan.MaxDigits))/math.Log10(2)) + 8
	if !in.Take(memory.Point(c)*float64(8+bits/64), dense) {
		return sdp.Point{}, nil, in.Err
	}
	return point, l.widen(point, items, bits), nil
}

func errorAt(line int, err error) error { return fmt.Errorf("line %d: %w", max(line, 1), err) }

// items reads the lines, and returns them with the most digits of any number.
func (l Listing) items(in *scan.Words) (items []item, digits int, err error) {
	if first := "solution " + l.Format + " " + version; !in.Next() || len(in.Line) != 3 || string(bytes.Join(in.Line, []byte{' '})) != first {
		return nil, 0, in.Fail("a solution of this problem starts with the line %q", first)
	}
	for in.Next() {
		if string(in.Line[0]) == "end" {
			if len(in.Line) > 1 || in.Next() {
				return nil, 0, in.Fail(`text follows "end"`)
			}
			return items, digits, in.Err
		}
		it, err := l.item(in)
		if err != nil {
			return nil, 0, err
		}
		text, n, leading := scan.Normalize(in.Line[len(in.Line)-1])
		if it.text, digits = text, max(digits, n); leading < -2*scan.MaxDigits {
			it.text = "0"
		}
		if len(items) == scan.MaxEntries {
			return nil, 0, in.Fail("the file has more than the limit of %d entries", scan.MaxEntries)
		}
		if !in.Take(float64(len(text)), scan.ForEntries) || !scan.Push(&in.Room, scan.ForEntries, &items, it) {
			break
		}
	}
	return nil, 0, in.Fail(`the file stops before its last line, "end"`)
}

func (l Listing) item(in *scan.Words) (it item, err error) {
	var name Name
	name.Symbol, it.primed = strings.CutSuffix(string(in.Line[0]), prime)
	indices, ok := l.Symbols[name.Symbol]
	if !ok {
		return it, in.Fail("expected one of %s, found %s", strings.Join(slices.Sorted(maps.Keys(l.Symbols)), ", "), in.Quote(0))
	} else if len(in.Line) != indices+2 {
		return it, in.Fail("%s takes %d numbers, of which the last is the value", name.Symbol, indices+1)
	}
	for i := range indices {
		if name.Index[i], err = in.Whole(i+1, "an index", 0, math.MaxInt32); err != nil {
			return it, err
		}
	}
	if it.places, ok = l.Places(name); !ok {
		return it, in.Fail("the problem has no %s%v", name.Symbol, name.Index[:indices])
	}
	if it.line = in.Number; it.primed {
		it.places[0] = Place{}
	}
	it.value, err = in.Value(indices+1, "a value")
	return it, err
}

// copies yields each place that holds the number of an item: with mirror images and twins.
func (l Listing) copies(it item) func(yield func(Place) bool) {
	return func(yield func(Place) bool) {
		for _, at := range it.places {
			if at.Part == Nowhere {
				continue
			}
			mirror := func(at Place) Place { return Place{at.Part, at.Block, at.Col, at.Row, at.Sign} }
			if !yield(at) || at.Part != Y && !yield(mirror(at)) {
				return
			}
			if at.Part != Y && l.Problem.Cone[at.Block].Kind == cone.Hermitian {
				i, j, sign := cone.Twin(at.Row, at.Col)
				if twin := (Place{at.Part, at.Block, i, j, sign * at.Sign}); !yield(twin) || !yield(mirror(twin)) {
					return
				}
			}
		}
	}
}

// widen returns a point of the shape of like, with the items in numbers of so many bits.
func (l Listing) widen(like sdp.Point, items []item, bits uint) *sdp.WidePoint {
	zero := []*big.Float{new(big.Float).SetPrec(bits)}
	w := sdp.WidePoint{Y: slices.Repeat(zero, len(like.Y))}
	for _, b := range l.Problem.Cone {
		w.X, w.S = append(w.X, slices.Repeat(zero, b.Len())), append(w.S, slices.Repeat(zero, b.Len()))
	}
	for _, it := range items {
		v, _ := new(big.Float).SetPrec(bits).SetString(it.text)
		for at := range l.copies(it) {
			*l.wideNumber(w, at) = signed(v, at.Sign)
		}
	}
	return &w
}
