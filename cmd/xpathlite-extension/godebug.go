//go:build xpathlite_extension && go1.27

// For a module of an earlier Go, the linker is given settings that bring back
// its behaviour. They would replace the one in capi's host_signals.go.
//
//go:debug default=go1.27

package main
