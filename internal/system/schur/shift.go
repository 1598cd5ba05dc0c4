package schur

import "math"

// Shift raises each diagonal entry of M by a share of its magnitude.
func (m *Matrix) Shift(share float64) {
	for r, size := range m.magnitudes() {
		diagonal := &m.values[m.index(int32(r), int32(r))]
		*diagonal += share * max(*diagonal, size)
	}
}

// magnitudes returns, by rank, the size that each diagonal entry of M would have if
// the terms of its sum did not cancel. Its rounding error is on that scale.
func (m *Matrix) magnitudes() []float64 {
	sizes := m.ranked
	clear(sizes)
	for k, op := range m.operators {
		b := &m.blocks[k]
		for _, uv := range op.Terms {
			for j, rank := range b.a.Row {
				for t := b.a.Start[j]; t < b.a.Start[j+1]; t++ {
					r, s := int(b.row[t]), int(b.col[t])
					sizes[rank] += b.a.Val[t] * b.halved[t] * math.Abs(uv.U.At(r, r)*uv.V.At(s, s)+uv.U.At(s, s)*uv.V.At(r, r))
				}
			}
		}
	}
	return sizes
}
