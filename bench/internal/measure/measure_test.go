package measure

import (
	"io"
	"math"
	"testing"
	"time"

	"github.com/cockroachdb/errors"
)

func TestRaceTakesTurnsAndKeepsTheBestRound(t *testing.T) {
	var order string
	scripted := func(name string, times ...time.Duration) Contender {
		return func(int) (took time.Duration, _ error) {
			order += name
			took, times = times[0], times[1:]
			return took, nil
		}
	}
	got, err := Plan{Rounds: 3}.Race(scripted("a", 3*time.Second, time.Second, 2*time.Second), scripted("b", 4*time.Second, 9*time.Second, 5*time.Second))
	if err != nil || got[0] != 1 || got[1] != 4 || order != "abbaab" {
		t.Errorf("got %v, %v in the order %s", got, err, order)
	}
}

func TestShortWorkFillsABatch(t *testing.T) {
	var last int
	got, err := Plan{Batch: time.Millisecond, Rounds: 1}.Race(func(n int) (time.Duration, error) {
		last = n
		return time.Duration(n) * 50 * time.Nanosecond, nil
	})
	if err != nil || last < 20_000 || math.Abs(float64(got[0])-50e-9) > 1e-15 {
		t.Errorf("got %v, %v from %d runs", got, err, last)
	}
}

func TestErrorEndsTheRace(t *testing.T) {
	if _, err := (Plan{Rounds: 1}).Race(Func(func() error { return io.EOF })); !errors.Is(err, io.EOF) {
		t.Errorf("got %v", err)
	}
}

func TestSecondsString(t *testing.T) {
	for s, want := range map[Seconds]string{12.34: "12.3 s", 0.001234: "1.23 ms", 456.7e-6: "457 µs", 80e-9: "80.0 ns"} {
		if s.String() != want {
			t.Errorf("got %v, want %s", s, want)
		}
	}
}

func TestShortWorkIsWarmedUp(t *testing.T) {
	// The first round, the untimed run, and the second round.
	times := []time.Duration{20 * time.Millisecond, time.Millisecond, 10 * time.Millisecond}
	got, err := Plan{Rounds: 2}.Race(func(int) (took time.Duration, _ error) {
		took, times = times[0], times[1:]
		return took, nil
	})
	if err != nil || got[0] != 10e-3 {
		t.Errorf("got %v, %v", got, err)
	}
}
