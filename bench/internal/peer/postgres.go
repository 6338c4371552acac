package peer

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"io"
	"os"
	"os/exec"
	"os/user"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"time"

	"github.com/cockroachdb/errors"
)

// ErrNoPostgres says that Debian's postgresql package is not installed.
var ErrNoPostgres = errors.New("PostgreSQL is not installed")

// Postgres is a scratch cluster. It listens only on a Unix socket in a folder of its own.
type Postgres struct {
	bin, dir string
	owner    *syscall.Credential
	server   *exec.Cmd
}

// PostgresProgram is the path of the server, or "" if none is installed.
func PostgresProgram() string {
	servers, _ := filepath.Glob("/usr/lib/postgresql/*/bin/postgres")
	if len(servers) == 0 {
		return ""
	}
	return servers[len(servers)-1]
}

// StartPostgres makes a cluster and starts it, as the user nobody if the caller is root.
func StartPostgres() (_ *Postgres, err error) {
	server := PostgresProgram()
	if server == "" {
		return nil, ErrNoPostgres
	}
	p := &Postgres{bin: filepath.Dir(server)}
	if p.dir, err = os.MkdirTemp("", "xpathlite-postgres-"); err != nil {
		return nil, errors.Wrap(err, "PostgreSQL")
	}
	if err = p.start(); err != nil {
		p.Close()
		return nil, errors.Wrap(err, "starting PostgreSQL")
	}
	return p, nil
}

func (p *Postgres) start() error {
	if os.Geteuid() == 0 {
		if err := p.giveTo("nobody"); err != nil {
			return err
		}
	}
	initdb := p.command("initdb", "--pgdata=data", "--username=bench", "--auth-local=trust", "--auth-host=reject", "--encoding=UTF8", "--no-locale", "--no-sync")
	if output, err := initdb.CombinedOutput(); err != nil {
		return errors.Wrapf(err, "initdb: %s", output)
	}
	// One core, as the other engines have, and the whole table in memory.
	server := p.command("postgres", "-D", "data", "-k", p.dir, "-c", "listen_addresses=", "-c", "fsync=off",
		"-c", "max_parallel_workers_per_gather=0", "-c", "shared_buffers=256MB", "-c", "autovacuum=off")
	if err := server.Start(); err != nil {
		return err
	}
	p.server = server
	for deadline := time.Now().Add(30 * time.Second); ; time.Sleep(100 * time.Millisecond) {
		if _, err := p.psql(nil, "SELECT 1"); err == nil || time.Now().After(deadline) {
			return err
		}
	}
}

func (p *Postgres) giveTo(name string) error {
	owner, err := user.Lookup(name)
	if err != nil {
		return err
	}
	p.owner = &syscall.Credential{}
	if _, err := fmt.Sscan(owner.Uid+" "+owner.Gid, &p.owner.Uid, &p.owner.Gid); err != nil {
		return err
	}
	return os.Chown(p.dir, int(p.owner.Uid), int(p.owner.Gid))
}

// command passes on none of the caller's environment, where PGHOSTADDR could name another server.
func (p *Postgres) command(name string, args ...string) *exec.Cmd {
	cmd := exec.Command(filepath.Join(p.bin, name), args...)
	cmd.Dir, cmd.Env = p.dir, []string{"LC_ALL=C", "PGCLIENTENCODING=UTF8", "HOME=" + p.dir}
	cmd.SysProcAttr = &syscall.SysProcAttr{Credential: p.owner}
	return cmd
}

func (p *Postgres) psql(input io.Reader, statements ...string) (string, error) {
	args := []string{"--host=" + p.dir, "--username=bench", "--dbname=postgres", "--no-psqlrc", "--quiet", "--tuples-only", "--no-align", "--set=ON_ERROR_STOP=1"}
	for _, statement := range statements {
		args = append(args, "--command="+statement)
	}
	cmd := p.command("psql", args...)
	cmd.Stdin = input
	output, err := cmd.CombinedOutput()
	return strings.TrimSpace(string(output)), errors.Wrapf(err, "psql: %s", output)
}

// Version is the server's version.
func (p *Postgres) Version() (string, error) {
	version, err := p.psql(nil, "SHOW server_version")
	version, _, _ = strings.Cut(version, " ")
	return version, err
}

// Load makes the table items, with the documents uncompressed in its xml column doc.
func (p *Postgres) Load(documents [][]byte) error {
	var data bytes.Buffer
	rows := csv.NewWriter(&data)
	for _, document := range documents {
		if err := rows.Write([]string{string(document)}); err != nil {
			return errors.Wrap(err, "PostgreSQL")
		}
	}
	rows.Flush()
	_, err := p.psql(&data, "CREATE UNLOGGED TABLE items (doc xml)", "ALTER TABLE items ALTER doc SET STORAGE EXTERNAL",
		"COPY items FROM STDIN (FORMAT csv)", "VACUUM ANALYZE items")
	return err
}

// Total runs a statement that gives one integer, n times. The time is psql's, without connecting.
func (p *Postgres) Total(statement string, n int) (total int, took time.Duration, err error) {
	for range n {
		output, err := p.psql(nil, `\timing on`, statement)
		if err != nil {
			return 0, 0, err
		}
		var milliseconds float64
		if _, err := fmt.Sscanf(output, "%d\nTime: %f ms", &total, &milliseconds); err != nil {
			return 0, 0, errors.Wrapf(err, "psql printed %s", strconv.Quote(output))
		}
		took += time.Duration(milliseconds * float64(time.Millisecond))
	}
	return total, took, nil
}

// Close stops the server and removes the cluster.
func (p *Postgres) Close() {
	if p.server != nil {
		_ = p.server.Process.Signal(os.Interrupt)
		_ = p.server.Wait()
	}
	_ = os.RemoveAll(p.dir)
}
