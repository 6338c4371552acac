// Package measure times contenders against each other on a noisy machine.
//
// Contenders take turns, so that a slow spell falls on all of them, and each is
// given its best round: noise only ever adds time.
package measure

import (
	"fmt"
	"math"
	"runtime"
	"time"
)

// Seconds is the time of one run.
type Seconds float64

// String gives three significant digits.
func (s Seconds) String() string {
	for _, unit := range []struct {
		name string
		size Seconds
	}{{"s", 1}, {"ms", 1e-3}, {"µs", 1e-6}} {
		if s >= unit.size {
			return Digits(float64(s/unit.size)) + " " + unit.name
		}
	}
	return Digits(float64(s)*1e9) + " ns"
}

// Digits prints x with at least three significant digits, and no exponent.
func Digits(x float64) string {
	if x <= 0 || math.IsNaN(x) || math.IsInf(x, 0) {
		return fmt.Sprint(x)
	}
	return fmt.Sprintf("%.*f", max(0, 2-int(math.Floor(math.Log10(x)))), x)
}

// A Contender does its work n times and returns how long that took.
type Contender func(n int) (time.Duration, error)

// Func is a contender that is timed from Go.
func Func(work func() error) Contender {
	return func(n int) (time.Duration, error) {
		start := time.Now()
		for range n {
			if err := work(); err != nil {
				return 0, err
			}
		}
		return time.Since(start), nil
	}
}

// A Plan says how long a race goes on.
type Plan struct {
	// Batch is the least time of one contender in one round. Shorter work is repeated.
	Batch time.Duration
	// Rounds is the least number of rounds.
	Rounds int
	// Budget is the time, for each contender, for which rounds go on.
	Budget time.Duration
	// KeepGarbage leaves out the untimed collection before each turn. As in package testing,
	// that keeps one contender from paying for another's garbage, or for pages never touched before.
	KeepGarbage bool
}

// Race returns the time of one run of each contender, in its best round.
func (p Plan) Race(contenders ...Contender) ([]Seconds, error) {
	best := make([]Seconds, len(contenders))
	repeats := make([]int, len(contenders))
	for i := range contenders {
		best[i], repeats[i] = Seconds(math.Inf(1)), 1
	}
	start := time.Now()
	for round := 0; round < p.Rounds || time.Since(start) < p.Budget*time.Duration(len(contenders)); round++ {
		for turn := range contenders {
			i := (round + turn) % len(contenders)
			if err := p.prepare(contenders[i], best[i]); err != nil {
				return nil, err
			}
			took, err := p.batch(contenders[i], &repeats[i])
			if err != nil {
				return nil, err
			}
			best[i] = min(best[i], took)
		}
	}
	return best, nil
}

// longWork is the time beyond which a cold start is lost in the run itself.
const longWork = Seconds(50e-3)

// prepare collects garbage. Short work then runs once untimed, because the
// other contenders have emptied the processor's caches, and the collector its pools.
func (p Plan) prepare(run Contender, best Seconds) error {
	if !p.KeepGarbage {
		runtime.GC()
	}
	if best >= longWork {
		return nil
	}
	_, err := run(1)
	return err
}

// batch raises *repeats until the contender fills a batch, and returns the time of one run in it.
func (p Plan) batch(run Contender, repeats *int) (Seconds, error) {
	for {
		took, err := run(*repeats)
		if err != nil || took >= p.Batch {
			return Seconds(took.Seconds() / float64(*repeats)), err
		}
		growth := min(100, 1.2*float64(p.Batch)/float64(max(took, 1)))
		*repeats = int(math.Ceil(float64(*repeats) * growth))
	}
}
