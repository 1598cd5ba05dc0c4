package generate

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/sdp"
)

// The problems in this file are those that an engineer would write, in physical units.
// Each has an answer in closed form.

// A Case is a problem and the truth about it.
type Case struct {
	*sdp.Problem
	Name string
	// Status is the right one, and Value the optimum if there is one. An ill-posed problem
	// has a Diagnosis, and a Status too if it may have a certificate all the same.
	Status    sdp.Status
	Value     float64
	Diagnosis sdp.Diagnosis
}

// Families lists the kinds of [Case], each of which has one for every seed.
var Families = []func(seed uint64) Case{resonance, lyapunov, bisection, moments, noLyapunovPolynomial, bigM, fit, rotated}

// lmi returns the problem of minimising cost·x with every block semidefinite. The blocks
// are linear in x and one, which stands for the constant 1. Its value is minus that minimum.
func lmi(cost []float64, blocks func(x []float64, one float64) []*mat.Dense) *sdp.Problem {
	p := new(sdp.Problem)
	matrix := func(x []float64, one, sign float64) (a sdp.Matrix) {
		p.Cone = nil
		for k, block := range blocks(x, one) {
			n, _ := block.Dims()
			p.Cone = append(p.Cone, cone.Block{Kind: cone.PSD, Order: n})
			for i := range n {
				for j := i; j < n; j++ {
					if v := block.At(i, j); v != 0 {
						a = append(a, sdp.Entry{Block: k, Row: i, Col: j, Value: sign * v})
					}
				}
			}
		}
		return a
	}
	p.C = matrix(make([]float64, len(cost)), 1, 1)
	for i, c := range cost {
		unit := make([]float64, len(cost))
		unit[i] = 1
		p.A, p.B = append(p.A, matrix(unit, 0, -1)), append(p.B, -c)
	}
	return p
}

// square returns the matrix of order n whose upper triangle has these entries.
func square(n int, entry func(i, j int) float64) *mat.Dense {
	a := mat.NewDense(n, n, nil)
	a.Apply(func(i, j int, _ float64) float64 { return entry(min(i, j), max(i, j)) }, a)
	return a
}

func scalar(v float64) *mat.Dense { return mat.NewDense(1, 1, []float64{v}) }

// unknown returns the symmetric matrix that has the first variables as its entries, less shift·I.
func unknown(n int, x []float64, shift float64) *mat.Dense {
	return square(n, func(i, j int) float64 {
		if i == j {
			return x[j*(j+1)/2+i] - shift
		}
		return x[j*(j+1)/2+i]
	})
}

// decay returns −(AᵀP + PA + 2αP) − shift·I.
func decay(a, p *mat.Dense, alpha, shift float64) *mat.Dense {
	var pa mat.Dense
	pa.Mul(p, a)
	n, _ := a.Dims()
	d := square(n, func(i, j int) float64 { return -pa.At(i, j) - pa.At(j, i) - 2*alpha*p.At(i, j) })
	for i := range n {
		d.Set(i, i, d.At(i, i)-shift)
	}
	return d
}

// times returns the product of two polynomials, lowest coefficient first.
func times(p, q []float64) []float64 {
	product := make([]float64, len(p)+len(q)-1)
	for i, c := range p {
		floats.AddScaled(product[i:i+len(q)], c, q)
	}
	return product
}

// companion returns the companion matrix with the given poles.
func companion(poles ...float64) *mat.Dense {
	polynomial, n := []float64{1}, len(poles)
	for _, pole := range poles {
		polynomial = times(polynomial, []float64{-pole, 1})
	}
	a := mat.NewDense(n, n, nil)
	for j := range n {
		if a.Set(n-1, j, -polynomial[j]); j > 0 {
			a.Set(j-1, j, 1)
		}
	}
	return a
}

// decades returns a number whose logarithm is uniform between two powers of ten.
func (r source) decades(low, high float64) float64 { return math.Pow(10, low+(high-low)*r.Float64()) }

// resonance is the H∞ norm of kω²/(s² + 2ζωs + ω²), by the bounded real lemma.
func resonance(seed uint64) Case {
	r := newSource(seed)
	omega, zeta, k := r.decades(-3, 9), r.decades(-2.5, -0.3), r.decades(-1, 1)
	a, b := mat.NewDense(2, 2, []float64{0, 1, -omega * omega, -2 * zeta * omega}), k*omega*omega
	p := lmi([]float64{0, 0, 0, 1}, func(x []float64, one float64) []*mat.Dense {
		p := unknown(2, x, 0)
		d := decay(a, p, 0, 0)
		return []*mat.Dense{p, mat.NewDense(4, 4, []float64{
			d.At(0, 0), d.At(0, 1), -b * p.At(0, 1), -one,
			0, d.At(1, 1), -b * p.At(1, 1), 0,
			0, 0, x[3], 0,
			0, 0, 0, x[3],
		})}
	})
	return Case{Problem: p, Name: "H∞ norm", Status: sdp.Optimal, Value: -k / (2 * zeta * math.Sqrt(1-zeta*zeta))}
}

// stability asks for a P ⪰ I with AᵀP + PA + 2αP ⪯ −margin·I.
func stability(name string, a *mat.Dense, alpha, margin float64, exists bool) Case {
	n, _ := a.Dims()
	c := Case{Name: name, Status: sdp.DualInfeasible}
	c.Problem = lmi(make([]float64, n*(n+1)/2), func(x []float64, one float64) []*mat.Dense {
		return []*mat.Dense{unknown(n, x, one), decay(a, unknown(n, x, 0), alpha, margin*one)}
	})
	if exists {
		c.Status = sdp.Optimal
	}
	return c
}

// lyapunov tests a system for stability. Half of them have one pole on the wrong side.
func lyapunov(seed uint64) Case {
	r := newSource(seed)
	poles, rate, stable := make([]float64, 2+r.IntN(3)), r.decades(-3, 9), r.IntN(2) == 0
	for i := range poles {
		poles[i] = -rate * r.decades(-1, 0)
	}
	if !stable {
		poles[0] *= -r.decades(-2, 0)
	}
	return stability("Lyapunov test", companion(poles...), 0, 1, stable)
}

// bisection is a step in the search for the decay rate of (s+1)ⁿ, which is 1.
func bisection(seed uint64) Case {
	r := newSource(seed)
	n, distance := 2+r.IntN(3), max(1e-3, r.decades(-3.5, -1))
	// A short α keeps the data exact. This near the threshold, their rounding would decide.
	alpha := 1 + math.Round(distance*0x1p20)/0x1p20*float64(2*r.IntN(2)-1)
	return stability("bisection", companion(slices.Repeat([]float64{-1}, n)...), alpha, 0, alpha < 1)
}

// moments minimises (x − a)²(x² + 1)ᵏ + v by its moments. It has a local minimum near 0.
func moments(seed uint64) Case {
	r := newSource(seed)
	a, v := math.Round(r.decades(0.5, 4)), float64(r.IntN(10))
	polynomial := []float64{a * a, -2 * a, 1}
	for range 1 + r.IntN(2) {
		polynomial = times(polynomial, []float64{1, 0, 1})
	}
	polynomial[0] += v
	p := lmi(polynomial, func(x []float64, one float64) []*mat.Dense {
		return []*mat.Dense{square(len(x)/2+1, func(i, j int) float64 { return x[i+j] }), scalar(x[0] - one), scalar(one - x[0])}
	})
	return Case{Problem: p, Name: "moments", Status: sdp.Optimal, Value: -v}
}

// noLyapunovPolynomial asks for V − ε|z|² and −V̇ − ε|z|² as sums of squares, for ẋ = −ax + bxy
// and ẏ = −cy. There is no such V: see Ahmadi, Krstic and Parrilo, "A globally
// asymptotically stable polynomial vector field with no polynomial Lyapunov function".
func noLyapunovPolynomial(seed uint64) Case {
	r := newSource(seed)
	a, b, c, epsilon := r.small(), r.small(), r.small(), math.Ldexp(1, -r.IntN(12))
	var basis [][2]int
	for degree := range 1 + r.IntN(3) {
		for i := range degree + 2 {
			basis = append(basis, [2]int{i, degree + 1 - i})
		}
	}
	block := cone.Block{Kind: cone.PSD, Order: len(basis)}
	p, rows := &sdp.Problem{Cone: cone.Cone{block, block}}, map[[2]int]int{}
	// add puts a term into the equation of xⁱyʲ in V̇ + (the second sum of squares) + ε|z|² = 0.
	add := func(i, j int, e sdp.Entry, constant float64) {
		row, known := rows[[2]int{i, j}]
		if !known {
			row, rows[[2]int{i, j}] = len(p.A), len(p.A)
			p.A, p.B = append(p.A, nil), append(p.B, 0)
		}
		if p.B[row] -= constant; e.Value != 0 {
			p.A[row] = append(p.A[row], e)
		}
	}
	for u, first := range basis {
		for w, second := range basis[:u+1] {
			i, j, own := first[0]+second[0], first[1]+second[1], 0.0
			if u == w && i+j == 2 {
				own = epsilon
			}
			rate, coupling := -a*float64(i)-c*float64(j), b*float64(i)
			add(i, j, sdp.Entry{Row: u, Col: w, Value: rate}, own*(rate+1))
			add(i, j+1, sdp.Entry{Row: u, Col: w, Value: coupling}, own*coupling)
			add(i, j, sdp.Entry{Block: 1, Row: u, Col: w, Value: 1}, 0)
		}
	}
	return Case{Problem: p, Name: "no sum of squares", Status: sdp.PrimalInfeasible, Diagnosis: sdp.WeaklyInfeasible}
}

// bigM minimises 1/z + ku, where z ≤ Mu and u ≤ t/M, within loose bounds of M.
func bigM(seed uint64) Case {
	r := newSource(seed)
	m, t, k := math.Round(r.decades(3, 12)), r.decades(-1, 1), r.decades(-1, 6)
	p := lmi([]float64{1, 0, k}, func(x []float64, one float64) []*mat.Dense {
		return []*mat.Dense{
			mat.NewDense(2, 2, []float64{x[0], one, one, x[1]}),
			scalar(m*x[2] - x[1]), scalar(t/m*one - x[2]), scalar(x[2]), scalar(m*one - x[0]), scalar(m*one + x[0]),
		}
	})
	z := min(t, math.Sqrt(m/k))
	return Case{Problem: p, Name: "big M", Status: sdp.Optimal, Value: -1/z - k*z/m}
}

// fit fits a polynomial to points a year apart. The residual is a difference of the next
// order, to which every column is orthogonal. All the numbers are integers.
func fit(seed uint64) Case {
	r := newSource(seed)
	columns, year := 2+r.IntN(3), math.Round(r.decades(1, 3.4))
	residual, truth, cost := []float64{r.small()}, make([]float64, columns), make([]float64, columns+1)
	for i := range truth {
		residual, truth[i] = times(residual, []float64{1, -1}), float64(r.IntN(7)-3)
	}
	cost[columns] = 1
	p := lmi(cost, func(x []float64, one float64) []*mat.Dense {
		return []*mat.Dense{square(len(residual)+1, func(i, j int) (v float64) {
			if i == j {
				return x[columns]
			}
			for k := 0; k < columns && i == 0; k++ {
				v += (x[k] - one*truth[k]) * math.Pow(year+float64(j), float64(k))
			}
			if i == 0 {
				v -= one * residual[j-1]
			}
			return v
		})}
	})
	return Case{Problem: p, Name: "fit", Status: sdp.Optimal, Value: -floats.Norm(residual, 2)}
}

// rotated is an ill-posed problem in a basis that hides its zero rows.
func rotated(seed uint64) Case {
	r := newSource(seed)
	depth := 1 + r.IntN(3)
	c := []Case{
		{Problem: Gap(seed, depth), Diagnosis: sdp.DualityGap},
		{Problem: WeaklyPrimalInfeasible(seed, depth), Diagnosis: sdp.WeaklyInfeasible},
		{Problem: WeaklyDualInfeasible(seed, depth), Diagnosis: sdp.WeaklyInfeasible},
	}[r.IntN(3)]
	for range 1 + r.IntN(2) {
		c.Problem = Disguise(r.Uint64(), c.Problem)
	}
	c.Name = "ill-posed, rotated"
	return c
}
