package lift

import (
	"math"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/dense"
)

// A Spin is the Jordan algebra of a second-order cone, plain or rotated. The two differ
// only in the reflection J, with det x = xᵀJx/2, and in the identity e, with J = eeᵀ − I.
// So a rotated cone is never rotated, which would lose the smaller of x₀ and x₁.
//
// At length 3 a vector is the matrix [[x₀+x₁, x₂], [x₂, x₀−x₁]]/√2, and each formula
// is the one for such matrices. See Faraut and Korányi, "Analysis on Symmetric Cones".
type Spin struct{ rotated bool }

// SpinOf returns the algebra of a kind of block, if it has one.
func SpinOf(kind cone.Kind) (j Spin, ok bool) {
	return Spin{kind == cone.Rotated}, kind == cone.SecondOrder || kind == cone.Rotated
}

// head returns the first two entries of Jv. The others are those of −v.
func (j Spin) head(v []float64) (first, second float64) {
	if j.rotated {
		return v[1], v[0]
	}
	return v[0], -v[1]
}

// Trace returns eᵀv.
func (j Spin) Trace(v []float64) float64 {
	if j.rotated {
		return v[0] + v[1]
	}
	return math.Sqrt2 * v[0]
}

// AddIdentity adds αe to v.
func (j Spin) AddIdentity(v []float64, alpha float64) {
	if j.rotated {
		v[0], v[1] = v[0]+alpha, v[1]+alpha
		return
	}
	v[0] += math.Sqrt2 * alpha
}

// Reflect sets dst, which may be v, to αJv. The inverse of v is Jv/det v.
func (j Spin) Reflect(dst []float64, alpha float64, v []float64) {
	first, second := j.head(v)
	dst = dst[:len(v)]
	for i, vi := range v {
		dst[i] = -alpha * vi
	}
	dst[0], dst[1] = alpha*first, alpha*second
}

// AddReflection adds αJ to a matrix of order n, which is stored row by row.
func (j Spin) AddReflection(a []float64, n int, alpha float64) {
	for i := 2; i < n; i++ {
		a[i*(n+1)] -= alpha
	}
	if j.rotated {
		a[1], a[n] = a[1]+alpha, a[n]+alpha
		return
	}
	a[0], a[n+1] = a[0]+alpha, a[n+1]-alpha
}

// Det returns the product of the eigenvalues of x. It is positive, and so is x₀, exactly
// where x is interior.
func (j Spin) Det(x []float64) float64 {
	squares := 0.0
	for _, v := range x[2:] {
		squares += v * v
	}
	if j.rotated {
		return x[0]*x[1] - squares/2
	}
	return ((x[0]-x[1])*(x[0]+x[1]) - squares) / 2
}

// AddTriple adds α{a,b,c} to dst. The triple product is sym(ABC) for matrices, and
//
//	2{a,b,c} = (cᵀb)a + (aᵀb)c − (aᵀJc)Jb.
func (j Spin) AddTriple(dst []float64, alpha float64, a, b, c []float64) {
	b, c, dst = b[:len(a)], c[:len(a)], dst[:len(a)]
	first, second := j.head(c)
	cb, ab, ac := c[0]*b[0]+c[1]*b[1], a[0]*b[0]+a[1]*b[1], a[0]*first+a[1]*second
	for i := 2; i < len(a); i++ {
		cb, ab, ac = cb+c[i]*b[i], ab+a[i]*b[i], ac-a[i]*c[i]
	}
	alpha /= 2
	cb, ab, ac = alpha*cb, alpha*ab, alpha*ac
	first, second = j.head(b)
	dst[0] += cb*a[0] + ab*c[0] - ac*first
	dst[1] += cb*a[1] + ab*c[1] - ac*second
	for i := 2; i < len(a); i++ {
		dst[i] += cb*a[i] + ab*c[i] + ac*b[i]
	}
}

// Lower returns the smaller of least, which is not positive, and the least eigenvalue of
// X⁻¹D, given det x. The two eigenvalues are m ± √(−det(d − mx)/det x), with m their mean:
// unlike a discriminant, that does not cancel where they meet.
func (j Spin) Lower(least float64, x []float64, det float64, d []float64) float64 {
	d = d[:len(x)]
	first, second := j.head(x)
	mean := first*d[0] + second*d[1]
	for i := 2; i < len(x); i++ {
		mean -= x[i] * d[i]
	}
	mean /= 2 * det
	rest := [2]float64{d[0] - mean*x[0], d[1] - mean*x[1]}
	first, second = j.head(rest[:])
	spread := -first*rest[0] - second*rest[1]
	for i := 2; i < len(x); i++ {
		r := d[i] - mean*x[i]
		spread += r * r
	}
	if room := mean - least; room >= 0 && spread <= 2*det*room*room {
		return least
	}
	return min(least, mean-math.Sqrt(max(0, spread/(2*det))))
}

// A Frame is the scaling of Nesterov and Todd for a pair in a second-order cone. It takes
// both x and s to λ₁c₁ + λ₂c₂, with c₁ + c₂ = e, which a plug-in sees as the matrix
// diag(λ₁, λ₂). What is orthogonal to c₁ and c₂ stands for the entry off the diagonal.
type Frame struct {
	Spin
	// Lambda holds λ₁ and λ₂, the roots of the eigenvalues of XS.
	Lambda [2]float64
	// The scaling is v ↦ Stretch·(ppᵀ − J)v, with det p = 1.
	Stretch float64
	p       []float64
	axis    []float64 // (c₁ − c₂)/√2, of length one
}

// Set finds the frame of an interior pair, with λ₁ ≥ λ₂.
func (f *Frame) Set(j Spin, x, s []float64) {
	if n := len(x); len(f.p) != n {
		all := make([]float64, 2*n)
		f.p, f.axis = all[:n:n], all[n:]
	}
	sizeX, sizeS := math.Sqrt(j.Det(x)), math.Sqrt(j.Det(s))
	f.Spin, f.Stretch = j, math.Sqrt(sizeX/sizeS)

	// At unit determinants the scaling point is w = (x + Js)/γ, and p is its square root.
	gamma := math.Sqrt(2 + max(2, dense.Dot(x, s)/sizeX/sizeS))
	j.Reflect(f.p, 1/(gamma*sizeS), s)
	dense.Axpy(1/(gamma*sizeX), x, f.p)
	norm := math.Sqrt(2 + j.Trace(f.p))
	j.AddIdentity(f.p, 1)
	dense.Scale(1/norm, f.p)

	// The scaled point has trace γ, and the rest of it is that of a mean of x and s.
	traceX, traceS := j.Trace(x)/sizeX, j.Trace(s)/sizeS
	total := traceX + traceS + 2*gamma
	dense.Axpby((gamma+traceS)/(total*sizeX), x, 0, f.axis)
	dense.Axpy((gamma+traceX)/(total*sizeS), s, f.axis)
	j.dropTrace(f.axis)
	length := dense.Norm(f.axis)
	larger, size := gamma/2+length/math.Sqrt2, math.Sqrt(sizeX*sizeS)
	if f.Lambda = [2]float64{size * larger, size / larger}; length < dense.Epsilon { // central, so any axis serves
		clear(f.axis)
		f.axis[1] = 1
		j.dropTrace(f.axis)
		length = -dense.Norm(f.axis)
	}
	dense.Scale(1/length, f.axis)
}

// dropTrace makes v exactly orthogonal to e.
func (j Spin) dropTrace(v []float64) {
	if !j.rotated {
		v[0] = 0
		return
	}
	v[0] = (v[0] - v[1]) / 2
	v[1] = -v[0]
}

// Swap exchanges the two eigenvalues.
func (f *Frame) Swap() {
	f.Lambda[0], f.Lambda[1] = f.Lambda[1], f.Lambda[0]
	dense.Scale(-1, f.axis)
}

// Scale takes a dual vector to the scaled variables, or a scaled vector to the primal
// ones: the scaling is symmetric.
func (f *Frame) Scale(v []float64) {
	along := dense.Dot(f.p, v)
	f.Reflect(v, -f.Stretch, v)
	dense.Axpy(f.Stretch*along, f.p, v)
}

// Unscale is the inverse of Scale.
func (f *Frame) Unscale(v []float64) {
	f.Reflect(v, 1/f.Stretch, v)
	f.Scale(v)
	f.Reflect(v, 1/f.Stretch, v)
}

// Split returns the coefficients of c₁ and c₂ in a scaled v, and leaves the rest in v.
func (f *Frame) Split(v []float64) (diagonal [2]float64) {
	mean, along := f.Trace(v)/2, dense.Dot(f.axis, v)
	f.dropTrace(v)
	dense.Axpy(-along, f.axis, v)
	return [2]float64{mean + along/math.Sqrt2, mean - along/math.Sqrt2}
}

// Join undoes Split.
func (f *Frame) Join(v []float64, diagonal [2]float64) {
	f.AddIdentity(v, (diagonal[0]+diagonal[1])/2)
	dense.Axpy((diagonal[0]-diagonal[1])/math.Sqrt2, f.axis, v)
}

// Weigh multiplies a scaled v, entry by entry, by the symmetric matrix of order two
// that has w₀ and w₁ on its diagonal and w₂ off it.
func (f *Frame) Weigh(v []float64, w [3]float64) {
	diagonal := f.Split(v)
	dense.Scale(w[2], v)
	f.Join(v, [2]float64{w[0] * diagonal[0], w[1] * diagonal[1]})
}
