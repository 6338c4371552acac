package main

func Example() {
	main()
	// Output:
	// refused: CHECK constraint failed: has_customer
	// C-17 has spent 19.75
	// plan: SEARCH orders USING INDEX orders_by_customer (<expr>=?)
	// first line of order 2: <line amount="99"/>
}
