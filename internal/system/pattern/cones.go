package pattern

import (
	"math"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/dense"
)

// cones holds the constraints of all second-order blocks as one matrix, with a row for each
// position. Block by block, a constraint would have a loop of its own for each entry or two.
type cones struct {
	spans     [][2]int32   // where each block starts and ends
	scattered dense.Sparse // its Row is a position, and its columns are constraints
	// The positions that most constraints touch, as dense rows.
	positions []int32
	full      dense.Matrix
	gathered  []float64
	serial    dense.Engine
}

// inCones reports whether a block's constraints are among the [cones].
func inCones(b *Block) bool { return b.Shape.Kind == cone.SecondOrder || b.Shape.Kind == cone.Rotated }

// fullRow reports whether a row with so many nonzeros of all its entries is faster dense.
func fullRow(nonzeros int32, all int) bool { return nonzeros > 16 && 4*int(nonzeros) > all }

// newCones returns the matrix of the data, or nil if that has no such block.
func newCones(d *Data) *cones {
	if len(d.apart) == len(d.Blocks) {
		return nil
	}
	next := make([]int32, len(d.C))
	for k := range d.Blocks {
		if b := &d.Blocks[k]; inCones(b) {
			for _, p := range b.A.Col {
				next[b.offset+int(p)]++
			}
		}
	}

	// From here on, next has the place of a position's next entry, or the complement of its dense row.
	c, total := &cones{scattered: dense.Sparse{Row: make([]int32, 0, len(next)), Start: make([]int32, 1, len(next)+1)}}, int32(0)
	for p, count := range next {
		if fullRow(count, len(d.B)) {
			next[p], c.positions = ^int32(len(c.positions)), append(c.positions, int32(p))
		} else if count > 0 {
			next[p], total = total, total+count
			c.scattered.Row, c.scattered.Start = append(c.scattered.Row, int32(p)), append(c.scattered.Start, total)
		}
	}
	c.scattered.Col, c.scattered.Val = make([]int32, total), make([]float64, total)
	c.full, c.gathered = dense.New(len(c.positions), len(d.B)), make([]float64, len(c.positions))
	for k := range d.Blocks {
		if b := &d.Blocks[k]; inCones(b) {
			c.add(b, next[b.offset:])
		}
	}
	return c
}

// add enters a block, given where the entries at its positions go.
func (c *cones) add(b *Block, next []int32) {
	c.spans = append(c.spans, [2]int32{int32(b.offset), int32(b.offset + b.Order)})
	t := 0
	for r, i := range b.A.Row {
		for end := int(b.A.Start[r+1]); t < end; t++ {
			if place := &next[b.A.Col[t]]; *place < 0 {
				c.full.Data[int(^*place)*c.full.Stride+int(i)] = b.A.Val[t]
			} else {
				c.scattered.Col[*place], c.scattered.Val[*place] = i, b.A.Val[t]
				*place++
			}
		}
	}
}

// apply is the blocks' part of [Data.Apply].
func (c *cones) apply(dst []float64, alpha float64, z []float64) {
	a, t := &c.scattered, 0
	for r, p := range a.Row {
		factor := alpha * z[p]
		for end := int(a.Start[r+1]); t < end; t++ {
			dst[a.Col[t]] += factor * a.Val[t]
		}
	}
	for r, p := range c.positions {
		c.gathered[r] = z[p]
	}
	c.serial.Gemv(dense.Transposed, alpha, c.full, c.gathered, 1, dst)
}

// adjoint is their part of [Data.Adjoint].
func (c *cones) adjoint(dst []float64, alpha float64, y []float64) {
	a, t := &c.scattered, 0
	for r, p := range a.Row {
		sum := 0.0
		for end := int(a.Start[r+1]); t < end; t++ {
			sum += a.Val[t] * y[a.Col[t]]
		}
		dst[p] += alpha * sum
	}
	c.serial.Gemv(dense.Plain, alpha, c.full, y, 0, c.gathered)
	for r, p := range c.positions {
		dst[p] += c.gathered[r]
	}
}

// norm is their part of [Data.Norm].
func (c *cones) norm(values []float64) (sum float64) {
	for _, span := range c.spans {
		squares := 0.0
		for _, v := range values[span[0]:span[1]] {
			squares += v * v
		}
		sum += math.Sqrt(squares)
	}
	return sum
}
