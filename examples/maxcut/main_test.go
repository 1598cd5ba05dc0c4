package main

// The Petersen graph is vertex-transitive, so the bound is nλ/4 with n = 10 and
// λ = 5, the largest eigenvalue of its Laplacian. Its largest cut has 12 edges.
func Example() {
	main()
	// Output:
	// no cut has more than 12.5000 edges
	// rounding found a cut of 12
}
