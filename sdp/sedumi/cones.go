package sedumi

import (
	"fmt"
	"math"
	"slices"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/problem/scan"
)

// coneFields are those of K that are read. Any others are remarks.
var coneFields = []string{"K.f", "K.l", "K.q", "K.r", "K.s", "K.scomplex", "K.ycomplex", "K.xcomplex", "K.ep", "K.ed"}

// A layout says where the blocks are in x.
type layout struct {
	cone   cone.Cone
	starts []int
	length int
}

// counts returns the cells of a field of K, which may be missing, after checking that they are
// whole numbers up to high.
func counts(a *array, high int) ([]cell, error) {
	if a == nil {
		return nil, nil
	} else if len(a.parts[1]) > 0 || min(a.rows, a.cols) > 1 {
		return nil, fmt.Errorf("%s is not a real vector", a.name)
	}
	for _, c := range a.parts[0] {
		if !within(c.value, 1, high) {
			return nil, fmt.Errorf("%s has %v, where a whole number up to %d belongs", a.name, c.value, high)
		}
	}
	return a.parts[0], nil
}

// indices returns the numbers in a field of K less one, in order and without repeats.
func indices(a *array, high int) ([]int, error) {
	cells, err := counts(a, high)
	list := make([]int, len(cells))
	for i, c := range cells {
		list[i] = int(c.value) - 1
	}
	slices.Sort(list)
	return slices.Compact(list), err
}

func newLayout(arrays map[string]*array, room *scan.Room) (l layout, err error) {
	for _, f := range [...]struct{ name, cause string }{
		{"K.xcomplex", "complex variables outside the matrices of K.s are not supported: split them into real and imaginary parts"},
		{"K.ep", "exponential cones are not supported"},
		{"K.ed", "exponential cones are not supported"},
	} {
		if a := arrays[f.name]; a != nil && len(a.parts[0]) > 0 {
			return l, fmt.Errorf("%s: %s", f.name, f.cause)
		}
	}
	matrices := 0
	if s := arrays["K.s"]; s != nil {
		matrices = max(s.rows, s.cols)
	}
	hermitian, err := indices(arrays["K.scomplex"], matrices)
	if err != nil {
		return l, err
	}
	for i, kind := range [...]cone.Kind{cone.Free, cone.Nonnegative, cone.SecondOrder, cone.Rotated, cone.PSD} {
		sizes, err := counts(arrays[coneFields[i]], scan.MaxOrder)
		if err != nil {
			return l, err
		}
		for _, c := range sizes {
			b := cone.Block{Kind: kind, Order: int(c.value)}
			length := c.value
			if kind == cone.PSD {
				length *= length
			}
			switch _, listed := slices.BinarySearch(hermitian, int(c.row+c.col)); {
			case float64(l.length)+length > math.MaxInt32 || len(l.cone) == scan.MaxCount:
				return l, fmt.Errorf("%s: K has more than the limit of %d variables or %d blocks", coneFields[i], math.MaxInt32, scan.MaxCount)
			case kind == cone.Rotated && b.Order == 1:
				return l, fmt.Errorf("%s has 1, and a rotated cone has at least 2 variables", coneFields[i])
			case kind == cone.SecondOrder && b.Order == 1:
				b.Kind = cone.Nonnegative
			case kind == cone.PSD && listed:
				b = cone.Block{Kind: cone.Hermitian, Order: 2 * b.Order}
			}
			if !scan.Push(room, scan.ForHeader, &l.cone, b) || !scan.Push(room, scan.ForHeader, &l.starts, l.length) {
				return l, room.Err
			}
			l.length += int(length)
		}
	}
	return l, nil
}

// locate returns the entry that holds the real or the imaginary part of xⱼ, with row ≤ col, and
// its sign there. The sign is zero if that part is.
func (l layout) locate(j int, imaginary bool) (block, row, col int, sign float64) {
	block, found := slices.BinarySearch(l.starts, j)
	if !found {
		block--
	}
	b, j := l.cone[block], j-l.starts[block]
	p, q := j, j
	if !b.Kind.IsVector() {
		p, q = j%b.Degree(), j/b.Degree()
	}
	row, col = min(p, q), max(p, q)
	switch {
	case imaginary && (b.Kind != cone.Hermitian || p == q):
		return block, row, col, 0
	case imaginary:
		return block, 2 * row, 2*col + 1, math.Copysign(1, float64(p-q))
	case b.Kind == cone.Hermitian:
		return block, 2 * row, 2 * col, 1
	}
	return block, row, col, 1
}
