package wide

import "github.com/conepath/conepath/internal/linalg/dense"

// A Sparse matrix lists some of its rows. The r-th is row Row[r], and has the entries
// Start[r] to Start[r+1] of Col and Values. The vectors that it meets are 1 × n matrices.
type Sparse struct {
	Row, Start, Col []int32
	Values          Matrix
}

// MulAdd adds sx to dst.
func (s Sparse) MulAdd(dst, x Matrix) {
	if !dst.paired() {
		s.mulAddLongs(&dst, &x)
		return
	}
	for r, i := range s.Row {
		sum := pairAt(dst.from(0, int(i)))
		for t := int(s.Start[r]); t < int(s.Start[r+1]); t++ {
			if sum = sum.mulAdd(pairAt(s.Values.from(0, t)), pairAt(x.from(0, int(s.Col[t])))); t%depth == 0 {
				sum = twoSum(sum.high, sum.low)
			}
		}
		twoSum(sum.high, sum.low).put(dst.from(0, int(i)))
	}
}

func (s Sparse) mulAddLongs(dst, x *Matrix) {
	var space tallySpace
	var room [8 * len(scalarSpace{})]uint64
	width := dst.precision.width()
	sums, gathered := space.tally(width), room[:0]
	for r, i := range s.Row {
		cols := s.Col[s.Start[r]:s.Start[r+1]]
		gathered = gathered[:0]
		for _, j := range cols {
			gathered = append(gathered, x.at(0, int(j))...)
		}
		sums.sum(dst.at(0, int(i)), true, false, len(cols), s.Values.from(0, int(s.Start[r])), width, gathered, width)
	}
}

// MulAddTransposed adds sᵀy to dst.
func (s Sparse) MulAddTransposed(dst, y Matrix) {
	for r, i := range s.Row {
		for t := int(s.Start[r]); t < int(s.Start[r+1]); t++ {
			if to := dst.from(0, int(s.Col[t])); dst.paired() {
				sum := pairAt(to).mulAdd(pairAt(s.Values.from(0, t)), pairAt(y.from(0, int(i))))
				twoSum(sum.high, sum.low).put(to)
			} else {
				dst.View(0, int(s.Col[t]), 1, 1).AddProducts(s.Values.View(0, t, 1, 1), y.View(0, int(i), 1, 1))
			}
		}
	}
}

// A Place is a row and a column.
type Place struct{ Row, Col int32 }

// Sample sets c to ab at the places. Its other entries are left undefined, since the whole
// product is formed where that is faster.
func Sample(e *dense.Engine, a, b, c Matrix, places []Place) {
	// The time of one entry, in terms of a large product.
	k := a.Cols
	alone, together := 8*k+6, k+3
	if adjacent := a.right == 2 && b.down == 2; adjacent && k >= 4*lanes {
		alone = 2*k + 150
	}
	switch {
	case c.paired() && float64(len(places))*float64(alone) > float64(c.Rows)*float64(c.Cols)*float64(together):
		Gemm(e, dense.Plain, dense.Plain, 1, a, b, 0, c)
	case c.paired() && k < 4*lanes:
		for _, p := range places {
			var sum pair
			x, y := a.from(int(p.Row), 0), b.from(0, int(p.Col))
			for l := range k {
				sum = sum.mulAdd(pairAt(x[l*a.right:]), pairAt(y[l*b.down:]))
			}
			twoSum(sum.high, sum.low).put(c.from(int(p.Row), int(p.Col)))
		}
	default:
		for _, p := range places {
			i, j := int(p.Row), int(p.Col)
			clear(c.at(i, j))
			addTile(1, a.Row(i), b.View(0, j, k, 1), c.View(i, j, 1, 1))
		}
	}
}
