//go:build cgo && !race && !asan && !msan

package addressspace

import (
	"math"
	"os"
	"os/exec"
	"runtime"
	"runtime/debug"
	"sync"
	"testing"
)

const (
	underCap = "XPATHLITE_TEST_UNDER_CAP"
	capBytes = 2_000_000 << 10
)

func TestNoCapSetsNoLimit(t *testing.T) {
	if out, _ := exec.Command("sh", "-c", "ulimit -v").Output(); string(out) != "unlimited\n" || os.Getenv("GOMEMLIMIT") != "" {
		t.Skip("the tests run under a limit")
	}
	if limit := debug.SetMemoryLimit(-1); limit != math.MaxInt64 {
		t.Errorf("the memory limit is %d", limit)
	}
}

func TestHeapHasRoomUnderCap(t *testing.T) {
	if os.Getenv(underCap) != "" {
		fillHeap(t)
		return
	}
	cmd := exec.CommandContext(t.Context(), "sh", "-c", `ulimit -v 2000000 && exec "$0" -test.run=HeapHasRoom`, os.Args[0])
	cmd.Env = []string{underCap + "=1", "GOMAXPROCS=2"}
	if out, err := cmd.CombinedOutput(); err != nil {
		t.Errorf("%v\n%.500s", err, out)
	}
}

// fillHeap holds more than would fit beside an arena for each thread. It touches no page.
func fillHeap(t *testing.T) {
	if limit := debug.SetMemoryLimit(-1); limit <= leastHeap || limit > capBytes/2 {
		t.Fatalf("the memory limit is %d", limit)
	}
	var threads sync.WaitGroup
	for range 4 {
		threads.Add(1)
		go func() {
			runtime.LockOSThread()
			threads.Done()
			<-t.Context().Done()
		}()
	}
	threads.Wait()
	held := make([][]byte, 28)
	for i := range held {
		held[i] = make([]byte, 16<<20)
	}
	runtime.KeepAlive(held)
}
