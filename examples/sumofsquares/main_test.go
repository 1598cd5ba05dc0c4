package main

// No lower bound can exceed p(0.089842, −0.712656) = −1.0316285, the well-known
// global minimum.
func Example() {
	main()
	// Output: p ≥ -1.03163
}
