package main

import (
	"context"
	"fmt"
	"io"
	"os"
	"path"
	"path/filepath"

	"github.com/cockroachdb/errors"
	"github.com/spf13/cobra"

	"github.com/xpathlite/xpathlite/xmlindex"
)

func (a *app) exportCommand() *cobra.Command {
	var file, dir string
	style := exportStyle{format: "xml"}
	cmd := &cobra.Command{
		Use:   "export DB [NAME...]",
		Short: "Write documents back out as XML or JSON",
		Long: `Write a document as UTF-8 XML that parses back to the same nodes. Entities come out
expanded and CDATA sections as text, and of the DTD only ID attributes remain.

--format json writes what xml_to_json gives. --pretty indents either format, and leaves
mixed content as it is.

With --dir, write each document to a file of its name in that folder. A NAME may be a
GLOB. No file there is overwritten.`,
		Example: `  xpathlite export shop.db orders.xml > orders-copy.xml
  xpathlite export shop.db 'catalogue/*' --dir backup
  xpathlite export shop.db orders.xml --format json --pretty`,
	}
	cmd.Flags().StringVarP(&file, "output", "o", "", "write to this `FILE` in place of standard output")
	cmd.Flags().StringVar(&dir, "dir", "", "write each document to its own file in this `FOLDER`")
	choiceFlag(cmd, &style.format, "format", "how to write a document", "xml", "json")
	cmd.Flags().BoolVar(&style.pretty, "pretty", false, "indent the output")
	cmd.MarkFlagsMutuallyExclusive("output", "dir")
	return a.documentCommand(cmd, a.read, func(ctx context.Context, s *snapshot, names []string) error {
		switch {
		case dir != "":
			return a.exportFolder(ctx, s, names, dir, style)
		case len(names) == 0:
			return errors.Newf("%s holds no documents", s.path)
		case len(names) > 1:
			return errors.WithHint(errors.Newf("that is %d documents, from %s to %s", len(names), names[0], names[len(names)-1]),
				"name one, or write them all with --dir FOLDER")
		case file == "" || file == "-":
			doc, err := s.Get(ctx, names[0])
			if err != nil {
				return err
			}
			return errors.Wrapf(style.write(ctx, a.stdout, doc), "%s", names[0])
		}
		if err := checkOutput(file, s.path); err != nil {
			return err
		}
		return exportFile(ctx, s, names[0], style, func() (*os.File, error) { return os.Create(file) })
	})
}

// An exportStyle is the flags that say how a document is written.
type exportStyle struct {
	format string
	pretty bool
}

func (style exportStyle) write(ctx context.Context, w io.Writer, doc *xmlindex.Document) (err error) {
	switch {
	case style.format == "json":
		err = doc.WriteJSON(ctx, w, xmlindex.Root, xmlindex.JSONOptions{Indent: style.pretty})
	case style.pretty:
		err = doc.WritePretty(cancellableWriter{ctx, w}, xmlindex.Root)
	default:
		err = doc.WriteXML(cancellableWriter{ctx, w}, xmlindex.Root)
	}
	if err == nil {
		_, err = io.WriteString(w, "\n")
	}
	return err
}

type cancellableWriter struct {
	ctx context.Context
	w   io.Writer
}

func (w cancellableWriter) Write(p []byte) (int, error) {
	if err := w.ctx.Err(); err != nil {
		return 0, err
	}
	return w.w.Write(p)
}

// checkOutput refuses to write over what the command reads.
func checkOutput(output, source string) error {
	if sameFile(output, source) {
		return errors.Newf("%s: not written, because that is the file being read", output)
	}
	return nil
}

// exportFile creates the file only once the document has been read and verified.
func exportFile(ctx context.Context, s *snapshot, name string, style exportStyle, create func() (*os.File, error)) error {
	doc, err := s.Get(ctx, name)
	if err != nil {
		return err
	}
	f, err := create()
	if err != nil {
		return errors.Wrapf(err, "%s", name)
	}
	err = style.write(ctx, f, doc)
	return errors.Wrapf(errors.CombineErrors(err, f.Close()), "%s", name)
}

func (a *app) exportFolder(ctx context.Context, s *snapshot, names []string, dir string, style exportStyle) error {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	root, err := os.OpenRoot(dir)
	if err != nil {
		return err
	}
	defer root.Close()
	for _, name := range names {
		file := exportPath(name, style.format)
		err := exportFile(ctx, s, name, style, func() (*os.File, error) {
			if err := root.MkdirAll(filepath.Dir(file), 0o777); err != nil {
				return nil, err
			}
			return root.OpenFile(file, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
		})
		if err != nil {
			return errors.Wrapf(err, "%s", dir)
		}
	}
	fmt.Fprintln(a.stdout, "exported", plural(len(names), "document"))
	return nil
}

// exportPath turns a name into a path that stays inside its folder, and that
// load takes for an XML file, or that ends in .json.
func exportPath(name, format string) string {
	file := path.Clean("/" + name)[1:]
	if format == "json" || !hasExtension(file, exportedExtensions) {
		file += "." + format
	}
	return filepath.FromSlash(file)
}
