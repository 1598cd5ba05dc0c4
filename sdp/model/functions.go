package model

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/internal/linalg/algebra"
	"github.com/conepath/conepath/internal/linalg/dense"
)

// Norm returns √Σ|aᵢⱼ|²: the Euclidean norm of a vector, and the Frobenius norm of a matrix. It is convex.
func Norm(a Expr) Expr { return euclidean.apply("Norm", 1, a) }

// Norm1 returns Σ|aᵢⱼ|, over all entries even of a matrix. It is convex.
func Norm1(a Expr) Expr { return euclidean.eachEntry("Norm1", 1, a).Sum() }

// NormInf returns the largest |aᵢⱼ|. It is convex.
func NormInf(a Expr) Expr { return largestSize.apply("NormInf", 1, a) }

// Abs returns the matrix of the |aᵢⱼ|. Each is convex.
func Abs(a Expr) Expr { return euclidean.eachEntry("Abs", 1, a) }

// SumSquares returns Σ|aᵢⱼ|². It is convex.
func SumSquares(a Expr) Expr { return squares.apply("SumSquares", 1, a) }

// Max returns the largest of its arguments, entry by entry. They have one shape, or are 1×1.
// Each entry is convex.
func Max(a, b Expr, more ...Expr) Expr {
	return maximum.eachEntry("Max", 1, slices.Concat([]Expr{a, b}, more)...)
}

// Min is [Max] for the smallest. Each entry is concave.
func Min(a, b Expr, more ...Expr) Expr {
	return maximum.eachEntry("Min", -1, slices.Concat([]Expr{a, b}, more)...)
}

// MaxEntry returns the largest entry of a. It is convex.
func MaxEntry(a Expr) Expr { return maximum.apply("MaxEntry", 1, a) }

// MinEntry returns the smallest entry of a. It is concave.
func MinEntry(a Expr) Expr { return maximum.apply("MinEntry", -1, a) }

// SpectralNorm returns the largest singular value of a. It is convex.
func SpectralNorm(a Expr) Expr { return spectral.apply("SpectralNorm", 1, a) }

// NuclearNorm returns the sum of the singular values of a, also called its trace norm. It is convex.
func NuclearNorm(a Expr) Expr { return nuclear.apply("NuclearNorm", 1, a) }

// MaxEigenvalue returns the largest eigenvalue of the symmetric or Hermitian a. It is convex.
func MaxEigenvalue(a Expr) Expr { return eigenvalue.apply("MaxEigenvalue", 1, a) }

// MinEigenvalue returns the smallest eigenvalue of the symmetric or Hermitian a. It is concave.
func MinEigenvalue(a Expr) Expr { return eigenvalue.apply("MinEigenvalue", -1, a) }

// DetRoot returns the nth root of the determinant of the symmetric or Hermitian a, of order n.
// It is concave, and a model that uses it also requires a ⪰ 0.
//
// It is greatest where log det a = n·log DetRoot(a) is. DetRoot(Diag(v)) is the geometric
// mean of the entries of v.
func DetRoot(a Expr) Expr { return determinant.apply("DetRoot", -1, a) }

// QuadForm returns xᵀPx, or xᴴPx if they are complex, for a column x and a symmetric or Hermitian
// constant p. It is convex if p is positive semidefinite, and concave if −p is. Any other p is a mistake.
func QuadForm(x, p Expr) Expr {
	x, p = x.checked(), p.checked()
	switch e := joint(x, p); {
	case e.err != nil:
		return e
	case p.scope != nil:
		return mistake("the matrix of QuadForm must be constant; for P = FᵀF with a parameter F, use SumSquares(F.Mul(x))")
	case x.cols != 1 || x.rows != p.rows:
		return mistake("QuadForm takes a column and a square matrix of its length, not %s and %s", x.shape(), p.shape())
	}
	if err := p.symmetry(lmiSkew); err != nil {
		return mistake("QuadForm: %w", err)
	}
	if p.complex {
		x, p = stack(x.Real(), x.Imag()), Block([][]Expr{{p.Real(), p.Imag().Scale(-1)}, {p.Imag(), p.Real()}})
	}
	f, sign := p.root()
	return squares.apply("QuadForm", sign, f.Mul(x))
}

// root returns F and the sign for which the real symmetric constant a is ±FᵀF.
func (a Expr) root() (f Expr, sign float64) {
	sign = 1
	if (&point{}).evaluate(a.Trace()).re.At(0, 0) < 0 {
		a, sign = a.Scale(-1), -1
	}
	if a.isDiagonal() && !slices.ContainsFunc(a.list(), func(t term) bool { return t.value < 0 }) {
		return a.mapped(a.rows, a.cols, func(t *term) { t.value = math.Sqrt(t.value) }), sign
	}
	p := algebra.From((&point{}).evaluate(a).re).SymPart(1)
	if l, err := p.Cholesky(); err == nil && wellPivoted(l, p) {
		return Const(l.T().Dense()), sign
	}
	var eigen mat.EigenSym
	if !eigen.Factorize(p.Sym(), true) {
		return mistake("the eigenvalues of the matrix of QuadForm were not found"), sign
	}
	values, vectors := eigen.RawValues(), Const(eigen.RawQ().T())
	least, most := values[0], values[len(values)-1]
	if least < -lmiSkew*most {
		return mistake("not convex: the matrix of QuadForm has eigenvalues of both signs, from %.3g to %.3g",
			min(sign*least, sign*most), max(sign*least, sign*most)), sign
	}
	return vectors.mapped(a.rows, a.cols, func(t *term) {
		if v := values[t.row]; v > rounding*most {
			t.value *= math.Sqrt(v)
		} else {
			t.value = 0
		}
	}), sign
}

// wellPivoted reports whether no pivot of the Cholesky factor l of p is mere rounding. The root
// of such a pivot would be far larger than rounding, and hide that p is singular.
func wellPivoted(l, p algebra.Matrix) bool {
	for i := range p.Order() {
		if l.At(i, i)*l.At(i, i) < rounding*float64(p.Order())*p.At(i, i) {
			return false
		}
	}
	return true
}

func (a Expr) isDiagonal() bool {
	return !slices.ContainsFunc(a.list(), func(t term) bool { return t.row != t.col })
}

// eachEntry returns the matrix whose entry (i, j) is f of the column of the arguments' entries (i, j).
func (f *function) eachEntry(name string, sign float64, arguments ...Expr) Expr {
	widest := Zeros(1, 1)
	for k := range arguments {
		a := arguments[k].shaped()
		switch arguments[k] = a; {
		case a.err != nil:
			return joint(a)
		case widest.isNumber():
			widest = a
		case !a.isNumber() && !a.sameShape(widest):
			return mistake("%s cannot compare matrices that are %s and %s", name, widest.shape(), a.shape())
		}
	}
	var e Expr
	var terms []term
	column := make([]Expr, len(arguments))
	for i := range widest.rows {
		for j := range widest.cols {
			for k, a := range arguments {
				column[k] = a.At(min(i, a.rows-1), min(j, a.cols-1))
			}
			if e = f.apply(name, sign, stack(column...)); e.err != nil {
				return e
			}
			terms = appendProducts(terms, term{row: int32(i), col: int32(j), value: 1}, e.list())
		}
	}
	return e.with(widest.rows, widest.cols, terms)
}

var euclidean = &function{
	takes: sized, nonnegative: true,
	value: func(a numbers) float64 { return dense.Norm(a.sizes()) },
	bound: (*Model).boundNorm,
}

func (m *Model) boundNorm(a, t Expr) {
	if a.isNumber() && !a.complex {
		m.require(Nonnegative, stack(t.Sub(a), t.Add(a)))
	} else {
		m.require(secondOrder, stack(t, a.shortened()))
	}
}

var squares = &function{
	takes: sized, nonnegative: true,
	value: func(a numbers) float64 { return dense.Dot(a.sizes(), a.sizes()) },
	// ‖a‖² ≤ 2(t/s)(s/2). An s near ‖a‖ keeps the two heads alike, and the constant part is the best guess at that.
	bound: func(m *Model, a, t Expr) {
		a = a.shortened()
		size := 0.0
		for _, c := range a.list() {
			if c.coordinate == constant {
				size = math.Hypot(size, c.value*m.parameterValue(c.symbol.parameter()))
			}
		}
		size = math.Ldexp(1, math.Ilogb(max(1, size)))
		m.require(rotated, stack(t.Scale(1/size), Number(size/2), a))
	},
}

var largestSize = &function{
	takes: sized, nonnegative: true,
	value: func(a numbers) float64 { return floats.Max(a.sizes()) },
	bound: func(m *Model, a, t Expr) {
		for k := range a.rows * a.cols {
			m.boundNorm(a.At(k/a.cols, k%a.cols), t)
		}
	},
}

var maximum = &function{
	takes: convex,
	value: func(a numbers) float64 { return mat.Max(a.re) },
	bound: func(m *Model, a, t Expr) { m.require(Nonnegative, difference(t, a, Expr.repeated)) },
}

var eigenvalue = &function{
	takes: selfAdjoint,
	value: func(a numbers) float64 { return slices.Max(a.eigenvalues()) },
	bound: func(m *Model, a, t Expr) { m.require(PSD, difference(t, a, Expr.onDiagonal)) },
}

var spectral = &function{
	takes: affine, nonnegative: true,
	value: func(a numbers) float64 { return slices.Max(a.singularValues()) },
	bound: func(m *Model, a, t Expr) { m.require(normCone(a, t)) },
}

// normCone returns a slack and the cone that it lies in just if the largest singular value of a is at most t.
func normCone(a, t Expr) (Domain, Expr) {
	if min(a.rows, a.cols) == 1 {
		return secondOrder, stack(t, a.shortened())
	}
	return PSD, Block([][]Expr{{{}, a}, {a.H(), {}}}).Add(t.onDiagonal(a.rows+a.cols, a.rows+a.cols))
}

var nuclear = &function{
	takes: affine, nonnegative: true,
	value: func(a numbers) float64 { return floats.Sum(a.singularValues()) },
	bound: func(m *Model, a, t Expr) {
		if min(a.rows, a.cols) == 1 {
			m.boundNorm(a, t)
			return
		}
		u := m.declare(group{rows: a.rows, cols: a.rows, symmetric: true, complex: a.complex})
		if a.isMirrored() { // U is the positive part of A, and U − A the negative
			m.require(PSD, u)
			m.require(PSD, u.Sub(a))
			m.require(Nonnegative, t.Sub(u.Scale(2).Sub(a).Trace().Real()))
			return
		}
		v := m.declare(group{rows: a.cols, cols: a.cols, symmetric: true, complex: a.complex})
		m.require(PSD, Block([][]Expr{{u, a}, {a.H(), v}}))
		m.require(Nonnegative, t.Sub(u.Trace().Add(v.Trace()).Real().Scale(0.5)))
	},
}

// outsideDomain is how negative an eigenvalue may be, beside the largest or 1, for DetRoot to
// take it as zero. A solver's answer lies outside the cone by up to its tolerance.
const outsideDomain = 1e-6

// determinant is −DetRoot(−a).
var determinant = &function{
	takes: selfAdjoint,
	value: func(a numbers) float64 {
		values, logarithm := a.eigenvalues(), 0.0
		if slices.Max(values) > outsideDomain*max(1, -slices.Min(values)) {
			return math.Inf(1)
		}
		for _, v := range values {
			logarithm += math.Log(max(-v, 0))
		}
		return -math.Exp(logarithm / float64(len(values)))
	},
	// For a triangular Z, [[A, Z], [Zᴴ, diag Z]] ⪰ 0 gives det A ≥ ΠZᵢᵢ, and some Z attains that
	// (Ben-Tal and Nemirovski, "Lectures on modern convex optimization").
	bound: func(m *Model, a, t Expr) {
		a = a.Scale(-1)
		d := a.Diagonal().Real()
		if !a.isDiagonal() {
			d = m.Vector(a.rows, Free)
			z := m.strictlyLower(a.rows).Add(Diag(d))
			if a.complex {
				z = Complex(z, m.strictlyLower(a.rows))
			}
			m.require(PSD, Block([][]Expr{{a, z}, {z.H(), Diag(d)}}))
		}
		m.belowMean(t.Scale(-1), d)
	},
}

// strictlyLower declares a matrix that has variables below its diagonal.
func (m *Model) strictlyLower(n int) Expr {
	return m.Symmetric(n-1, Free).mapped(n, n, func(t *term) {
		if t.row++; t.row <= t.col {
			t.value = 0
		}
	})
}

// belowMean requires d ≥ 0, and that t be at most the geometric mean of d. Copies of a bound s ≥ t
// pad d to a power of two, and a binary tree of cones r² ≤ uv then ends in s.
func (m *Model) belowMean(t, d Expr) {
	s := m.Scalar(Free)
	m.require(Nonnegative, s.Sub(t))
	var level []Expr
	for i := range d.rows {
		level = append(level, d.At(i, 0))
	}
	for n := len(level); n < 2 || n&(n-1) != 0; n++ {
		level = append(level, s)
	}
	for ; len(level) > 1; level = level[:len(level)/2] {
		for i := range len(level) / 2 {
			u, v, r := level[2*i], level[2*i+1], s
			if u != s { // the mean of two copies needs no cone
				if len(level) > 2 {
					r = m.Scalar(Free)
				}
				m.require(rotated, stack(u, v.Scale(0.5), r))
			}
			level[i] = r
		}
	}
}
