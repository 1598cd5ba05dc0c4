package schur

// A RankOne is the operator Sign·VVᵀ on a block that is stored as a vector.
type RankOne struct {
	Sign float64 // 1 or −1
	V    []float64
}

// MaxRank is the most terms in the LowRank of an [Operator].
const MaxRank = 3

// lowRank is the form of a vector on which E is diagonal but for a few [RankOne] terms.
type lowRank struct{ diagonal }

func (lowRank) coupled() bool { return true }

// addLowRank adds Σ ±(Av)(Av)ᵀ to M.
func (m *Matrix) addLowRank(b *block, terms []RankOne) {
	for _, term := range terms {
		rows := m.work[0].tile.Matrix(2, b.size())
		image, scaled := rows.Row(0), rows.Row(1)
		for i := range image {
			image[i] = 0
			for t := b.a.Start[i]; t < b.a.Start[i+1]; t++ {
				image[i] += b.a.Val[t] * term.V[b.a.Col[t]]
			}
			for j, v := range image[:i+1] {
				scaled[j] = term.Sign * image[i] * v
			}
			m.addRow(b, i, 0, scaled)
		}
	}
}
