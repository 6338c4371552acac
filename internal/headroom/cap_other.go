//go:build !linux

package headroom

func unusedAddresses() (bytes int64, capped bool) { return 0, false }
