package main

// The determinant is t(0.96 − t) for the correlation t of A with C, so t lies between 0 and 0.96.
func Example() {
	main()
	// Output:
	// "no negative variance" is met: true
	// "unit diagonal" is met: true
	// "A with B" is met: true
	// "B with C" is met: true
	// proved: 0.96000 ≤ optimum ≤ 0.96000
	// on the edge: true
	// the guess is 0.424 away from a true correlation matrix
	// ["no negative variance" "unit diagonal" "A with B" "B with C" "A against C"]
	// main.go:70
	// model: the objective: not convex: Norm is convex, so it may only be minimised or bounded above, and here it is maximised
}
