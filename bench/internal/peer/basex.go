package peer

import (
	"bufio"
	"fmt"
	"io"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"

	"github.com/cockroachdb/errors"
)

// basexJar is where Debian's basex package has its classes.
const basexJar = "/usr/share/java/basex.jar"

// HasBaseX reports whether Debian's basex package is installed.
func HasBaseX() bool {
	_, err := os.Stat(basexJar)
	return err == nil
}

// BaseX is a standalone BaseX process with one stored document. It opens no socket.
type BaseX struct {
	// Version is BaseX's, and Size the bytes of its database.
	Version string
	Size    int

	limit   time.Duration
	process *exec.Cmd
	input   io.WriteCloser
	output  *bufio.Scanner
}

// StartBaseX stores a file in a database under dir, with its whitespace and with
// the indexes of names, paths, texts and attributes. A query is stopped after limit.
func StartBaseX(dir, path string, limit time.Duration) (_ *BaseX, err error) {
	b := &BaseX{limit: limit}
	b.process = exec.Command("java", "-Xmx3g", "-Dfile.encoding=UTF-8", "-Dorg.basex.path="+dir+string(filepath.Separator), "-cp", basexJar, "org.basex.BaseX")
	b.process.Dir = dir
	if b.input, err = b.process.StdinPipe(); err != nil {
		return nil, errors.WithStack(err)
	}
	output, err := b.process.StdoutPipe()
	if err != nil {
		return nil, errors.WithStack(err)
	}
	b.output, b.process.Stderr = bufio.NewScanner(output), b.process.Stdout
	if err := b.process.Start(); err != nil {
		return nil, errors.Wrap(err, "starting BaseX")
	}
	// An open database is not opened again by each query.
	fmt.Fprintf(b.input, "SET CHOP false\nSET TEXTINDEX true\nSET ATTRINDEX true\nCREATE DB bench %s\n", path)
	answer, err := b.ask(`db:system()//version || ' ' || db:property('bench', 'size')`)
	if err == nil {
		_, err = fmt.Sscan(answer, &b.Version, &b.Size)
	}
	if err != nil {
		b.Close()
		return nil, errors.Wrapf(err, "storing %s in BaseX", path)
	}
	return b, nil
}

// ask returns the string that an XQuery gives. The console prints prompts and
// times too, so the answer is marked, and a second command marks the end.
func (b *BaseX) ask(xquery string) (string, error) {
	const answerMark, endMark = "=answer=", "=end="
	if _, err := fmt.Fprintf(b.input, "XQUERY '%s' || (%s) || out:nl()\nXQUERY '%s' || out:nl()\n", answerMark, xquery, endMark); err != nil {
		return "", errors.Wrap(err, "BaseX")
	}
	var answer, rest string
	for b.output.Scan() && !strings.HasSuffix(b.output.Text(), endMark) {
		if _, marked, ok := strings.Cut(b.output.Text(), answerMark); ok && !strings.Contains(marked, "out:nl()") {
			answer = marked
		} else {
			rest += " " + b.output.Text()
		}
	}
	if answer == "" {
		return "", errors.Newf("BaseX printed:%s", rest)
	}
	return answer, nil
}

// Select is that of [Engine], but each evaluation compiles the query, as that is
// when BaseX consults its indexes. It takes the number of each node, so that
// no count comes from the database's statistics.
func (b *BaseX) Select(xpath string, n int) (count int, took time.Duration, err error) {
	return b.count("count(db:node-pre("+xpath+"))", n)
}

// Items is Select for a query of any type. It puts the items in an array, so that none is left uncomputed.
func (b *BaseX) Items(xpath string, n int) (count int, took time.Duration, err error) {
	return b.count("array:size(array { "+xpath+" })", n)
}

func (b *BaseX) count(xquery string, n int) (count int, took time.Duration, err error) {
	// XQuery reads & as a reference, in the query and in the literal that holds it.
	literal := strings.NewReplacer("&", "&amp;amp;", `"`, `""`).Replace(xquery)
	answer, err := b.ask(fmt.Sprintf(`try { let $run := prof:track(for $i in 1 to %d return xquery:eval("%s", map { '': db:open('bench') }, map { 'timeout': %.0f })) `+
		`return $run?value[last()] || ' ' || $run?time } catch xquery:timeout { 'timeout' }`, n, literal, math.Ceil(b.limit.Seconds())))
	if err != nil {
		return 0, 0, err
	}
	if answer == "timeout" {
		return 0, 0, ErrTimeLimit
	}
	var milliseconds float64
	_, err = fmt.Sscan(answer, &count, &milliseconds)
	return count, time.Duration(milliseconds * float64(time.Millisecond)), errors.Wrapf(err, "BaseX answered %q", answer)
}

// Close ends the process.
func (b *BaseX) Close() {
	_ = b.process.Process.Kill()
	_ = b.process.Wait()
}
