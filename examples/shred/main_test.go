package main

func Example() {
	main()
	// Output:
	// Mill Weir: 2 readings, peak 2.4 m
	//   warning: Towpath closed
	// Stone Bridge: 3 readings, peak 0.9 m
}
