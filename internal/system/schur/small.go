package schur

import (
	"slices"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/dense"
)

// maxSmall is the length up to which a cone's E is best written out: its [RankOne] terms
// would add nearly as many rows to a border as it has entries.
const maxSmall = 8

// Small reports whether M takes a block's E by the Dense of an [Operator].
func Small(shape cone.Block) bool {
	return (shape.Kind == cone.SecondOrder || shape.Kind == cone.Rotated) && shape.Order <= maxSmall
}

// small is the form of a short vector, on which E is a matrix.
type small struct{ diagonal }

func (small) coupled() bool              { return true }
func (small) byColumns() bool            { return false }
func (small) terms(shape cone.Block) int { return shape.Order }
func (small) arrange(*block)             {}

// A Root is an R with E = RᵀR, on a block that is stored as a vector.
type Root interface {
	// Apply sets v to Rv.
	Apply(v []float64)
}

// smallBlocks are all those of the small form. One that few constraints touch adds its
// clique to M entry by entry. The others, the crowd, add Aᵀ(EA) in one dense product.
type smallBlocks struct {
	scattered, crowd []int32
	others           []int32             // the blocks of any other form
	touches          float64             // the entries of their constraints, as a product with A counts them
	cycles           float64             // of adding them all
	sizes            []float64           // their part of [Matrix.magnitudes]
	rows             [][maxSmall]float64 // scratch: the constraints of one block

	union   block        // has the constraints that touch the crowd
	a       dense.Matrix // a row for each position that they touch, and a column for each
	e       dense.Sparse // E on those positions
	entries []uint8      // the place of each of its entries in its block's Dense
	first   []int32      // the first entry of each block
}

// crowded reports whether a dense product suits a small block that so many of all
// constraints touch. The reasons are those of [longColumns].
func crowded(size, all int) bool { return size > 16 && 5*size > all }

func newSmallBlocks(blocks []block, order int) (s smallBlocks) {
	column := make([]int32, order) // of each rank in the union, counted from 1
	for k := range blocks {
		switch b := &blocks[k]; {
		case !Small(b.Shape) || b.split:
			s.others = append(s.others, int32(k))
		case b.size() == 0:
		case crowded(b.size(), order):
			s.crowd = append(s.crowd, int32(k))
			for _, r := range b.a.Row {
				column[r] = 1
			}
		default:
			s.scattered = append(s.scattered, int32(k))
			s.touches += float64(len(b.a.Col))
			s.cycles += 50 + 4*float64(b.size())*float64(len(b.a.Col))
		}
	}
	for r, touched := range column {
		if touched != 0 {
			s.union.a.Row = append(s.union.a.Row, int32(r))
			column[r] = int32(s.union.size())
		}
	}
	s.gather(blocks, column)
	s.cycles += float64(len(s.a.Data)) * (2 + float64(s.a.Cols)/FlopsPerCycle)
	s.touches += float64(len(s.a.Data)) / 4
	s.sizes = make([]float64, order)
	return s
}

// gather lays out the crowd's A and E.
func (s *smallBlocks) gather(blocks []block, column []int32) {
	rows := make([][maxSmall]int32, len(s.crowd)) // of each position in A
	s.e.Start, s.first = []int32{0}, []int32{0}
	for i, k := range s.crowd {
		b := &blocks[k]
		var touched []int32
		for p := range int32(b.Order) {
			if slices.Contains(b.a.Col, p) {
				rows[i][p] = int32(len(s.e.Start) - 1 + len(touched))
				touched = append(touched, p)
			}
		}
		for _, p := range touched {
			for _, q := range touched {
				s.e.Col, s.entries = append(s.e.Col, rows[i][q]), append(s.entries, uint8(p*int32(b.Order)+q))
			}
			s.e.Start = append(s.e.Start, int32(len(s.e.Col)))
		}
		s.first = append(s.first, int32(len(s.e.Col)))
	}
	s.e.Val = make([]float64, len(s.e.Col))
	s.a = dense.New(len(s.e.Start)-1, s.union.size())
	for i, k := range s.crowd {
		a := &blocks[k].a
		for j, r := range a.Row {
			for t := a.Start[j]; t < a.Start[j+1]; t++ {
				s.a.Data[int(rows[i][a.Col[t]])*s.a.Stride+int(column[r]-1)] = a.Val[t]
			}
		}
	}
}

// crowdBatch is the number of positions in one product, which stay in a core's own cache.
const crowdBatch = 128

// addSmall adds the shares of the small blocks to M, and finds their magnitudes.
func (m *Matrix) addSmall(e *dense.Engine) {
	s := &m.small
	clear(s.sizes)
	for _, k := range s.scattered {
		m.addClique(&m.blocks[k], m.operators[k].Dense)
	}
	if s.crowd == nil {
		return
	}
	for i, k := range s.crowd {
		for t := s.first[i]; t < s.first[i+1]; t++ {
			s.e.Val[t] = m.operators[k].Dense[s.entries[t]]
		}
	}
	size := s.a.Cols
	room := m.local.Matrix(size+1, size)
	clear(room.Data)
	sum, sizes := room.View(0, 0, size, size), room.Row(size)
	for lo := 0; lo < s.a.Rows; lo += crowdBatch {
		a := s.a.View(lo, 0, min(crowdBatch, s.a.Rows-lo), size)
		ea := m.work[0].samples.Matrix(a.Rows, size)
		dense.SparseMul(dense.Sparse{Start: s.e.Start[lo : lo+a.Rows+1], Col: s.e.Col, Val: s.e.Val}, s.a, 0, ea)
		e.GemmLower(dense.Transposed, dense.Plain, 1, a, ea, 1, sum)
		for p := range a.Rows {
			first := s.e.Start[lo+p]
			dense.MulAdd(s.e.Val[first+int32(lo+p)-s.e.Col[first]], a.Row(p), a.Row(p), sizes)
		}
	}
	for i, r := range s.union.a.Row {
		m.addRow(&s.union, i, 0, sum.Row(i))
		s.sizes[r] += sizes[i]
	}
}

// addClique adds aᵢᵀEaⱼ to M, for each two constraints that touch the block.
func (m *Matrix) addClique(b *block, op []float64) {
	n, start, col, val, where := b.Order, b.a.Start, b.a.Col, b.a.Val[:len(b.a.Col)], b.where
	// A constraint has too few entries for a loop of its own, so it is written out, zeros and all.
	rows := slices.Grow(m.small.rows[:0], b.size())[:b.size()]
	m.small.rows = rows
	var e [maxSmall][maxSmall]float64
	for p := range n {
		for q, v := range op[p*n:][:n] {
			e[p%maxSmall][q%maxSmall] = v
		}
	}
	values, places := m.values, b.a.Row
	for i, r := range b.a.Row {
		a := &rows[i]
		*a = [maxSmall]float64{}
		var v0, v1, v2, v3, v4, v5, v6, v7, size float64
		for t := start[i]; t < start[i+1]; t++ {
			p, v := uint32(col[t])%maxSmall, val[t]
			row := &e[p]
			a[p], size = v, size+v*v*row[p]
			if v0, v1, v2, v3 = v0+v*row[0], v1+v*row[1], v2+v*row[2], v3+v*row[3]; n > 4 {
				v4, v5, v6, v7 = v4+v*row[4], v5+v*row[5], v6+v*row[6], v7+v*row[7]
			}
		}
		m.small.sizes[r] += size
		if where == nil {
			values = m.full.Row(int(r))
		} else {
			places, where = where, where[i+1:]
		}
		earlier := rows[:i+1]
		for j, place := range places[:len(earlier)] {
			a := &earlier[j]
			values[place] += (v0*a[0] + v1*a[1]) + (v2*a[2] + v3*a[3])
		}
		for j := 0; n > 4 && j < len(earlier); j++ {
			a := &earlier[j]
			values[places[j]] += (v4*a[4] + v5*a[5]) + (v6*a[6] + v7*a[7])
		}
	}
}

// rootByRows fills in a block's columns of G, for an operator with a [Root].
func rootByRows(b *block, root Root, g dense.Matrix, roots []float64) {
	for p := range roots {
		roots[p] = 1
	}
	for j, r := range b.a.Row {
		row := g.Row(int(r))
		for t := b.a.Start[j]; t < b.a.Start[j+1]; t++ {
			row[b.a.Col[t]] = b.a.Val[t]
		}
		root.Apply(row)
	}
}
