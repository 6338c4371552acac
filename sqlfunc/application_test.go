//go:build unix

package sqlfunc_test

import (
	"database/sql"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/mattn/go-sqlite3"

	"github.com/xpathlite/xpathlite/driver"
	"github.com/xpathlite/xpathlite/sqlfunc/internal/hooktest"
)

// An application has two connections to a new database, and does what a script of
// plain SQL cannot. A step is SQL for the first connection, or one of these:
//
//	.other SQL        runs on the second connection, as the function elsewhere(sql) does
//	.keep SQL         keeps the first value, for the parameter :kept
//	.start SQL        the same, and leaves the statement running
//	.finish           prints the last row of that statement
//	.readonly         sets an authorizer that allows only plain SELECT
//	.hide TABLE       sets one that denies only reading a table
//	.progress N K     sets a handler for every N instructions, which stops at its call K only
//	.trace WORDS      counts the statements with those words that run
//	.calls, .traced   print the two counts
//
// In SQL, DIR/ is the folder of the database, which is main.db.
type application struct {
	t     *testing.T
	dir   string
	serve func(verb, text string) string
}

func (a application) print(request string) string {
	verb, text := "run", strings.ReplaceAll(request, "DIR/", a.dir+"/")
	if command, ok := strings.CutPrefix(text, "."); ok {
		verb, text, _ = strings.Cut(command, " ")
	}
	return a.serve(verb, text)
}

func (a application) follow(steps ...step) {
	a.t.Helper()
	for _, step := range steps {
		step.compare(a.t, a.print(step.sql))
	}
}

// do makes requests that print nothing.
func (a application) do(requests ...string) {
	a.t.Helper()
	for _, request := range requests {
		a.follow(step{request, ""})
	}
}

func (a application) count(request string) int {
	n, err := strconv.Atoi(a.print(request))
	check(a.t, err)
	return n
}

// inApplications runs a test on the driver's SQLite, and with the extension on the system's.
func inApplications(t *testing.T, name string, test func(application)) {
	for host, start := range map[string]func(*testing.T, string) func(verb, text string) string{"driver": startDriver, "python": startPython} {
		t.Run(name+"/"+host, func(t *testing.T) {
			dir := t.TempDir()
			test(application{t, dir, start(t, filepath.Join(dir, "main.db"))})
		})
	}
}

func startPython(t *testing.T, path string) func(verb, text string) string {
	host := exec.Command(python(t), "testdata/host.py", extension(t), path)
	host.Stderr = os.Stderr
	host.Env = append(os.Environ(), "MALLOC_PERTURB_=165") // glibc then overwrites what is freed
	in, err := host.StdinPipe()
	check(t, err)
	out, err := host.StdoutPipe()
	check(t, err)
	check(t, host.Start())
	t.Cleanup(func() {
		check(t, in.Close())
		check(t, host.Wait())
	})
	requests, answers := json.NewEncoder(in), json.NewDecoder(out)
	return func(verb, text string) (answer string) {
		check(t, requests.Encode([]string{verb, text}))
		check(t, answers.Decode(&answer))
		return answer
	}
}

type driverApplication struct {
	own, other session
	conn       *sqlite3.SQLiteConn
	hooks      hooktest.Hooks
	rows       *sql.Rows
	kept       any
}

func startDriver(t *testing.T, path string) func(verb, text string) string {
	var a driverApplication
	t.Cleanup(func() { a.hooks.Free() })
	dsn := path + "?_busy_timeout=0&_synchronous=OFF"
	a.other = connect(t, dsn)
	a.own = connect(t, dsn, driver.WithConnectHook(func(conn *sqlite3.SQLiteConn) error {
		a.conn, a.hooks = conn, hooktest.New(conn)
		return conn.RegisterFunc("elsewhere", func(statement string) (int64, error) {
			outcome, err := a.other.ExecContext(t.Context(), statement)
			if err != nil {
				return 0, err
			}
			return outcome.RowsAffected()
		}, false)
	}))
	return a.serve
}

func (a *driverApplication) serve(verb, text string) string {
	var args []any
	if strings.Contains(text, ":kept") {
		args = append(args, sql.Named("kept", a.kept))
	}
	t := a.own.t
	switch verb {
	case "run":
		return a.own.print(text, args...)
	case "other":
		return a.other.print(text, args...)
	case "keep":
		a.kept = a.own.blob(text, args...)
	case "start":
		var err error
		a.rows, err = a.own.QueryContext(t.Context(), text, args...)
		check(t, err)
		a.rows.Next()
		check(t, a.rows.Scan(&a.kept))
	case "finish":
		printed := printRows(t, a.rows)
		return printed[strings.LastIndex(printed, "\n")+1:]
	case "readonly":
		a.deny(func(action int, _ string) bool {
			return !slices.Contains([]int{sqlite3.SQLITE_SELECT, sqlite3.SQLITE_READ, sqlite3.SQLITE_FUNCTION}, action)
		})
	case "hide":
		a.deny(func(action int, table string) bool { return action == sqlite3.SQLITE_READ && table == text })
	case "progress":
		var every, stopAt int
		_, err := fmt.Sscan(text, &every, &stopAt)
		check(t, err)
		a.hooks.Progress(every, stopAt)
	case "calls":
		return strconv.Itoa(a.hooks.Calls())
	case "trace":
		a.hooks.Trace(text)
	case "traced":
		return strconv.Itoa(a.hooks.Traced())
	default:
		t.Fatalf("no such request: %s", verb)
	}
	return ""
}

func (a *driverApplication) deny(denied func(action int, table string) bool) {
	a.conn.RegisterAuthorizer(func(action int, table, _, _ string) int {
		if denied(action, table) {
			return sqlite3.SQLITE_DENY
		}
		return sqlite3.SQLITE_OK
	})
}
