package model

import "slices"

// T returns the transpose of a. It does not conjugate: see [Expr.H].
func (a Expr) T() Expr {
	switch {
	case a.infinite != nil:
		return a.infinite.T().still(a)
	case a.shapeless() || a.isSelfAdjointVariable() && !a.complex:
		return a
	}
	return a.mapped(a.cols, a.rows, func(t *term) { t.row, t.col = t.col, t.row })
}

// At returns entry (i, j) of a. Indices start at zero.
func (a Expr) At(i, j int) Expr {
	if a.body != nil && (i < 0 || i >= a.rows || j < 0 || j >= a.cols) {
		return mistake("a %s matrix has no entry (%d, %d)", a.shape(), i, j)
	}
	return a.Slice(i, i+1, j, j+1)
}

// Slice returns the rows i to k−1 and the columns j to l−1 of a, as gonum's does.
func (a Expr) Slice(i, k, j, l int) Expr {
	if a.infinite != nil {
		return a.infinite.Slice(i, k, j, l).still(a)
	}
	if e := joint(a); e.err != nil {
		return e
	}
	if i < 0 || i >= k || k > a.rows || j < 0 || j >= l || l > a.cols {
		return mistake("a %s matrix has no slice [%d:%d, %d:%d]", a.shape(), i, k, j, l)
	}
	var terms []term
	for row := int32(i); row < int32(k); row++ {
		terms = a.body.appendRow(terms, row, int32(j), int32(l))
	}
	return a.with(k-i, l-j, shift(terms, -i, -j))
}

// Select returns the column of the entries (i, j) of a for which keep is true, row by row.
func (a Expr) Select(keep func(i, j int) bool) Expr {
	if e := joint(a); e.err != nil {
		return e
	}
	var terms []term
	rows := 0
	for k := 0; k < a.rows*a.cols && keep != nil; k++ {
		if i, j, start := k/a.cols, k%a.cols, len(terms); keep(i, j) {
			terms = a.body.appendRow(terms, int32(i), int32(j), int32(j+1))
			shift(terms[start:], rows-i, -j)
			rows++
		}
	}
	if rows == 0 {
		return mistake("Select keeps no entry of a %s matrix", a.shape())
	}
	return a.with(rows, 1, terms)
}

// Diagonal returns the diagonal of the square matrix a, as a column.
func (a Expr) Diagonal() Expr {
	if e := joint(a); e.err != nil {
		return e
	}
	if a.rows != a.cols {
		return mistake("a %s matrix has no diagonal or trace", a.shape())
	}
	var terms []term
	for i := range int32(a.rows) {
		terms = a.body.appendRow(terms, i, i, i+1)
	}
	for k := range terms {
		terms[k].col = 0
	}
	return a.with(a.rows, 1, terms)
}

// Vec returns the columns of a, stacked into one.
func (a Expr) Vec() Expr {
	return a.mapped(a.rows*a.cols, 1, func(t *term) { t.row, t.col = t.col*int32(a.rows)+t.row, 0 })
}

// Diag returns the diagonal matrix that has the entries of the vector v.
func Diag(v Expr) Expr {
	if min(v.rows, v.cols) > 1 {
		return mistake("Diag takes a vector, not a %s matrix", v.shape())
	}
	n := max(v.rows, v.cols)
	return v.mapped(n, n, func(t *term) { t.row, t.col = t.row+t.col, t.row+t.col })
}

// Block returns the matrix with the given rows of blocks. A zero Expr among them
// is a block of zeros, as high as its row and as wide as its column. A 1×1 block
// stands for that multiple of the identity, where other blocks make its place a larger square.
func Block(blocks [][]Expr) Expr {
	if len(blocks) == 0 || len(blocks[0]) == 0 {
		return mistake("a block matrix has no blocks")
	}
	blocks = widenNumbers(blocks)
	e := Zeros(1, 1)
	heights, widths := make([]int, len(blocks)), make([]int, len(blocks[0]))
	for i, row := range blocks {
		if len(row) != len(widths) {
			return mistake("row %d of a block matrix has %d blocks, and row 0 has %d", i, len(row), len(widths))
		}
		for j, b := range row {
			if b.shapeless() {
				continue
			}
			both := joint(e, b)
			switch {
			case both.err != nil:
				return mistake("block (%d, %d): %w", i, j, both.err)
			case heights[i] != 0 && heights[i] != b.rows:
				return mistake("block (%d, %d) is %s, in a row of height %d", i, j, b.shape(), heights[i])
			case widths[j] != 0 && widths[j] != b.cols:
				return mistake("block (%d, %d) is %s, in a column of width %d", i, j, b.shape(), widths[j])
			}
			e.traits, heights[i], widths[j] = both.traits, b.rows, b.cols
		}
	}
	if slices.Contains(heights, 0) || slices.Contains(widths, 0) {
		return mistake("a row or column of a block matrix: %w", errShapeless)
	}

	var terms []term
	top, left := 0, 0
	for i, row := range blocks {
		left = 0
		for j, b := range row {
			if start := len(terms); !b.shapeless() {
				terms = append(terms, b.list()...)
				shift(terms[start:], top, left)
			}
			left = min(left+widths[j], maxEntries+1) // too large either way, without overflow
		}
		top = min(top+heights[i], maxEntries+1)
	}
	return e.with(top, left, terms)
}

// widenNumbers returns a copy of blocks in which each number fills its place if it can: a square
// with a multiple of the identity, and anything if it is zero.
func widenNumbers(blocks [][]Expr) [][]Expr {
	heights, widths := make([]int, len(blocks)), map[int]int{}
	for i, row := range blocks {
		for j, b := range row {
			heights[i], widths[j] = max(heights[i], b.rows), max(widths[j], b.cols)
		}
	}
	blocks = slices.Clone(blocks)
	for i := range blocks {
		blocks[i] = slices.Clone(blocks[i])
		for j, b := range blocks[i] {
			if b.isNumber() && heights[i]*widths[j] != 1 && (heights[i] == widths[j] || len(b.list()) == 0) {
				blocks[i][j] = b.onDiagonal(heights[i], widths[j])
			}
		}
	}
	return blocks
}

// stack returns the columns, one below the other.
func stack(columns ...Expr) Expr {
	e, rows := joint(columns...), 0
	if e.err != nil {
		return e
	}
	var terms []term
	for _, c := range columns {
		terms = append(terms, c.list()...)
		shift(terms[len(terms)-len(c.list()):], rows, 0)
		rows = min(rows+c.rows, maxEntries+1)
	}
	return e.with(rows, 1, terms)
}

// shift moves terms down and to the right, in place.
func shift(terms []term, down, right int) []term {
	for k := range terms {
		terms[k].row += int32(down)
		terms[k].col += int32(right)
	}
	return terms
}

// repeated returns the matrix of the given shape with the number a in each entry.
func (a Expr) repeated(rows, cols int) Expr {
	var terms []term
	for k := 0; k < rows*cols && len(a.list()) > 0; k++ {
		terms = appendProducts(terms, term{row: int32(k / cols), col: int32(k % cols), value: 1}, a.list())
	}
	return a.with(rows, cols, terms)
}

// onDiagonal returns the matrix of the given shape with the number a on its diagonal.
func (a Expr) onDiagonal(rows, cols int) Expr {
	var terms []term
	for i := range int32(min(rows, cols)) {
		terms = appendProducts(terms, term{row: i, col: i, value: 1}, a.list())
	}
	return a.with(rows, cols, terms)
}
