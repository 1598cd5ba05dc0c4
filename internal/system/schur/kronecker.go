package schur

import (
	"slices"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/system/pattern"
)

// square is the form of a block of matrices, where E ties every entry to every other.
type square struct{}

func (square) coupled() bool        { return true }
func (square) byColumns() bool      { return false }
func (square) terms(cone.Block) int { return 0 }

func (square) arrange(b *block) {
	if b.Shape.Kind == cone.Hermitian {
		b.embed()
	} else {
		b.row, b.col = make([]int32, len(b.a.Col)), make([]int32, len(b.a.Col))
		for t, position := range b.a.Col {
			b.row[t], b.col[t] = b.Row[position], b.Col[position]
		}
	}
	b.halved = slices.Clone(b.a.Val)
	for t, i := range b.row {
		if i == b.col[t] {
			b.halved[t] /= 2
		}
	}
	b.terms = newTerms(b, b.complex != nil)
}

// A Term is the operator B ↦ sym(UBV), with U and V symmetric.
type Term struct{ U, V dense.Matrix }

// A workspace serves one thread.
type workspace struct {
	p, q, pt, qt, samples, tile pattern.Buffer
	sampler                     pattern.Sampler
	positions                   dense.Sparse // a row for each position, without its Col
	lane                        []int32
}

func (m *Matrix) assembleTask(e *dense.Engine, task int) {
	w := &m.work[e.Index()]
	for _, p := range m.tasks[task] {
		b := &m.blocks[p.block]
		for _, uv := range m.operators[p.block].Terms {
			if e.Err() != nil {
				return
			}
			switch p.formula {
			case byEntries:
				m.addByEntries(w, b, p, uv)
			case byRun:
				m.addByRun(w, b, p, uv)
			default:
				m.addByLanes(e, w, b, p, uv)
			}
		}
	}
}

// addByLanes computes the panel's columns side by side, by one of the vector formulas.
func (m *Matrix) addByLanes(e *dense.Engine, w *workspace, b *block, p panel, uv Term) {
	tile := w.tile.Matrix(b.size()-p.lo, p.hi-p.lo)
	switch p.formula {
	case byTerms:
		w.pairTerms(e, tile, b, p, uv, dense.Sparse{Start: b.a.Start[p.lo:], Col: b.row, Val: b.halved}, b.col)
	case byPositions:
		samples := w.samples.Matrix(b.Touched, tile.Cols)
		w.pairTerms(e, samples, b, p, uv, w.eachPosition(b), b.Col)
		dense.SparseMul(b.from(p.lo), samples, 0, tile)
	default:
		dense.SparseMul(b.from(p.lo), w.sampleProducts(e, b, p, uv), 0, tile)
	}
	for i := range tile.Rows {
		m.addRow(b, p.lo+i, p.lo, tile.Row(i))
	}
}

// addByRun is addByEntries for c = d, with c running along the panel.
func (m *Matrix) addByRun(w *workspace, b *block, p panel, uv Term) {
	first, rows := b.a.Start[p.lo], w.tile.Matrix(2, p.hi-p.lo)
	for i := p.lo; i < b.size(); i++ {
		width := min(i+1, p.hi) - p.lo
		lo, hi := int(b.row[first]), int(b.row[first])+width
		sums, scaled := rows.Row(0)[:width], rows.Row(1)[:width]
		clear(rows.Data)
		for t := b.a.Start[i]; t < b.a.Start[i+1]; t++ {
			r, s := int(b.row[t]), int(b.col[t])
			if dense.MulAdd(b.a.Val[t], uv.U.Row(r)[lo:hi], uv.V.Row(s)[lo:hi], sums); r != s {
				dense.MulAdd(b.a.Val[t], uv.U.Row(s)[lo:hi], uv.V.Row(r)[lo:hi], sums)
			}
		}
		dense.MulAdd(1, sums, b.a.Val[first:][:width], scaled)
		m.addRow(b, i, p.lo, scaled)
	}
}

// addByEntries sums, over the entries (r,s) of Aᵢ and (c,d) of Aⱼ, their product
// times UᵣcVₛd + UᵣdVₛc + UₛcVᵣd + UₛdVᵣc.
func (m *Matrix) addByEntries(w *workspace, b *block, p panel, uv Term) {
	first, last := b.a.Start[p.lo], b.a.Start[p.hi]
	w.lane = w.lane[:0]
	for j := p.lo; j < p.hi; j++ {
		for range b.a.Start[j+1] - b.a.Start[j] {
			w.lane = append(w.lane, int32(j-p.lo))
		}
	}
	sums := w.tile.Matrix(1, p.hi-p.lo).Data
	for i := p.lo; i < b.size(); i++ {
		clear(sums)
		rows := b.row[first:min(last, b.a.Start[i+1])]
		cols, values, lane := b.col[first:][:len(rows)], b.halved[first:][:len(rows)], w.lane[:len(rows)]
		for t := b.a.Start[i]; t < b.a.Start[i+1]; t++ {
			r, s, value := int(b.row[t]), int(b.col[t]), b.halved[t]
			ur := uv.U.Row(r)
			vr := uv.V.Row(r)[:len(ur)]
			if r == s {
				value *= 2
				for u, c := range rows {
					d := cols[u]
					sums[lane[u]] += value * values[u] * (ur[c]*vr[d] + ur[d]*vr[c])
				}
				continue
			}
			us, vs := uv.U.Row(s)[:len(ur)], uv.V.Row(s)[:len(ur)]
			for u, c := range rows {
				d := cols[u]
				sums[lane[u]] += value * values[u] * (ur[c]*vs[d] + ur[d]*vs[c] + us[c]*vr[d] + us[d]*vr[c])
			}
		}
		m.addRow(b, i, p.lo, sums)
	}
}

// pairTerms sets entry (i,j) of dst to Bᵢ • (UAⱼV), for the panel's constraints
// Aⱼ. The sparse rows of a are the Bᵢ, with halved diagonals: a.Col and other
// hold the row and the column of each entry.
func (w *workspace) pairTerms(e *dense.Engine, dst dense.Matrix, b *block, p panel, uv Term, a dense.Sparse, other []int32) {
	width, depth := p.hi-p.lo, 0
	for j := p.lo; j < p.hi; j++ {
		depth = max(depth, b.terms.count(j))
	}
	pt, qt := w.pt.Matrix(width, b.Order), w.qt.Matrix(width, b.Order)
	left, right := w.p.Matrix(b.Order, width), w.q.Matrix(b.Order, width)
	for t := range depth {
		for lane := range width {
			switch count := b.terms.count(p.lo + lane); {
			case t < count:
				b.terms.multiply(pt.View(lane, 0, 1, b.Order), qt.View(lane, 0, 1, b.Order), int(b.terms.first[p.lo+lane])+t, uv)
			case t == count:
				clear(pt.Row(lane))
			}
		}
		e.Transpose(left, pt)
		e.Transpose(right, qt)
		dense.SparseHadamard(a, other, left, right, float64(min(t, 1)), dst)
	}
}

// eachPosition returns the matrices that have a single unit entry, one for each
// position that constraints touch, in the form that pairTerms takes.
func (w *workspace) eachPosition(b *block) dense.Sparse {
	a := &w.positions
	for len(a.Start) <= b.Touched {
		a.Start, a.Val = append(a.Start, int32(len(a.Start))), append(a.Val, 0)
	}
	for t := range b.Touched {
		a.Val[t] = 1
		if t < b.Order {
			a.Val[t] = 0.5
		}
	}
	return dense.Sparse{Start: a.Start[:b.Touched+1], Col: b.Row, Val: a.Val}
}

// sampleProducts returns the samples of UAⱼV as columns, for the panel's constraints.
func (w *workspace) sampleProducts(e *dense.Engine, b *block, p panel, uv Term) dense.Matrix {
	samples := w.samples.Matrix(b.Touched, p.hi-p.lo)
	for lo := p.lo; lo < p.hi; lo += line {
		rows := w.p.Matrix(min(line, p.hi-lo), b.Touched)
		for j := lo; j < lo+rows.Rows; j++ {
			pt, qt := w.pt.Matrix(b.terms.count(j), b.Order), w.qt.Matrix(b.terms.count(j), b.Order)
			b.terms.multiply(pt, qt, int(b.terms.first[j]), uv)
			w.sampler.Product(e, b.Block, rows.Row(j-lo), dense.Transposed, pt, qt)
		}
		e.Transpose(samples.View(0, lo-p.lo, b.Touched, rows.Rows), rows)
	}
	return samples
}
