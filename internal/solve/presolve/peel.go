package presolve

import (
	"math"

	"github.com/conepath/conepath/internal/linalg/sparse"
	"github.com/conepath/conepath/sdp"
)

// ownShare is the least size, relative to its matrix, of an entry that can vouch
// for the independence of a constraint.
const ownShare = 1e-3

// A table holds the constraints as sparse vectors of unit length, with a column for
// each row of the cone, and each other position that any of them has.
type table struct {
	start  []int // constraint i is entries start[i] to start[i+1]
	column []int32
	value  []float64
	norm   []float64 // what each constraint was divided by

	// alive marks the constraints whose independence is still in question. Of their
	// entries, each column has count, and if that is one, xor is it and owner its
	// constraint.
	alive             []bool
	count, xor, owner []int32
	lonely            []int32 // columns whose count has come down to one
}

// vector returns the columns and values of constraint i.
func (t *table) vector(i int) ([]int32, []float64) {
	return t.column[t.start[i]:t.start[i+1]], t.value[t.start[i]:t.start[i+1]]
}

// newTable numbers the positions in linear time, by sorting entries into rows.
func newTable(a []sdp.Matrix, rows numbering) *table {
	t := &table{start: make([]int, len(a)+1), norm: make([]float64, len(a)), alive: make([]bool, len(a))}
	for i := range a {
		t.start[i+1] = t.start[i] + len(a[i])
		t.norm[i], t.alive[i] = length(a[i]), len(a[i]) > 0
	}
	t.column, t.value = make([]int32, t.start[len(a)]), make([]float64, t.start[len(a)])
	// A position on the diagonal has the number of its row. The others follow.
	type loose struct{ lo, at int32 }
	var others []loose
	for i := range a {
		column, value := t.vector(i)
		for k, e := range a[i] {
			row, col := rows.of(e)
			if column[k], value[k] = int32(max(row, col)), e.Value/t.norm[i]; row != col {
				others = append(others, loose{int32(min(row, col)), int32(t.start[i] + k)})
			}
		}
	}
	byRow := sparse.Group(rows.count(), func(emit func(lo, at int32)) {
		for _, e := range others {
			emit(e.lo, e.at)
		}
	})
	// numberOf[hi] − 1 is the column of (lo, hi), if it was given out in this row.
	numberOf, columns := make([]int32, rows.count()), int32(rows.count())
	for lo := range int32(rows.count()) {
		first := columns
		for _, at := range byRow.At(lo) {
			hi := t.column[at]
			if numberOf[hi] <= first {
				columns++
				numberOf[hi] = columns
			}
			t.column[at] = numberOf[hi] - 1
		}
	}

	t.count, t.xor, t.owner = make([]int32, columns), make([]int32, columns), make([]int32, columns)
	for i := range a {
		t.toggle(i, +1)
	}
	for c, count := range t.count {
		if count == 1 {
			t.lonely = append(t.lonely, int32(c))
		}
	}
	return t
}

// length returns the 2-norm of the entries of a, without overflow.
func length(a sdp.Matrix) float64 {
	top, sum := 0.0, 0.0
	for _, e := range a {
		if size := math.Abs(e.Value); size > top {
			top = size
		}
	}
	for _, e := range a {
		sum += (e.Value / top) * (e.Value / top)
	}
	return top * math.Sqrt(sum)
}

// toggle enters constraint i in the columns' counts, or takes it out.
func (t *table) toggle(i int, change int32) {
	for at := t.start[i]; at < t.start[i+1]; at++ {
		c := t.column[at]
		t.count[c] += change
		t.xor[c] ^= int32(at)
		t.owner[c] ^= int32(i)
		if change < 0 && t.count[c] == 1 {
			t.lonely = append(t.lonely, c)
		}
	}
}

// settle takes constraint i out of question.
func (t *table) settle(i int) {
	t.alive[i] = false
	t.toggle(i, -1)
}

// peel settles each constraint that has a position to itself, since it can be in no
// linear relation, and so on with what that leaves. It returns the rest: the core,
// which for most problems is empty.
func (t *table) peel() []int {
	for len(t.lonely) > 0 {
		c := t.lonely[len(t.lonely)-1]
		t.lonely = t.lonely[:len(t.lonely)-1]
		if t.count[c] == 1 && math.Abs(t.value[t.xor[c]]) >= ownShare {
			t.settle(int(t.owner[c]))
		}
	}
	var core []int
	for i, alive := range t.alive {
		if alive {
			core = append(core, i)
		}
	}
	return core
}
