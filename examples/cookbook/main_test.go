package main

// The heavier cart alone has the regulator K = −(1, √5), at the cost 3√5 = 6.708. That is a lower bound.
func Example_control() {
	run("control")
	// Output: K = [-1.00 -2.38], cost at most 7.001
}

// The D-optimal design for a parabola has equal shares at the ends and the middle.
func Example_statistics() {
	run("statistics")
	// Output:
	// 33% at t = -1
	// 33% at t = 0
	// 33% at t = 1
}

// No bound is active, so the weights are Σ⁻¹(μ − ν1)/2γ.
func Example_finance() {
	run("finance")
	// Output:
	// γ =  1: weights [0.14 0.44 0.42], return 0.081, variance 0.028
	// γ =  3: weights [0.57 0.24 0.19], return 0.055, variance 0.010
	// γ = 20: weights [0.75 0.16 0.09], return 0.044, variance 0.008
}

// The overlap is the largest squared Schmidt coefficient.
func Example_quantum() {
	run("quantum")
	// Output:
	// overlap at most 0.6400
	// the first qubit of ψ has the populations [0.36 0.64]
}

// The derivative 4t³ − 4 has one real root.
func Example_polynomials() {
	run("polynomials")
	// Output: the least value is 2.0000, at t = 1.00
}

// For a path it is cos(π/n).
func Example_graphs() {
	run("graphs")
	// Output: each step shrinks the error to 0.8090 of itself
}
