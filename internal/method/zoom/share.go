package zoom

import (
	"cmp"
	"math/big"
	"slices"

	"github.com/conepath/conepath/internal/linalg/wide"
	"github.com/conepath/conepath/sdp"
)

// A share is what the constraints have in one piece. It has a row for each that touches the
// piece, the sparsest first, and a column for each entry of the piece, in both triangles.
type share struct {
	wide.Sparse
	order int
	// places lists the entries that have a value. The rows up to r need the first reach[r].
	places []wide.Place
	reach  []int
}

// firstPieces returns the index of each block's first piece.
func firstPieces(pieces []piece) (first []int) {
	for k, p := range pieces {
		if p.first == 0 {
			first = append(first, k)
		}
	}
	return first
}

// pieceAt returns the index of the piece that has the given row of a block.
func pieceAt(pieces []piece, first []int, block, row int) int {
	return first[block] + row/pieces[first[block]].order
}

func (d *data) shares(constraints []sdp.RationalMatrix) []share {
	parts, first := make([][]part, len(d.pieces)), firstPieces(d.pieces)
	for i, a := range constraints {
		for _, e := range a {
			list := &parts[pieceAt(d.pieces, first, e.Block, e.Row)]
			if len(*list) == 0 || (*list)[len(*list)-1].constraint != i {
				*list = append(*list, part{constraint: i})
			}
			last := &(*list)[len(*list)-1]
			if last.entries = append(last.entries, e); e.Row != e.Col {
				e.Row, e.Col = e.Col, e.Row
				last.entries = append(last.entries, e)
			}
		}
	}
	shares := make([]share, len(d.pieces))
	for k, p := range d.pieces {
		shares[k] = newShare(p, parts[k], d.precision)
	}
	return shares
}

// A part is the entries of a constraint in one piece.
type part struct {
	constraint int
	entries    sdp.RationalMatrix
}

func newShare(p piece, parts []part, precision wide.Precision) share {
	slices.SortStableFunc(parts, func(a, b part) int { return cmp.Compare(len(a.entries), len(b.entries)) })
	count := 0
	for _, a := range parts {
		count += len(a.entries)
	}
	s := share{Sparse: wide.Sparse{Start: []int32{0}, Values: precision.New(1, count)}, order: p.order}
	number, seen := new(big.Float).SetPrec(uint(precision)+64), make([]bool, p.order*p.order)
	for _, a := range parts {
		for _, e := range a.entries {
			at := (e.Row-p.first)*p.order + e.Col - p.first
			s.Values.SetBig(0, len(s.Col), number.SetRat(e.Value))
			if s.Col = append(s.Col, int32(at)); !seen[at] {
				seen[at], s.places = true, append(s.places, wide.Place{Row: int32(e.Row - p.first), Col: int32(e.Col - p.first)})
			}
		}
		s.Row, s.Start, s.reach = append(s.Row, int32(a.constraint)), append(s.Start, int32(len(s.Col))), append(s.reach, len(s.places))
	}
	return s
}

// entries yields those of row r: their row and column in the piece, and their value.
func (s *share) entries(r int, visit func(i, j int, value wide.Matrix)) {
	for t := int(s.Start[r]); t < int(s.Start[r+1]); t++ {
		visit(int(s.Col[t])/s.order, int(s.Col[t])%s.order, s.Values.View(0, t, 1, 1))
	}
}

// expand sets a to the matrix of row r.
func (s *share) expand(a wide.Matrix, r int) {
	a.Clear()
	s.entries(r, func(i, j int, value wide.Matrix) { a.View(i, j, 1, 1).Copy(value) })
}

// flat views a contiguous matrix as one row.
func flat(a wide.Matrix) wide.Matrix { return a.Reshape(1, a.Rows*a.Cols) }

// apply returns the column A(X). It reads X at the shares' places only.
func (d *data) apply(x wide.Matrix) wide.Matrix {
	image := d.precision.New(d.b.Rows, 1)
	for k, p := range d.pieces {
		d.a[k].MulAdd(image.T(), flat(p.of(x)))
	}
	return image
}

// adjoint returns the element Aᵀy.
func (d *data) adjoint(y wide.Matrix) wide.Matrix {
	sum := d.precision.New(1, d.c.Cols)
	for k, p := range d.pieces {
		d.a[k].MulAddTransposed(flat(p.of(sum)), y.T())
	}
	return sum
}
