package schur

import "github.com/conepath/conepath/internal/linalg/dense"

// AddGeneral adds to M the share of block k for any operator, symmetric or not.
// apply returns E(a), and is called concurrently. AddGeneral comes after every
// other addition.
func (m *Matrix) AddGeneral(e *dense.Engine, k int, apply func(a dense.Matrix) dense.Matrix) {
	if !m.general {
		e.MirrorLower(m.full)
		m.general = true
	}
	b := &m.blocks[k]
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

// KeepDense gives up sparse storage, which [Matrix.AddGeneral] cannot use. It
// comes before [Matrix.Assemble].
func (m *Matrix) KeepDense() {
	if m.symbolic != nil {
		m.symbolic, m.factor, m.values = nil, nil, nil
	}
}
