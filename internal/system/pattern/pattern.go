// Package pattern lays a problem out on its aggregate sparsity pattern: the
// diagonal, and every position at which C or some Aᵢ has an entry.
//
// The dual slack S = C − Σ yᵢAᵢ, its steps and its residual never leave that
// pattern, so each is a plain vector of values, one for a position of the lower
// triangle. The data see a primal matrix X only through its sample z, which
// holds Xₐₐ on the diagonal and Xₐᵦ + Xᵦₐ off it. Then S•X is the dot product of
// the values with the sample.
package pattern

import (
	"math"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/dense"
)

// Data is a problem on its pattern.
type Data struct {
	Blocks []Block
	C      []float64 // the values of C; its length is that of every vector on the pattern
	B      []float64
	// Implicit, if not nil, stands for the constraints, and no block has an entry of them.
	Implicit Constraints

	cones *cones  // nil if there are none
	apart []int32 // the other blocks
}

// A Block is the pattern of one block of the cone. Its positions are the
// diagonal, then those that a constraint touches, then the rest.
type Block struct {
	Shape cone.Block
	Order int // that of Shape
	// Row and Col give the positions, with Row ≥ Col.
	Row, Col []int32
	// Touched is the number of leading positions that hold all the constraints.
	Touched int
	// A has a row for each constraint that touches the block. Its Row names the
	// constraint, and its columns are positions.
	A      dense.Sparse
	offset int
	// An element of the cone has entry (i, j) at i·stride + j. A block that is stored
	// as a vector has its diagonal alone, and a stride of zero.
	stride int
	twins  bool // the block is Hermitian: see hermitian.go
}

// Of returns the block's part of a vector on the pattern.
func (b *Block) Of(v []float64) []float64 { return v[b.offset : b.offset+len(b.Row)] }

// Offset returns where that part starts.
func (b *Block) Offset() int { return b.offset }

// Vector returns a new zero vector on the pattern.
func (d *Data) Vector() []float64 { return make([]float64, len(d.C)) }

// Apply adds α·A(X) to dst, for the X whose sample is z.
func (d *Data) Apply(dst []float64, alpha float64, z []float64) {
	if d.Implicit != nil {
		dense.Axpy(alpha, d.Implicit.Apply(d.unsample(z)), dst)
		return
	}
	if d.cones != nil {
		d.cones.apply(dst, alpha, z)
	}
	for _, k := range d.apart {
		b := &d.Blocks[k]
		z := b.Of(z)
		for r, i := range b.A.Row {
			col := b.A.Col[b.A.Start[r]:b.A.Start[r+1]]
			val := b.A.Val[b.A.Start[r]:][:len(col)]
			var even, odd float64 // two sums hide the latency of the additions
			t := 0
			for ; t+1 < len(col); t += 2 {
				even += val[t] * z[col[t]]
				odd += val[t+1] * z[col[t+1]]
			}
			if t < len(col) {
				even += val[t] * z[col[t]]
			}
			dst[i] += alpha * (even + odd)
		}
	}
}

// Adjoint adds the values of α·Σ yᵢAᵢ to dst.
func (d *Data) Adjoint(dst []float64, alpha float64, y []float64) {
	if d.Implicit != nil {
		dense.Axpy(alpha, d.gather(d.Implicit.Adjoint(y)), dst)
		return
	}
	if d.cones != nil {
		d.cones.adjoint(dst, alpha, y)
	}
	for _, k := range d.apart {
		b := &d.Blocks[k]
		dst := b.Of(dst)
		for r, i := range b.A.Row {
			col := b.A.Col[b.A.Start[r]:b.A.Start[r+1]]
			val := b.A.Val[b.A.Start[r]:][:len(col)]
			factor := alpha * y[i]
			for t, p := range col {
				dst[p] += factor * val[t]
			}
		}
	}
}

// Norm returns the sum of the blocks' Frobenius norms, for the matrix with
// the given values.
func (d *Data) Norm(values []float64) float64 {
	sum := 0.0
	if d.cones != nil {
		sum = d.cones.norm(values)
	}
	for _, k := range d.apart {
		b := &d.Blocks[k]
		v := b.Of(values)
		diagonal, rest := v[:b.Order], v[b.Order:]
		sum += math.Sqrt(b.Share()*dense.Dot(diagonal, diagonal) + 2*dense.Dot(rest, rest))
	}
	return sum
}

// Gather sets values to the entries on the pattern of the symmetric matrix
// that is stored in raw, as in an element of the cone.
func (b *Block) Gather(values, raw []float64) {
	for p, i := range b.Row {
		values[p] = raw[int(i)*b.stride+int(b.Col[p])]
	}
}

// Sample sets z to the sample of the symmetric matrix that is stored in raw.
func (b *Block) Sample(z, raw []float64) {
	b.Gather(z, raw)
	if b.twins {
		dense.Scale(b.Share(), z[:b.Order])
	}
	dense.Scale(2, z[b.Order:])
}

// mirroredOrder is the order from which the columns of a matrix leave the nearest cache.
const mirroredOrder = 96

// Scatter writes values to their positions in the symmetric matrix that is stored in raw,
// in both triangles. It leaves the other entries as they are.
func (b *Block) Scatter(raw, values []float64) {
	// Where there are many, it is faster to mirror a triangle than to write down its columns.
	if n := b.stride; n >= mirroredOrder && float64(8*len(values)) > b.Share()*float64(n*n) {
		for p, v := range values {
			raw[int(b.Row[p])*n+int(b.Col[p])] = v
		}
		for i := 0; i < n && b.twins; i += 2 {
			dense.Square(n, raw).View(i, 0, 2, i).FillOddRows()
		}
		var serial dense.Engine
		serial.MirrorLower(dense.Square(n, raw))
		return
	}
	for p, v := range values {
		i, j := int(b.Row[p]), int(b.Col[p])
		raw[i*b.stride+j], raw[j*b.stride+i] = v, v
		if i, j, sign, ok := b.Twin(p); ok {
			raw[i*b.stride+j], raw[j*b.stride+i] = sign*v, sign*v
		}
	}
}

// Covers reports whether the symmetric matrix stored in raw is zero off the pattern.
func (b *Block) Covers(raw []float64) bool {
	n := b.Order
	if 2*len(b.Row)-n == len(raw) { // the pattern has all that is stored
		return true
	}
	outside := 0
	for i := range n {
		for _, v := range raw[i*n : i*n+i+1] {
			if v != 0 {
				outside++
			}
		}
	}
	for p, i := range b.Row {
		if raw[int(i)*n+int(b.Col[p])] != 0 {
			outside--
		}
		if i, j, _, ok := b.Twin(p); ok && raw[i*n+j] != 0 {
			outside--
		}
	}
	return outside == 0
}
