package main

import (
	"database/sql"
	"time"

	"github.com/cockroachdb/errors"

	"github.com/xpathlite/xpathlite/bench/internal/measure"
	"github.com/xpathlite/xpathlite/bench/internal/peer"
)

var errWrongValues = errors.New("wrong values")

// An exchange is the same values asked of xpathlite in SQL and of pugixml.
// The statement's columns are the text and the number of the request.
type exchange struct {
	statement string
	args      []any
	request   peer.Request
}

// A timing is how long both engines took to deliver the same values.
type timing struct {
	ours, pugixml measure.Seconds
	peer.Delivery // of the last exchange
}

func (t timing) speedUp() float64 { return float64(t.pugixml / t.ours) }

// deliver reads every row into Go.
func (e exchange) deliver(prepared *sql.Stmt, digest bool) (peer.Delivery, error) {
	rows, err := prepared.Query(e.args...)
	if err != nil {
		return peer.Delivery{}, errors.WithStack(err)
	}
	defer rows.Close()
	var text sql.RawBytes
	var number sql.NullFloat64
	columns := make([]any, 0, 2)
	if e.request.Text != "" {
		columns = append(columns, &text)
	}
	if e.request.Number != "" {
		columns = append(columns, &number)
	}
	tally := peer.NewTally(digest)
	for ; rows.Next(); tally.Rows++ {
		if err := rows.Scan(columns...); err != nil {
			return peer.Delivery{}, errors.WithStack(err)
		}
		if e.request.Text != "" {
			tally.Text(text)
		}
		if number.Valid {
			tally.Number(number.Float64)
		}
	}
	return tally.Delivery, errors.WithStack(rows.Err())
}

func (e exchange) compare(got, want peer.Delivery, err error) error {
	if err == nil && got != want {
		err = errors.Wrapf(errWrongValues, "%+v in place of %+v", got, want)
	}
	return errors.Wrapf(err, "%s with %v", e.statement, e.args)
}

// race returns the mean time of some exchanges, which share a statement. It
// first compares every value, untimed. A timed run compares their number and sums.
func (s *session) race(db *sql.DB, exchanges ...exchange) (timing, error) {
	tree, err := s.auctions.pugixml()
	if err != nil {
		return timing{}, err
	}
	prepared, err := db.Prepare(exchanges[0].statement)
	if err != nil {
		return timing{}, errors.Wrap(err, exchanges[0].statement)
	}
	defer prepared.Close()

	wants := make([]peer.Delivery, len(exchanges))
	for i, e := range exchanges {
		if wants[i], _, err = tree.Deliver(e.request, 1, true); err != nil {
			return timing{}, err
		}
		got, err := e.deliver(prepared, true)
		if err := e.compare(got, wants[i], err); err != nil {
			return timing{}, err
		}
		wants[i].Digest = 0
	}

	ours := measure.Func(func() error {
		for i, e := range exchanges {
			got, err := e.deliver(prepared, false)
			if err != nil || got != wants[i] {
				return e.compare(got, wants[i], err)
			}
		}
		return nil
	})
	pugixml := func(n int) (total time.Duration, err error) {
		for i, e := range exchanges {
			got, took, err := tree.Deliver(e.request, n, false)
			if err := e.compare(got, wants[i], err); err != nil {
				return 0, errors.Wrap(err, "pugixml")
			}
			total += took
		}
		return total, nil
	}
	times, err := s.plan.Race(ours, pugixml)
	if err != nil {
		return timing{}, err
	}
	n := measure.Seconds(len(exchanges))
	return timing{times[0] / n, times[1] / n, wants[len(wants)-1]}, nil
}
