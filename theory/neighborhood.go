package theory

import "math"

// A Neighborhood is a set of pairs around the central path. It judges a pair by
// the ascending eigenvalues of Φ that [Framework.Spectrum] returns, whose mean is μ.
type Neighborhood interface {
	// Contains reports whether the pair is in the set.
	Contains(spectrum []float64) bool
	// Margin says how far inside the pair is, in units of μ. It is continuous
	// where μ > 0, and negative exactly where Contains is false.
	Margin(spectrum []float64) float64
}

// Wide is N₋∞(γ), Burer and Monteiro's (17): no eigenvalue is below (1−γ)μ.
type Wide struct{ Gamma float64 }

// Contains implements [Neighborhood].
func (w Wide) Contains(spectrum []float64) bool { return w.Margin(spectrum) >= 0 }

// Margin implements [Neighborhood].
func (w Wide) Margin(spectrum []float64) float64 {
	return margin(spectrum, func(mu float64) float64 { return spectrum[0]/mu - (1 - w.Gamma) })
}

// TwoSided is Monteiro's N(γ,Γ), with Γ = Upper: every eigenvalue lies between
// (1−γ)μ and (1+Γ)μ.
type TwoSided struct{ Gamma, Upper float64 }

// Contains implements [Neighborhood].
func (t TwoSided) Contains(spectrum []float64) bool { return t.Margin(spectrum) >= 0 }

// Margin implements [Neighborhood].
func (t TwoSided) Margin(spectrum []float64) float64 {
	return margin(spectrum, func(mu float64) float64 {
		return min(spectrum[0]/mu-(1-t.Gamma), 1+t.Upper-spectrum[len(spectrum)-1]/mu)
	})
}

// Narrow is N_F(γ): ‖Φ − μI‖ ≤ γμ in the Frobenius norm.
type Narrow struct{ Gamma float64 }

// Contains implements [Neighborhood].
func (f Narrow) Contains(spectrum []float64) bool { return f.Margin(spectrum) >= 0 }

// Margin implements [Neighborhood].
func (f Narrow) Margin(spectrum []float64) float64 {
	return margin(spectrum, func(mu float64) float64 {
		sum := 0.0
		for _, lambda := range spectrum {
			sum += (lambda/mu - 1) * (lambda/mu - 1)
		}
		return f.Gamma - math.Sqrt(sum)
	})
}

// margin returns at(μ), or −Inf unless μ is positive and finite.
func margin(spectrum []float64, at func(mu float64) float64) float64 {
	if mu := mean(spectrum); mu > 0 && mu <= math.MaxFloat64 {
		return at(mu)
	}
	return math.Inf(-1)
}
