package cone

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/internal/linalg/dense"
)

// An Element is a symmetric block-diagonal matrix with the shape of a cone.
// It need not lie in the cone. As in gonum, an index out of range or a
// mismatch of shapes is a programming error, and panics.
type Element struct {
	cone   Cone
	offset []int // block k is data[offset[k]:offset[k+1]]
	data   []float64
	twins  bool // some block is Hermitian, and so holds each number twice
}

// Zero returns a new zero element of the shape of c. It panics if that has more numbers
// than an int can count.
func (c Cone) Zero() *Element {
	offset := make([]int, len(c)+1)
	for k, b := range c {
		if b.Order > 0 && (!b.Kind.IsVector() && b.Order > math.MaxInt/b.Order || b.Len() > math.MaxInt-offset[k]) {
			panic("cone: the element has more numbers than an int can count")
		}
		offset[k+1] = offset[k] + b.Len()
	}
	twins := slices.ContainsFunc(c, func(b Block) bool { return b.Kind == Hermitian })
	return &Element{cone: c, offset: offset, data: dense.Alloc(offset[len(c)]), twins: twins}
}

// Identity returns a new element of the shape of c whose eigenvalues are all 1: the identity
// matrix, (√2, 0, …) in a second-order block, (1, 1, 0, …) in a rotated one, and 0 in a free one.
func (c Cone) Identity() *Element {
	e := c.Zero()
	for k, b := range c {
		ones := b.Order
		if b.Kind.IsVector() {
			ones = b.Degree()
		}
		if b.Kind == SecondOrder {
			e.Set(k, 0, 0, math.Sqrt2)
			continue
		}
		for i := range ones {
			e.Set(k, i, i, 1)
		}
	}
	return e
}

// Cone returns the cone whose shape e has.
func (e *Element) Cone() Cone { return e.cone }

// Raw returns the storage of block k: a vector, or both triangles of a matrix, row by
// row. A caller that writes to it keeps the two triangles equal, and the twins of a
// Hermitian block in step.
func (e *Element) Raw(k int) []float64 {
	return e.data[e.offset[k]:e.offset[k+1]:e.offset[k+1]]
}

// Row returns the storage of row i of block k, and the column at which that starts.
// The rest of the row is zero.
func (e *Element) Row(k, i int) (values []float64, first int) {
	b := e.cone[k]
	if b.Kind.IsVector() {
		return e.Raw(k)[i : i+1], i
	}
	return e.Raw(k)[i*b.Order:][:b.Order], 0
}

// Block returns a read-only view of block k: a [*mat.SymDense] for a matrix,
// and a [*mat.DiagDense] for a vector.
func (e *Element) Block(k int) mat.Symmetric {
	b := e.cone[k]
	if b.Kind.IsVector() {
		return mat.NewDiagDense(b.Order, e.Raw(k))
	}
	return mat.NewSymDense(b.Order, e.Raw(k))
}

// SetBlock copies a into block k. A vector takes the diagonal of a, and a Hermitian block
// the entries that it [Block.States].
func (e *Element) SetBlock(k int, a mat.Symmetric) {
	b, raw := e.cone[k], e.Raw(k)
	n := b.Order
	if a.SymmetricDim() != n {
		panic(mat.ErrShape)
	}
	for i := range n {
		if b.Kind.IsVector() {
			raw[i] = a.At(i, i)
			continue
		}
		for j := i; j < n; j++ {
			if v := a.At(i, j); b.Kind == PSD {
				raw[i*n+j], raw[j*n+i] = v, v
			} else if b.States(i, j) {
				e.Set(k, i, j, v)
			}
		}
	}
}

// At returns entry (i, j) of block k.
func (e *Element) At(k, i, j int) float64 {
	b := e.cone[k]
	b.check(i, j)
	switch {
	case !b.Kind.IsVector():
		return e.Raw(k)[i*b.Order+j]
	case i == j:
		return e.Raw(k)[i]
	}
	return 0
}

// Set sets entries (i, j) and (j, i) of block k to v. In a vector, i must equal j. In a
// Hermitian block it also sets their twins, and an imaginary part on the diagonal must be 0.
func (e *Element) Set(k, i, j int, v float64) {
	b, raw := e.cone[k], e.Raw(k)
	b.check(i, j)
	switch {
	case b.Kind == PSD:
		raw[i*b.Order+j], raw[j*b.Order+i] = v, v
	case b.Kind == Hermitian && (i^1 != j || v == 0):
		p, q, sign := Twin(i, j)
		raw[p*b.Order+q], raw[q*b.Order+p] = sign*v, sign*v
		raw[i*b.Order+j], raw[j*b.Order+i] = v, v
	case i == j:
		raw[i] = v
	default:
		panic(mat.ErrDiagSet)
	}
}

func (b Block) check(i, j int) {
	if uint(i) >= uint(b.Order) || uint(j) >= uint(b.Order) {
		panic(mat.ErrIndexOutOfRange)
	}
}

// Clone returns a copy of e.
func (e *Element) Clone() *Element {
	clone := &Element{cone: e.cone, offset: e.offset, data: dense.Alloc(len(e.data)), twins: e.twins}
	copy(clone.data, e.data)
	return clone
}

// Copy sets e to a.
func (e *Element) Copy(a *Element) {
	copy(e.data, e.like(a))
}

// like returns the storage of a, which must have the shape of e. Blocks of order one
// are the same whatever their kind.
func (e *Element) like(a *Element) []float64 {
	if !slices.EqualFunc(e.cone, a.cone, func(b, c Block) bool { return b == c || b.Order == 1 && c.Order == 1 }) {
		panic(mat.ErrShape)
	}
	return a.data
}

// Scale sets e to αe.
func (e *Element) Scale(alpha float64) { floats.Scale(alpha, e.data) }

// AddScaled sets e to e + αa.
func (e *Element) AddScaled(alpha float64, a *Element) { floats.AddScaled(e.data, alpha, e.like(a)) }

// Dot returns the trace inner product e•a.
func (e *Element) Dot(a *Element) float64 {
	if other := e.like(a); !e.twins {
		return floats.Dot(e.data, other)
	}
	sum := 0.0
	for k, b := range e.cone {
		sum += b.share() * floats.Dot(e.Raw(k), a.Raw(k))
	}
	return sum
}

// Norm returns the Frobenius norm of e.
func (e *Element) Norm() float64 {
	if !e.twins {
		return floats.Norm(e.data, 2)
	}
	norm := 0.0
	for k, b := range e.cone {
		norm = math.Hypot(norm, math.Sqrt(b.share())*floats.Norm(e.Raw(k), 2))
	}
	return norm
}

// share returns the weight of each stored number in the inner product.
func (b Block) share() float64 {
	if b.Kind == Hermitian {
		return 0.5
	}
	return 1
}
