package main

func Example() {
	main()
	// Output:
	// ⎡1.0000  0.7607  0.1573⎤
	// ⎢0.7607  1.0000  0.7607⎥
	// ⎣0.1573  0.7607  1.0000⎦
	// distance 0.5278
}
