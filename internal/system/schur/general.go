package schur

import "github.com/conepath/conepath/internal/linalg/dense"

// addGeneral adds the share of a block with any operator to both triangles of M.
func (m *Matrix) addGeneral(e *dense.Engine, b *block, apply func(a dense.Matrix) dense.Matrix) {
	e.For(b.size(), func(e *dense.Engine, j int) {
		if e.Err() != nil {
			return
		}
		w := &m.work[e.Index()]
		a := w.p.Matrix(b.Order, b.Order)
		clear(a.Data)
		for t := b.a.Start[j]; t < b.a.Start[j+1]; t++ {
			a.Set(int(b.row[t]), int(b.col[t]), b.a.Val[t])
			a.Set(int(b.col[t]), int(b.row[t]), b.a.Val[t])
		}
		sample, column := w.samples.Matrix(len(b.Row), 1), w.tile.Matrix(b.size(), 1)
		b.Sample(sample.Data, apply(a).Data)
		dense.SparseMul(b.from(0), sample, 0, column)
		for i, r := range b.a.Row {
			m.full.Row(int(r))[b.a.Row[j]] += column.Data[i]
		}
	})
}
