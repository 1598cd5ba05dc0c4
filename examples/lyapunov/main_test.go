package main

// The eigenvalues are −1 and −2, and then (1 ± i√7)/2. The least P solves the
// three linear equations AᵀP + PA = −I.
func Example() {
	main()
	// Output:
	// damping 3: stable, with P =
	// ⎡1.2500  0.2500⎤
	// ⎣0.2500  0.2500⎦
	// damping -1: not stable
}
