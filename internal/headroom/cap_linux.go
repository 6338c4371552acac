package headroom

import (
	"fmt"
	"math"
	"os"
	"syscall"
)

// unusedAddresses returns how many more bytes the process may map, if there is a cap.
func unusedAddresses() (bytes int64, capped bool) {
	var limit syscall.Rlimit
	err := syscall.Getrlimit(syscall.RLIMIT_AS, &limit)
	if err != nil || limit.Cur > math.MaxInt64/2 {
		return 0, false
	}
	statm, err := os.ReadFile("/proc/self/statm")
	if err != nil {
		return 0, false
	}
	var pages int64
	_, err = fmt.Sscan(string(statm), &pages)
	return int64(limit.Cur) - pages*int64(os.Getpagesize()), err == nil
}
