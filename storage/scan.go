package storage

import (
	"context"
	"encoding/json"
	"fmt"
	"math"
	"slices"

	"github.com/cockroachdb/errors"
	"github.com/jmoiron/sqlx"

	"github.com/xpathlite/xpathlite/internal/shadow"
)

// A scan is the one statement that gives the results in all of a loop's documents.
type scan struct {
	*loop
	// chosen is SQL that follows a name, and holds for those of the loop. It takes choice as ?1.
	chosen, choice string
	// watched says that the caller can write on the connection. changes is
	// SQLite's total_changes() from before it could.
	watched bool
	changes int64
}

// errWritten ends a scan, at the end of a document or with a saved copy of it,
// because later documents may have changed.
var errWritten = errors.New("the loop has written")

// newScan returns nil for named documents that are not all there, once each and in order of name.
func (l *loop) newScan(ctx context.Context, ownConnection bool) (*scan, error) {
	s := &scan{loop: l, chosen: ` GLOB ?1`, choice: l.plan.pattern}
	if l.plan.named {
		encoded, err := json.Marshal(l.names)
		if err != nil {
			return nil, err
		}
		s.chosen, s.choice = ` IN (SELECT value FROM json_each(?1))`, string(encoded)
		var found []string
		err = sqlx.SelectContext(ctx, l.db, &found, `SELECT name FROM `+l.table.entries+` WHERE name`+s.chosen+` ORDER BY name`, s.choice)
		if err != nil || !slices.Equal(found, l.names) {
			return nil, err
		}
	}
	if ownConnection {
		return s, nil
	}
	err := l.db.QueryRowxContext(ctx, `SELECT NOT query_only, total_changes() FROM pragma_query_only`).Scan(&s.watched, &s.changes)
	// Listing a collection would cost far more than a look-up in it, so that waits for a write.
	if err == nil && s.watched && l.table.collection == "" {
		err = l.listNames(ctx)
	}
	return s, err
}

func (s *scan) hasWritten(ctx context.Context) bool {
	var changes int64
	return s.watched && (s.db.QueryRowxContext(ctx, `SELECT total_changes()`).Scan(&changes) != nil || changes != s.changes)
}

func (s *scan) run(ctx context.Context) (err error) {
	statement := s.ofDocuments()
	if s.table.collection != "" {
		statement, err = s.ofCollection(ctx)
	}
	if err != nil || statement == "" {
		return err
	}
	var result Result
	fields, changes := append([]any{&result.Document}, s.plan.fields(&result)...), s.changes
	if s.watched {
		// OFFSET keeps the subquery apart, so the count is taken as each row is given and not before a sort.
		statement, fields = `SELECT *, total_changes() FROM (`+statement+` LIMIT -1 OFFSET 0)`, append(fields, &changes)
	}
	rows, err := s.db.QueryContext(ctx, statement, s.plan.arguments(s.choice)...)
	if err != nil {
		return err
	}
	defer rows.Close()
	for rows.Next() {
		if err := rows.Scan(fields...); err != nil {
			return err
		}
		if result.Document != s.at.name {
			if changes != s.changes {
				return errWritten
			}
			s.moveTo(result.Document)
		}
		s.emitted++
		if !s.emit(result) {
			return errLeft
		}
		if s.at.saved != nil {
			return errWritten
		}
	}
	if err := rows.Err(); err != nil || !s.hasWritten(ctx) {
		return err
	}
	return errWritten
}

// ofDocuments goes along the index on name.
func (s *scan) ofDocuments() string {
	columns, join := s.plan.selection(`CASE WHEN length(d.doc) <= ` + smallIndex + ` THEN d.doc ELSE xml_doc(d.name) END`)
	return `SELECT d.name, ` + columns + ` FROM xml_documents AS d` + join + ` WHERE d.name` + s.chosen + ` ORDER BY d.name`
}

// fewMatches is how many matching documents are sorted to learn their order.
// With more, the order of all the chosen ones is read from the index on name.
const fewMatches = 1000

// ofCollection returns "" if no document has a result.
//
// A collection is fast in order of rowid, where a query runs once for each
// segment. After a load that is the order of names too, and results stream.
// Otherwise SQLite sorts them.
func (s *scan) ofCollection(ctx context.Context) (string, error) {
	const name = `coalesce(d.name, ` + shadow.StandIn + `)`
	source, where := s.table.collection+` AS d`, ` WHERE true`
	if s.choice != "*" {
		where = ` WHERE ` + name + s.chosen
	}
	var ids span
	var err error
	if s.plan.selectsNodes() {
		source = s.table.collection + `(?2, ?3) AS d`
	}
	// With all documents chosen, a look-up must not cost a pass over their names.
	probes := s.plan.selectsNodes() && s.choice == "*"
	if probes {
		matches := fmt.Sprintf(`SELECT d.rowid AS id, %s AS name FROM %s LIMIT %d`, name, source, fewMatches+1)
		ids, err = s.spanOf(ctx, `SELECT id FROM (`+matches+`) ORDER BY name`, s.plan.arguments(nil)...)
	}
	if err == nil && (!probes || ids.count > fewMatches) {
		ids, err = s.spanOf(ctx, `SELECT id FROM `+s.table.entries+` WHERE name`+s.chosen+` ORDER BY name`, s.choice)
	}
	// The range spares the segments that have nothing to give.
	narrows := s.choice != "*" || probes && ids.count <= fewMatches
	if err != nil || narrows && ids.count == 0 {
		return "", err
	}
	if narrows {
		where += fmt.Sprintf(` AND d.rowid BETWEEN %d AND %d`, ids.least, ids.greatest)
	}
	order := `d.rowid`
	switch {
	case !ids.descends:
	case s.plan.hasRows():
		order = `1, d.rowid, e.key`
	default:
		order = `1`
	}
	columns, join := s.plan.selection("d.node")
	return `SELECT ` + name + `, ` + columns + ` FROM ` + source + join + where + ` ORDER BY ` + order, nil
}

// A span describes a sequence of rowids.
type span struct {
	count           int
	least, greatest int64
	descends        bool // somewhere
}

func (s *scan) spanOf(ctx context.Context, statement string, args ...any) (span, error) {
	ids := span{least: math.MaxInt64, greatest: math.MinInt64}
	rows, err := s.db.QueryContext(ctx, statement, args...)
	if err != nil {
		return ids, err
	}
	defer rows.Close()
	var id int64
	for rows.Next() {
		if err := rows.Scan(&id); err != nil {
			return ids, err
		}
		ids = span{ids.count + 1, min(ids.least, id), max(ids.greatest, id), ids.descends || id < ids.greatest}
	}
	return ids, rows.Err()
}
