package sdpa

import (
	"errors"
	"io"
	"math"
	"math/big"
	"slices"
	"strconv"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/host/memory"
	"github.com/conepath/conepath/internal/problem/scan"
	"github.com/conepath/conepath/sdp"
)

// printedDigits is the most that programs spend on a float64. CSDP writes 19.
const printedDigits = 20

// ReadWideSolution is [ReadSolution], and also returns the point with all the digits of
// the file. That is nil unless some number has more than 20, and the file has no factor.
func ReadWideSolution(r io.Reader, p *sdp.Problem) (sdp.Point, *sdp.WidePoint, error) {
	stored, wide, err := ReadFactoredSolution(r, p)
	if err != nil {
		return sdp.Point{}, nil, err
	}
	point, err := writtenOut(p, stored)
	return point, wide, err
}

// widen returns a point that has no factor, with the digits of the long numbers.
func widen(p *sdp.Problem, stored sdp.FactoredPoint, long *longNumbers) (*sdp.WidePoint, error) {
	// Each entry takes a pointer, and at most half of them a number of their own.
	bits := uint(float64(min(long.digits, scan.MaxDigits))/math.Log10(2)) + 8
	if need := memory.Point(p.Cone) * float64(5+bits/128); need > float64(memory.Limit()) {
		return nil, &memory.Error{Need: need, Limit: memory.Limit(), Reason: "the X and S of a wide solution are dense"}
	}
	point, zero := stored.Dense(p.Cone), new(big.Float).SetPrec(bits)
	parse := func(text string) *big.Float {
		v, _ := new(big.Float).SetPrec(bits).SetString(text)
		return v
	}
	widen := func(values []float64) []*big.Float {
		wide := make([]*big.Float, len(values))
		for i, v := range values {
			if wide[i] = zero; v != 0 {
				wide[i] = parse(strconv.FormatFloat(v, 'e', -1, 64))
			}
		}
		return wide
	}
	w := &sdp.WidePoint{Y: widen(point.Y)}
	for k := range p.Cone {
		w.X, w.S = append(w.X, widen(point.X.Raw(k))), append(w.S, widen(point.S.Raw(k)))
	}
	for at, text := range long.all {
		v, blocks := parse(text), w.X
		switch at.matrix {
		case vector:
			w.Y[at.row] = v.Neg(v)
			continue
		case solutionSlack:
			blocks = w.S
		}
		b, i, j := p.Cone[at.block], int(at.row), int(at.col)
		blocks[at.block][b.Index(i, j)], blocks[at.block][b.Index(j, i)] = v, v
	}
	return w, nil
}

// WriteWideSolution is [WriteSolution] for a point of the shape of c, with all its digits.
// Programs that work in float64 read the file too.
func WriteWideSolution(w io.Writer, c cone.Cone, point sdp.WidePoint) error {
	if len(point.X) != len(c) || len(point.S) != len(c) {
		return errors.New("the point does not have the blocks of the cone")
	}
	var bits uint
	for _, values := range slices.Concat(point.X, point.S, [][]*big.Float{point.Y}) {
		for _, v := range values {
			if v == nil {
				return errors.New("a number of the point is nil")
			}
			bits = max(bits, v.Prec())
		}
	}
	out := wideWriter{newWriter(w), max(int(float64(bits)*math.Log10(2))+2, printedDigits+1)}
	for i, y := range point.Y {
		if i > 0 {
			out.line = append(out.line, ' ')
		}
		out.wide(new(big.Float).Neg(y))
	}
	out.endLine()
	out.wideElement(solutionSlack, c, point.S)
	out.wideElement(solutionY, c, point.X)
	return out.flush()
}

// A wideWriter gives each number digits enough to tell it from its neighbours.
type wideWriter struct {
	*writer
	digits int
}

func (w wideWriter) wide(v *big.Float) {
	switch rounded, _ := v.Float64(); {
	case v.Sign() == 0 || math.IsInf(rounded, 0):
		w.number(rounded)
	default:
		w.line = v.Append(w.line, 'g', w.digits)
	}
}

func (w wideWriter) wideElement(matrix int, c cone.Cone, blocks [][]*big.Float) {
	for k, b := range c {
		if len(blocks[k]) != b.Len() {
			w.err = errors.New("a block of the point does not have the size that the cone gives it")
			return
		}
		for i := range b.Order {
			for j := i; b.Index(i, j) >= 0; j++ {
				if v := blocks[k][b.Index(i, j)]; v.Sign() != 0 {
					for _, index := range [...]int{matrix, k + 1, i + 1, j + 1} {
						w.line = append(strconv.AppendInt(w.line, int64(index), 10), ' ')
					}
					w.wide(v)
					w.endLine()
				}
			}
		}
	}
}
