package sedumi

import (
	"cmp"
	"errors"
	"fmt"
	"math/big"
	"slices"
	"unsafe"

	"github.com/conepath/conepath/internal/problem/scan"
	"github.com/conepath/conepath/sdp"
)

// A program is the arrays of a file, once their sizes are known to agree.
type program struct {
	layout
	a, b, c    *array
	transposed bool  // a column of a is an equation
	m          int   // complex equations count once
	complex    []int // the equations whose imaginary part counts
}

func newProgram(arrays map[string]*array, room *scan.Room) (*program, error) {
	p := &program{a: cmp.Or(arrays["A"], arrays["At"]), b: arrays["b"], c: cmp.Or(arrays["c"], arrays["C"])}
	for i, a := range [...]*array{p.a, p.b, p.c, arrays["K"]} {
		if a == nil {
			return nil, fmt.Errorf("the file has no %s: a SeDuMi problem is the variables A or At, b, c and K", [...]string{"A or At", "b", "c", "K"}[i])
		}
	}
	if arrays["A"] != nil && arrays["At"] != nil {
		return nil, errors.New("the file has both A and At: keep the one that you mean")
	}
	var err error
	if p.layout, err = newLayout(arrays, room); err != nil {
		return nil, err
	}
	switch a := p.a; {
	case p.length == 0:
		return nil, errors.New("K has no variables: its fields f, l, q, r and s are all missing, empty or zero")
	case a.rows == p.length:
		p.transposed, p.m = true, a.cols
	case a.cols == p.length:
		p.m = a.rows
	case a.size() > 0:
		return nil, fmt.Errorf("%s is %d×%d, and K has %d variables", a.name, a.rows, a.cols, p.length)
	}
	if err := cmp.Or(p.b.checkVector(p.m, "equations"), p.c.checkVector(p.length, "variables")); err != nil {
		return nil, err
	}
	p.complex, err = indices(arrays["K.ycomplex"], p.m)
	return p, err
}

// checkVector returns an error unless a is a row or a column of n numbers, or a single zero.
func (a *array) checkVector(n int, of string) error {
	if a.size() == int64(n) && min(a.rows, a.cols) <= 1 || a.size() == 1 && len(a.parts[0])+len(a.parts[1]) == 0 {
		return nil
	}
	return fmt.Errorf("%s is %d×%d, and must be a vector for the %d %s", a.name, a.rows, a.cols, n, of)
}

// A share is what one number of the file adds to an entry of C, which is matrix 0, or of an Aᵢ.
// Off the diagonal it counts half, which takes the symmetric or the Hermitian part.
type share struct {
	matrix, block, row, col int32
	value                   float64
}

func (s share) compare(t share) int {
	if s.matrix != t.matrix {
		return int(s.matrix - t.matrix)
	}
	return cmp.Or(int(s.block-t.block), int(s.row-t.row), int(s.col-t.col))
}

// shares calls add on each. A matrix stands for x ↦ Re(wᴴx), where w is c, a column of At, or
// the conjugate of a row of A. The imaginary part of wᴴx is the real part for iw.
func (p *program) shares(add func(share)) {
	put := func(matrix int, j int32, imaginary bool, w float64) {
		if block, row, col, sign := p.locate(int(j), imaginary); sign != 0 {
			add(share{int32(matrix), int32(block), int32(row), int32(col), sign * w})
		}
	}
	for part, imaginary := range [...]bool{false, true} {
		for _, c := range p.c.parts[part] {
			put(0, c.row+c.col, imaginary, c.value)
		}
		for _, c := range p.a.parts[part] {
			i, j, w := c.col, c.row, c.value
			if !p.transposed {
				if i, j = j, i; imaginary {
					w = -w
				}
			}
			put(1+int(i), j, imaginary, w)
			if k, ok := slices.BinarySearch(p.complex, int(i)); ok {
				put(1+p.m+k, j, !imaginary, w*float64(1-2*part))
			}
		}
	}
}

// A sum is an entry whose float64 may be rounded, and the shares that it is made of.
type sum struct {
	matrix, index int
	shares        []share
}

// problem returns the program in float64, and the entries that may have been rounded.
func (p *program) problem(room *scan.Room) (*sdp.Problem, []sum, error) {
	m, count := p.m+len(p.complex), 0
	p.shares(func(share) { count++ })
	if err := scan.CheckEquations(int64(m), count); err != nil {
		return nil, nil, fmt.Errorf("%s: %w", p.a.name, err)
	}
	const perEquation = 32
	if !room.Take(float64(count)*float64(unsafe.Sizeof(share{})+unsafe.Sizeof(sdp.Entry{}))+perEquation*float64(m), scan.ForEntries) {
		return nil, nil, room.Err
	}
	shares := make([]share, 0, count)
	p.shares(func(s share) { shares = append(shares, s) })
	slices.SortFunc(shares, share.compare)
	var sums []sum
	matrices, entries := make([]sdp.Matrix, 1+m), make(sdp.Matrix, 0, count)
	for len(shares) > 0 {
		s, n := shares[0], 0
		e := sdp.Entry{Block: int(s.block), Row: int(s.row), Col: int(s.col)}
		for ; n < len(shares) && s.compare(shares[n]) == 0; n++ {
			e.Value += shares[n].value * s.weight()
		}
		same, index := shares[:n], len(matrices[s.matrix])
		exact := n == 1 && e.Value/s.weight() == s.value ||
			n == 2 && (same[1].value == -s.value || same[1].value == s.value && e.Value == s.value)
		if shares = shares[n:]; exact && e.Value == 0 {
			continue
		}
		entries = append(entries, e)
		matrices[s.matrix] = slices.Clip(entries[len(entries)-index-1:])
		if !exact && !scan.Push(room, scan.ForEntries, &sums, sum{int(s.matrix), index, same}) {
			return nil, nil, room.Err
		}
	}
	q := &sdp.Problem{Cone: p.cone, C: matrices[0], A: matrices[1:], B: p.rightHandSide()}
	return q, sums, q.Validate()
}

func (s share) weight() float64 {
	if s.row == s.col {
		return 1
	}
	return 0.5
}

func (p *program) rightHandSide() []float64 {
	b := make([]float64, p.m+len(p.complex))
	for _, c := range p.b.parts[0] {
		b[c.row+c.col] = c.value
	}
	for _, c := range p.b.parts[1] {
		if k, ok := slices.BinarySearch(p.complex, int(c.row+c.col)); ok {
			b[p.m+k] = c.value
		}
	}
	return b
}

// rational returns p with the sums taken exactly.
func rational(p *sdp.Problem, sums []sum) *sdp.RationalProblem {
	q := p.Rational()
	matrices := append([]sdp.RationalMatrix{q.C}, q.A...)
	for _, s := range sums {
		v := matrices[s.matrix][s.index].Value.SetInt64(0)
		for _, part := range s.shares {
			v.Add(v, new(big.Rat).SetFloat64(part.value))
		}
		v.Mul(v, new(big.Rat).SetFloat64(s.shares[0].weight()))
	}
	return q
}
