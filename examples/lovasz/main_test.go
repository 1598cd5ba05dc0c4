package main

// √5 = 2.236068.
func Example() {
	main()
	// Output: ϑ = 2.23607
}
