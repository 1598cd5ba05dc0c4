package schur

import (
	"math"

	"github.com/conepath/conepath/internal/linalg/dense"
)

// terms writes each constraint of a block as a sum of few products fgᵀ of sparse
// vectors, so that UAV = Σ (Uf)(Vg)ᵀ.
type terms struct {
	f, g  dense.Sparse // a row for each term
	first []int32      // constraint j has the terms from first[j] to first[j+1]
}

// count returns the number of terms of constraint j.
func (t *terms) count(j int) int { return int(t.first[j+1] - t.first[j]) }

// nonzeros returns the number of nonzeros in the terms of constraint j.
func (t *terms) nonzeros(j int) int {
	lo, hi := t.first[j], t.first[j+1]
	return int(t.f.Start[hi] - t.f.Start[lo] + t.g.Start[hi] - t.g.Start[lo])
}

// multiply sets the rows of p and q to Uf and Vg, for as many terms from the
// given one on.
func (t *terms) multiply(p, q dense.Matrix, first int, uv Term) {
	dense.SparseMul(dense.Sparse{Start: t.f.Start[first : first+p.Rows+1], Col: t.f.Col, Val: t.f.Val}, uv.U, 0, p)
	dense.SparseMul(dense.Sparse{Start: t.g.Start[first : first+q.Rows+1], Col: t.g.Col, Val: t.g.Val}, uv.V, 0, q)
}

// A vector is sparse.
type vector struct {
	index []int32
	value []float64
}

func (v *vector) add(i int32, x float64) { v.index, v.value = append(v.index, i), append(v.value, x) }
func (v *vector) reset()                 { v.index, v.value = v.index[:0], v.value[:0] }

func (t *terms) add(f, g vector) {
	appendRow(&t.f, f)
	appendRow(&t.g, g)
}

func appendRow(a *dense.Sparse, v vector) {
	a.Col, a.Val = append(a.Col, v.index...), append(a.Val, v.value...)
	a.Start = append(a.Start, int32(len(a.Col)))
}

// A splitter finds the terms of one constraint after another.
type splitter struct {
	terms
	row, col []int32 // the constraint's entries
	value    []float64
	support  []int32  // the rows that are not zero
	degree   []int32  // their lengths, by row
	rows     []vector // by row
	dense    []float64
	half     bool
}

// newTerms splits the block's constraints. Those of a Hermitian block are sums of two twins,
// whose products with any embedding have the same trace. If half, twice the one stands for both.
func newTerms(b *block, half bool) terms {
	s := splitter{half: half, degree: make([]int32, b.Order), rows: make([]vector, b.Order), dense: make([]float64, b.Order)}
	s.f.Start, s.g.Start, s.first = []int32{0}, []int32{0}, []int32{0}
	// No way of splitting takes more than two numbers an entry, on either side.
	for _, a := range []*dense.Sparse{&s.f, &s.g} {
		a.Col, a.Val = make([]int32, 0, 2*len(b.a.Col)), make([]float64, 0, 2*len(b.a.Col))
	}
	for j := range b.size() {
		lo, hi := b.a.Start[j], b.a.Start[j+1]
		s.row, s.col, s.value = b.row[lo:hi], b.col[lo:hi], b.a.Val[lo:hi]
		s.findSupport()
		if !s.rankOne() && !s.complexRankOne() && !s.arrows() {
			s.byRows()
		}
		s.first = append(s.first, int32(len(s.f.Start)-1))
	}
	return s.terms
}

func (s *splitter) findSupport() {
	for _, i := range s.support {
		s.degree[i] = 0
	}
	s.support = s.support[:0]
	touch := func(i int32) {
		if s.degree[i]++; s.degree[i] == 1 {
			s.support = append(s.support, i)
		}
	}
	for t, i := range s.row {
		if touch(i); s.col[t] != i {
			touch(s.col[t])
		}
	}
}

// weight returns how many times the terms of row i count.
func (s *splitter) weight(i int32) float64 {
	if s.half {
		return float64(2 - i%2*2)
	}
	return 1
}

func (s *splitter) resetRows() {
	for _, i := range s.support {
		s.rows[i].reset()
	}
}

// rankOne adds the single term of A = aaᵀ/a₀, with a a column of A and a₀ its
// diagonal entry, if A has that form to working precision.
func (s *splitter) rankOne() bool {
	const roundoff = 4 * dense.Epsilon
	if k := len(s.support); len(s.row) != k*(k+1)/2 {
		return false
	}
	pivot := s.support[0]
	for t, i := range s.row {
		if j := s.col[t]; i == pivot || j == pivot {
			s.dense[i+j-pivot] = s.value[t]
		}
	}
	for t, v := range s.value {
		if !(math.Abs(s.dense[s.row[t]]/s.dense[pivot]*s.dense[s.col[t]]-v) <= roundoff*math.Abs(v)) {
			return false
		}
	}
	for _, i := range s.support {
		s.f.Col, s.f.Val = append(s.f.Col, i), append(s.f.Val, s.dense[i]/s.dense[pivot])
		s.g.Col, s.g.Val = append(s.g.Col, i), append(s.g.Val, s.dense[i])
	}
	s.add(vector{}, vector{}) // closes the two rows
	return true
}

// arrows adds the terms of A = Σ eᵢwᵢᵀ + wᵢeᵢᵀ, where each entry goes to the
// longer of its row and column, if they are fewer than the rows of A. That suits
// the constraints of matrix inequalities such as BᵀY + YB ⪯ 0.
func (s *splitter) arrows() bool {
	s.resetRows()
	count := 0
	for t, i := range s.row {
		j, v := s.col[t], s.value[t]
		if s.degree[j] >= s.degree[i] {
			i, j = j, i
		}
		if i == j {
			v /= 2
		}
		if s.rows[i].add(j, v); len(s.rows[i].index) == 1 {
			count += 2
		}
	}
	if count >= len(s.support) {
		return false
	}
	for _, i := range s.support {
		if w, unit := s.rows[i], (vector{[]int32{i}, []float64{s.weight(i)}}); len(w.index) > 0 && s.weight(i) != 0 {
			s.add(unit, w)
			s.add(w, unit)
		}
	}
	return true
}

// byRows adds the terms of A = Σ eᵢaᵢᵀ, one for each row aᵢ that is not zero.
func (s *splitter) byRows() {
	s.resetRows()
	for t, i := range s.row {
		if s.rows[i].add(s.col[t], s.value[t]); s.col[t] != i {
			s.rows[s.col[t]].add(i, s.value[t])
		}
	}
	for _, i := range s.support {
		if weight := s.weight(i); weight != 0 {
			s.add(vector{[]int32{i}, []float64{weight}}, s.rows[i])
		}
	}
}
