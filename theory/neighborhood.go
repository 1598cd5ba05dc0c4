package theory

import "math"

// A Neighborhood is a set of pairs around the central path. It judges a pair by
// the ascending eigenvalues of Φ that [Framework.Spectrum] returns, whose mean is μ.
type Neighborhood interface {
	Contains(spectrum []float64) bool
}

// Wide is N₋∞(γ), Burer and Monteiro's (17): no eigenvalue is below (1−γ)μ.
type Wide struct{ Gamma float64 }

// Contains implements [Neighborhood].
func (w Wide) Contains(spectrum []float64) bool {
	mu := mean(spectrum)
	return mu > 0 && spectrum[0] >= (1-w.Gamma)*mu
}

// TwoSided is Monteiro's N(γ,Γ), with Γ = Upper: every eigenvalue lies between
// (1−γ)μ and (1+Γ)μ.
type TwoSided struct{ Gamma, Upper float64 }

// Contains implements [Neighborhood].
func (t TwoSided) Contains(spectrum []float64) bool {
	return Wide{t.Gamma}.Contains(spectrum) && spectrum[len(spectrum)-1] <= (1+t.Upper)*mean(spectrum)
}

// Narrow is N_F(γ): ‖Φ − μI‖ ≤ γμ in the Frobenius norm.
type Narrow struct{ Gamma float64 }

// Contains implements [Neighborhood].
func (f Narrow) Contains(spectrum []float64) bool {
	mu, sum := mean(spectrum), 0.0
	for _, lambda := range spectrum {
		sum += (lambda/mu - 1) * (lambda/mu - 1)
	}
	return mu > 0 && math.Sqrt(sum) <= f.Gamma
}
