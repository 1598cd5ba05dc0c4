package schur

import "github.com/conepath/conepath/cone"

// A RankOne is the operator Sign·VVᵀ on a block that is stored as a vector.
type RankOne struct {
	Sign float64 // 1 or −1
	V    []float64
}

// MaxRank is the most terms in the LowRank of an [Operator].
const MaxRank = 3

// lowRank is the form of a vector on which E is diagonal but for a few [RankOne] terms.
type lowRank struct{ diagonal }

func (lowRank) coupled() bool        { return true }
func (lowRank) terms(cone.Block) int { return MaxRank }

// addLowRank adds Σ ±(Av)(Av)ᵀ to M.
func (m *Matrix) addLowRank(b *block, terms []RankOne) {
	if b.split {
		return
	}
	for _, term := range terms {
		rows := m.work[0].tile.Matrix(2, b.size())
		image, scaled := rows.Row(0), rows.Row(1)
		b.image(image, term.V)
		for i := range image {
			for j, v := range image[:i+1] {
				scaled[j] = term.Sign * image[i] * v
			}
			m.addRow(b, i, 0, scaled)
		}
	}
}
