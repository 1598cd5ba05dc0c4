package listing

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"math/big"
	"slices"
	"strconv"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/sdp"
)

// Write writes a point, with every digit needed to read it back.
func (l Listing) Write(w io.Writer, point sdp.Point) error {
	if err := l.Problem.ValidatePoint(point); err != nil {
		return err
	}
	return l.write(w, func(line []byte, at Place) []byte {
		if v := *l.number(point, at); v != 0 {
			return strconv.AppendFloat(line, at.Sign*v, 'g', -1, 64)
		}
		return line
	})
}

// WriteWide is Write for a point with more digits.
func (l Listing) WriteWide(w io.Writer, point sdp.WidePoint) error {
	fits := func(b cone.Block, values []*big.Float) bool { return len(values) == b.Len() }
	if c := l.Problem.Cone; !slices.EqualFunc(c, point.X, fits) || !slices.EqualFunc(c, point.S, fits) || len(point.Y) != len(l.Problem.A) {
		return errors.New("the point does not have the shape of the problem")
	}
	digits := printedDigits + 1
	for _, values := range slices.Concat(point.X, point.S, [][]*big.Float{point.Y}) {
		for _, v := range values {
			if v == nil || v.IsInf() {
				return errors.New("a number of the point is nil or infinite")
			}
			digits = max(digits, int(float64(v.Prec())*math.Log10(2))+2)
		}
	}
	return l.write(w, func(line []byte, at Place) []byte {
		if v := *l.wideNumber(point, at); v.Sign() != 0 {
			return signed(v, at.Sign).Append(line, 'g', digits)
		}
		return line
	})
}

// write lists each name for which number appends something.
func (l Listing) write(w io.Writer, number func(line []byte, at Place) []byte) error {
	if w == nil {
		return errors.New("the writer is nil")
	}
	out := bufio.NewWriter(w)
	fmt.Fprintln(out, "solution", l.Format, version)
	put := func(name Name, prime string, value []byte) { // an error waits for Flush
		line := append(append(out.AvailableBuffer(), name.Symbol...), prime...)
		for _, i := range name.Index[:l.Symbols[name.Symbol]] {
			line = strconv.AppendInt(append(line, ' '), int64(i), 10)
		}
		_, _ = out.Write(append(append(append(line, ' '), value...), '\n'))
	}
	var value, twin []byte
	for name := range l.Names {
		places, _ := l.Places(name)
		if places[0].Part == Nowhere {
			continue
		}
		if value = number(value[:0], places[0]); len(value) > 0 {
			put(name, "", value)
		}
		if places[1].Part == Nowhere {
			continue
		}
		if twin = number(twin[:0], places[1]); !bytes.Equal(twin, value) {
			if len(twin) == 0 {
				twin = append(twin, '0')
			}
			put(name, prime, twin)
		}
	}
	fmt.Fprintln(out, "end")
	return out.Flush()
}

func (l Listing) wideNumber(p sdp.WidePoint, at Place) **big.Float {
	return pick(l, at, func(k int) []*big.Float { return p.X[k] }, func(k int) []*big.Float { return p.S[k] }, p.Y)
}

func signed(v *big.Float, sign float64) *big.Float {
	if sign < 0 {
		return new(big.Float).Neg(v)
	}
	return v
}
