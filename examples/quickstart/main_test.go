package main

func Example() {
	main()
	// Output:
	// count(//trail)                     4
	// sum(//trail/@km)                   50.5
	// //trail[stop/@kind = 'cafe']/name  ["Lighthouse Loop","Old Quarry"]
	//
	// Trails under 15 km:
	//    6.5 km  Lighthouse Loop (Coast)
	//    9.0 km  Old Quarry (Hills)
	//   14.0 km  Dunes & Marsh (Coast)
}
