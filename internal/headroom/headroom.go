// Package headroom tells how far the heap can grow under a cap on the address
// space, such as ulimit -v sets. Go ends the process when an allocation fails,
// so work that may need hundreds of megabytes has to ask first.
package headroom

import (
	"runtime"
	"runtime/metrics"
)

// Fits reports whether the heap has room for what need returns, given the bytes
// that it holds now. Without a cap it always has. With one, Fits takes some
// microseconds, and a collection before it says no.
func Fits(need func(held int64) int64) bool {
	unused, capped := unusedAddresses()
	if !capped {
		return true
	}
	held, mapped := heap()
	if need(held) <= mapped+unused {
		return true
	}
	runtime.GC()
	held, _ = heap()
	return need(held) <= mapped+unused
}

// Reclaim collects garbage if there is a cap, so that a large block that is
// allocated next can take its place. The heap never gives addresses back.
func Reclaim() {
	if _, capped := unusedAddresses(); capped {
		runtime.GC()
	}
}

// heap returns the bytes of all objects, garbage too, and of the addresses that the heap has taken.
func heap() (held, mapped int64) {
	samples := []metrics.Sample{
		{Name: "/memory/classes/heap/objects:bytes"},
		{Name: "/memory/classes/heap/unused:bytes"},
		{Name: "/memory/classes/heap/free:bytes"},
		{Name: "/memory/classes/heap/released:bytes"},
	}
	metrics.Read(samples)
	for _, sample := range samples {
		mapped += int64(sample.Value.Uint64())
	}
	return int64(samples[0].Value.Uint64()), mapped
}
