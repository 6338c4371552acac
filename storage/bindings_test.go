package storage_test

import (
	"database/sql"
	"encoding/json"
	"errors"
	"math"
	"net"
	"testing"
	"time"

	"github.com/mattn/go-sqlite3"

	"github.com/xpathlite/xpathlite/astaeval"
	"github.com/xpathlite/xpathlite/internal/fault"
	"github.com/xpathlite/xpathlite/storage"
)

type rawText string

func (r rawText) MarshalText() ([]byte, error) { return []byte(r), nil }

func TestVariablesKeepTheirValues(t *testing.T) {
	store, _ := open(t, "a", "<a/>")
	for _, c := range []struct {
		value any
		want  string
	}{
		{[]byte("é <&>"), "é <&>"}, {sql.RawBytes("raw"), "raw"}, {new([]byte("pointed")), "pointed"}, {[]byte{}, ""},
		{new("text"), "text"}, {(*string)(nil), ""}, {new(7), "7"}, {float32(0.1), "0.1"}, {json.Number("1e3"), "1000"},
		{json.RawMessage(`"quoted"`), "quoted"}, {net.IPv4(192, 0, 2, 1), "192.0.2.1"},
		{time.Date(2024, 2, 29, 0, 0, 0, 0, time.UTC), "2024-02-29T00:00:00Z"},
	} {
		equal(t, values(t, store, "string($v)", storage.Var("v", c.value)), c.want)
	}
	for i, option := range []storage.QueryOption{
		storage.Var("v", "\xff"), storage.Var("v", []byte{0xff}), storage.Var("v", new("\xff")), storage.Var("v", rawText("\xff")),
		storage.Var("v", json.Number("")), storage.Var("v", math.Inf(1)), storage.Var("v", [2]byte{}), storage.Var("\xff", 1),
		storage.Namespace("p", "urn:\xff"), storage.Namespace("\xff", "urn:a"),
	} {
		if _, err := collect(t.Context(), store, "1", option); err == nil {
			t.Errorf("binding %d is accepted", i)
		}
	}
}

func TestWhatIsUnboundHasAType(t *testing.T) {
	store, _ := open(t, "a", `<p:a xmlns:p="urn:p"/>`, "b", "<b/>")
	_, err := collect(t.Context(), store, "//*[. = $v]")
	var variable *fault.UnboundVariable
	if !errors.As(err, &variable) || variable.Name != "v" || !errors.As(err, new(sqlite3.Error)) {
		t.Errorf("got %v", err)
	}
	results, err := collect(t.Context(), store, "//p:a")
	var prefix *fault.UnboundPrefix
	if len(results) != 1 || !errors.As(err, &prefix) || prefix.Prefix != "p" {
		t.Errorf("got %v and %v", results, err)
	}
	wantError(t, err, astaeval.ErrSyntax)
}
