package pattern

import (
	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/dense"
)

// A Hermitian block has the whole diagonal of its real embedding, with half the weight in the
// sample. Off the diagonal it has positions in the even rows alone, each of which stands for
// its twin too.

// Share returns the weight in the inner product of each number that an element stores for the
// block: ½ in a Hermitian block, which holds each twice.
func (b *Block) Share() float64 {
	if b.twins {
		return 0.5
	}
	return 1
}

// Twin returns the other entry of the lower triangle that position p stands for, and its sign
// there, if there is one.
func (b *Block) Twin(p int) (row, col int, sign float64, ok bool) {
	if !b.twins || p < b.Order {
		return 0, 0, 0, false
	}
	row, col, sign = cone.Twin(int(b.Row[p]), int(b.Col[p]))
	return row, col, sign, true
}

// emitHermitian emits the entry that the data of a Hermitian block state in the lower triangle.
func emitHermitian(emit func(int32, entry), block int32, e entry) {
	switch {
	case e.row == e.col:
		emit(block, entry{row: e.row + 1, col: e.col + 1, owner: e.owner, value: e.value})
	case e.row%2 == 1:
		e.row, e.col, e.value = e.row-1, e.col+1, -e.value
	}
	emit(block, e)
}

// averageTwins turns z, the sample of sym(G) as a real matrix, into that of the nearest
// Hermitian one. G is PQᵀ, or P itself if Q is empty.
func (b *Block) averageTwins(z []float64, p, q dense.Matrix) {
	for i := 0; i < b.Order; i += 2 {
		z[i] = (z[i] + z[i+1]) / 4
		z[i+1] = z[i]
	}
	for t := b.Order; t < b.Touched; t++ {
		i, j, sign := cone.Twin(int(b.Row[t]), int(b.Col[t]))
		if q.Data == nil {
			z[t] = (z[t] + sign*(p.At(i, j)+p.At(j, i))) / 2
		} else {
			z[t] = (z[t] + sign*(dense.Dot(p.Row(i), q.Row(j))+dense.Dot(p.Row(j), q.Row(i)))) / 2
		}
	}
}
