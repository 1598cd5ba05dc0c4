package main

// The resonant peak is 1/(2ζ√(1 − ζ²)) = 5.025189.
func Example() {
	main()
	// Output: ‖G‖∞ = 5.0252
}
