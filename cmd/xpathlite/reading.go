package main

// How a file is read: the flags for that, its unpacking, and what is said of it afterwards.

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/cockroachdb/errors"
	"github.com/spf13/cobra"

	"github.com/xpathlite/xpathlite/internal/htmlscan"
	"github.com/xpathlite/xpathlite/internal/unpack"
	"github.com/xpathlite/xpathlite/internal/xmlscan"
	"github.com/xpathlite/xpathlite/internal/xmlscan/charset"
	"github.com/xpathlite/xpathlite/xmlindex"
)

// reading has the flags of every command that reads files.
type reading struct {
	fileChoice
	encoding string
	repair   bool
	search   bool // only load has the flag
}

func (r *reading) register(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringArrayVar(&r.include, "include", nil,
		"in folders and archives, take the files whose names match this `GLOB`, in place of .xml and its like; may be repeated")
	flags.StringVar(&r.encoding, "encoding", "", "read files in the encoding of this `NAME`, such as windows-1252, whatever they declare")
	flags.BoolVar(&r.repair, "repair", false, "mend control characters, a stray & or <, several roots, an early end and other usual faults, and report that")
	flags.BoolVar(&r.html, "html", false, "parse files as browsers parse HTML; in folders and archives, take .html files")
	cmd.PreRunE = func(cmd *cobra.Command, _ []string) error { return withUsage(cmd, r.check()) }
}

func (r *reading) check() error {
	for _, pattern := range r.include {
		if _, err := filepath.Match(pattern, ""); err != nil {
			return errors.Wrapf(err, "--include %s", pattern)
		}
	}
	if r.encoding != "" && charset.Name(r.encoding) == "" {
		return errors.Newf("--encoding %s: no such encoding; some are utf-8, utf-16, windows-1252, iso-8859-2, shift_jis and gbk", r.encoding)
	}
	return nil
}

// options returns the flags as package xmlindex takes them.
func (r *reading) options(ctx context.Context, found *findings) []xmlindex.Option {
	opts := []xmlindex.Option{xmlindex.WithContext(ctx), xmlindex.WithEncoding(r.encoding), xmlindex.WithWarnings(found.warn)}
	if r.repair {
		opts = append(opts, xmlindex.WithRepair(found.add))
	}
	if r.html {
		opts = append(opts, xmlindex.AsHTML())
	}
	return opts
}

// scanRecords reports content to a handler that takes several roots.
func (r *reading) scanRecords(ctx context.Context, content io.Reader, h xmlscan.Handler, found *findings) error {
	scan := xmlscan.Scan
	if r.html {
		scan = htmlscan.Scan
	}
	return scan(ctx, r.tolerant(content, found), h, xmlscan.Options{
		Encoding: r.encoding, Repair: r.repair, Several: true, Warn: found.warn,
		Report: func(x xmlscan.Repair) {
			found.add(xmlindex.Repair{Line: x.Line, Column: x.Column, Action: string(x.Fault), Detail: x.Detail})
		},
	})
}

// tolerant returns content that, under --repair, just ends where its compressed data is cut off.
func (r *reading) tolerant(content io.Reader, found *findings) io.Reader {
	if !r.repair {
		return content
	}
	return readerFunc(func(p []byte) (int, error) {
		n, err := content.Read(p)
		if errors.Is(err, unpack.ErrCut) {
			found.cut, err = err, io.EOF
		}
		return n, err
	})
}

type readerFunc func([]byte) (int, error)

func (read readerFunc) Read(p []byte) (int, error) { return read(p) }

// remedyFor names the flags that get past an error in reading, if any do.
func remedyFor(err error) string {
	switch {
	case errors.Is(err, unpack.ErrNoMember):
		return "--include chooses members by name"
	case errors.Is(err, unpack.ErrLimit):
		return "if you trust the file, unpack it first"
	}
	var flags []string
	for _, remedy := range []struct {
		kind error
		flag string
	}{
		{xmlindex.ErrHTML, "--html"}, {xmlindex.ErrEncoding, "--encoding NAME"},
		{xmlindex.ErrRepairable, "--repair"}, {unpack.ErrCut, "--repair"}, {xmlindex.ErrSeveralRoots, "load --split PATH"},
	} {
		if errors.Is(err, remedy.kind) {
			flags = append(flags, remedy.flag)
		}
	}
	if flags == nil {
		return ""
	}
	return "try " + strings.Join(flags, " or ")
}

// findings are the repairs and warnings of one document.
type findings struct {
	repairs  []repairCount
	warnings []error
	cut      error // that a repair passed over
}

type repairCount struct {
	first xmlindex.Repair
	count int
}

func (f *findings) add(r xmlindex.Repair) {
	i := slices.IndexFunc(f.repairs, func(c repairCount) bool { return c.first.Action == r.Action })
	if i < 0 {
		i, f.repairs = len(f.repairs), append(f.repairs, repairCount{first: r})
	}
	f.repairs[i].count++
}

func (f *findings) warn(warning error) { f.warnings = append(f.warnings, warning) }

// explain returns the cause of an error in reading, which is the cut if too little came before that.
func (f *findings) explain(err error) error {
	if f.cut != nil && errors.Is(err, xmlindex.ErrSyntax) {
		return errors.Newf("%v, and what comes before cannot be read: %v", f.cut, err)
	}
	return err
}

// lines has a line for each kind of repair, at its first place, and one for each warning.
func (f *findings) lines(in input) (lines []string) {
	for _, c := range f.repairs {
		line := fmt.Sprintf("%s:%d:%d: repaired %s: %s", in.place(), c.first.Line, c.first.Column, plural(c.count, "fault"), c.first.Action)
		switch {
		case c.first.Detail != "" && c.count > 1:
			line += ", first " + c.first.Detail
		case c.first.Detail != "":
			line += ": " + c.first.Detail
		}
		lines = append(lines, oneLine(line))
	}
	if f.cut != nil {
		lines = append(lines, oneLine(fmt.Sprintf("%s: repaired 1 fault: %v, so only what comes before was read", in.place(), f.cut)))
	}
	for _, warning := range f.warnings {
		lines = append(lines, "warning: "+strings.Replace(in.describe(warning), "--encoding NAME", "--encoding utf-8", 1))
	}
	return lines
}

// eachDocument calls visit with the content of an input or, if that is an
// archive, of each member. One that cannot be read comes with its err set, or
// fails in reading. What is read from the file goes to progress too.
func (a *app) eachDocument(ctx context.Context, in input, progress io.Writer, visit func(input, io.Reader) error) error {
	if in.err != nil {
		return visit(in, nil)
	}
	opened := false
	err := a.withBytes(ctx, in, func(raw io.Reader, at io.ReaderAt) error {
		opened = true
		file := unpack.File{Reader: io.TeeReader(raw, progress), Size: in.size, Wants: a.reading.forMembers(in.path)}
		if at != nil {
			file.At = teeReaderAt{at, progress}
		}
		names := map[string]bool{}
		return unpack.Each(ctx, file, func(member string, content io.Reader) error {
			doc := in
			if member != "" {
				doc = input{path: in.place() + "/" + member, name: in.name + "/" + documentName(member)}
				if names[doc.name] {
					doc.err = errors.Newf("not read: its name, %q, is also that of an earlier member", doc.name)
				}
				names[doc.name] = true
			}
			return visit(doc, refusingDatabase(content))
		})
	})
	if !opened {
		in.err = err
		return visit(in, nil)
	}
	return err
}

func refusingDatabase(content io.Reader) io.Reader {
	first := true
	return readerFunc(func(p []byte) (int, error) {
		n, err := content.Read(p)
		if first && bytes.HasPrefix(p[:n], []byte(sqliteMagic)) {
			return 0, errors.New("this is an SQLite database, not XML")
		}
		first = false
		return n, err
	})
}

type teeReaderAt struct {
	at       io.ReaderAt
	progress io.Writer
}

func (t teeReaderAt) ReadAt(p []byte, offset int64) (int, error) {
	n, err := t.at.ReadAt(p, offset)
	_, _ = t.progress.Write(p[:n])
	return n, err
}
