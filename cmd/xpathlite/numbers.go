package main

import (
	"github.com/mattn/go-sqlite3"

	"github.com/xpathlite/xpathlite/driver"
	"github.com/xpathlite/xpathlite/internal/sqlhook"
	"github.com/xpathlite/xpathlite/internal/xpath/engine"
	"github.com/xpathlite/xpathlite/internal/xpath/hints"
)

// watchNumbers has a connection note the values that its queries take for NaN, which lose rows in silence.
func (a *app) watchNumbers() driver.Option {
	return driver.WithConnectHook(func(conn *sqlite3.SQLiteConn) error { return sqlhook.WatchNumbers(conn, &a.nan) })
}

// warnOfNumbers prints what was noted. With hasFlag, the remedy for exponents is the flag, and not the binding.
func (a *app) warnOfNumbers(hasFlag bool) {
	rest := a.nan
	if hasFlag && rest.Exponent != "" {
		a.note("warning: `%s` was taken for NaN, as a number has no exponent in XPath 1.0: add --exponents", rest.Exponent)
		rest = engine.Warnings{Date: rest.Date}
	}
	for _, warning := range hints.ForWarnings(&rest) {
		a.note("warning: %s", warning)
	}
}

// warnedOf returns the hints that would repeat those warnings.
func (a *app) warnedOf() []string { return hints.ForWarnings(&a.nan) }
