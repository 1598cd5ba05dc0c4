package schur

import (
	"math"

	"github.com/conepath/conepath/internal/linalg/dense"
)

// complexTables are what a Hermitian block has beside the tables of its real embedding. M is half
// the M of that, so the embedded constraints carry a factor √½.
type complexTables struct {
	onPattern dense.Sparse // the constraints as the pattern has them, times √2
	whole     *terms       // see [block.wholeTerms]
}

// embed gives each entry of the constraints its twin, and lists their rows and columns.
func (b *block) embed() {
	given, room := b.a, 2*len(b.a.Col)
	b.complex, b.row, b.col = &complexTables{onPattern: given}, make([]int32, 0, room), make([]int32, 0, room)
	b.a = dense.Sparse{Row: given.Row, Start: []int32{0}, Col: make([]int32, 0, room), Val: make([]float64, 0, room)}
	add := func(p, i, j int32, v float64) {
		b.a.Col, b.a.Val, b.row, b.col = append(b.a.Col, p), append(b.a.Val, v/math.Sqrt2), append(b.row, i), append(b.col, j)
	}
	for r := range given.Row {
		for t := given.Start[r]; t < given.Start[r+1]; t++ {
			p, v := given.Col[t], given.Val[t]
			add(p, b.Row[p], b.Col[p], v)
			if i, j, sign, ok := b.Twin(int(p)); ok {
				add(p, int32(i), int32(j), sign*v)
			}
		}
		b.a.Start = append(b.a.Start, int32(len(b.a.Col)))
	}
	dense.Scale(math.Sqrt2, given.Val)
}

// wholeTerms returns terms whose sum is each constraint itself, and not only one of two twins.
func (b *block) wholeTerms() *terms {
	if b.complex == nil {
		return &b.terms
	}
	if b.complex.whole == nil {
		whole := newTerms(b, false)
		b.complex.whole = &whole
	}
	return b.complex.whole
}

// complexRankOne is rankOne for a Hermitian A = aaᴴ/a₀, as in phase retrieval. Its embedding
// is (ffᵀ + ggᵀ)/a₀, with f and g the two columns of a, and so twins.
func (s *splitter) complexRankOne() bool {
	const roundoff = 8 * dense.Epsilon
	if k := len(s.support); !s.half || len(s.row) != k*k/2 { // all but the imaginary diagonal
		return false
	}
	pivot := s.support[0] &^ 1
	s.dense[pivot+1] = 0
	for t, i := range s.row {
		if j := s.col[t]; i == pivot || j == pivot {
			s.dense[i+j-pivot] = s.value[t]
		}
	}
	f, first := s.dense, s.dense[pivot]
	for t, v := range s.value {
		i, j := s.row[t], s.col[t]
		own, twin := f[i]/first*f[j], float64(1-(i^j)&1*2)*f[i^1]/first*f[j^1]
		size := (math.Abs(f[i]) + math.Abs(f[i^1])) / math.Abs(first) * (math.Abs(f[j]) + math.Abs(f[j^1]))
		if !(math.Abs(own+twin-v) <= roundoff*size) {
			return false
		}
	}
	for _, i := range s.support {
		s.f.Col, s.f.Val = append(s.f.Col, i), append(s.f.Val, 2*f[i]/first)
		s.g.Col, s.g.Val = append(s.g.Col, i), append(s.g.Val, f[i])
	}
	s.add(vector{}, vector{})
	return true
}
