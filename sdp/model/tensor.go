package model

import "slices"

// Kron returns the Kronecker product a ⊗ b, of which one factor must be without variables.
func Kron(a, b Expr) Expr {
	e := linearProduct(a, b)
	if e.err != nil {
		return e
	}
	if a.rows*a.cols > maxEntries/(b.rows*b.cols) {
		return mistake("the Kronecker product of matrices that are %s and %s is too large", a.shape(), b.shape())
	}
	var terms []term
	for _, s := range a.list() {
		for _, t := range b.list() {
			t.row, t.col = s.row*int32(b.rows)+t.row, s.col*int32(b.cols)+t.col
			terms = append(terms, t.times(s))
		}
	}
	return e.with(a.rows*b.rows, a.cols*b.cols, terms)
}

// PartialTrace takes a as an operator on a product of spaces of the given dimensions, in the
// order of [Kron], and traces out those that are listed. The first is space 0. So
// Kron(a, b).PartialTrace([]int{2, 3}, 1) is tr(b)·a.
func (a Expr) PartialTrace(dims []int, spaces ...int) Expr {
	if e := a.actsOn(dims, spaces); e.err != nil {
		return e
	}
	// split returns the digits of an index in the listed spaces, and in the others.
	split := func(index int32) (listed, others int32) {
		stride := int32(a.rows)
		for k, dim := range dims {
			stride /= int32(dim)
			if digit := index / stride % int32(dim); slices.Contains(spaces, k) {
				listed = listed*int32(dim) + digit
			} else {
				others = others*int32(dim) + digit
			}
		}
		return listed, others
	}
	_, last := split(int32(a.rows - 1))
	var terms []term
	for _, t := range a.list() {
		i, row := split(t.row)
		if j, col := split(t.col); i == j {
			t.row, t.col = row, col
			terms = append(terms, t)
		}
	}
	return a.with(int(last)+1, int(last)+1, terms)
}

// PartialTranspose transposes a in the listed spaces, which are as for [Expr.PartialTrace]. So
// Kron(a, b).PartialTranspose([]int{2, 3}, 1) is Kron(a, b.T()).
func (a Expr) PartialTranspose(dims []int, spaces ...int) Expr {
	if e := a.actsOn(dims, spaces); e.err != nil {
		return e
	}
	return a.mapped(a.rows, a.cols, func(t *term) {
		stride := int32(a.rows)
		for k, dim := range dims {
			if stride /= int32(dim); slices.Contains(spaces, k) {
				move := (t.col/stride%int32(dim) - t.row/stride%int32(dim)) * stride
				t.row, t.col = t.row+move, t.col-move
			}
		}
	})
}

// actsOn returns a mistake unless a is an operator on a product that has the listed spaces.
func (a Expr) actsOn(dims, spaces []int) Expr {
	e, left := joint(a), a.rows
	if e.err != nil {
		return e
	}
	for _, dim := range dims {
		if dim < 1 || left%dim != 0 {
			left = 0
			break
		}
		left /= dim
	}
	switch {
	case left != 1 || a.rows != a.cols:
		return mistake("a %s matrix is no operator on spaces of dimensions %v", a.shape(), dims)
	case len(spaces) == 0:
		return mistake("a partial trace or transpose must list at least one space")
	}
	for i, k := range spaces {
		if k < 0 || k >= len(dims) || slices.Contains(spaces[:i], k) {
			return mistake("the spaces are %v, and must be distinct and from 0 to %d", spaces, len(dims)-1)
		}
	}
	return e
}
