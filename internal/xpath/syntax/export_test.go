package syntax

// TestLibrary is the real library. Package functions imports this one, so only an outside test can fetch it.
var TestLibrary Library
