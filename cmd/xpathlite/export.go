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
	cmd := &cobra.Command{
		Use:   "export DB [NAME...]",
		Short: "Write documents back out as XML",
		Long: `Write a document as UTF-8 XML that parses back to the same nodes. Entities come out
expanded and CDATA sections as text, and the DTD is left out.

With --dir, write each document to a file of its name in that folder. A NAME may be a
GLOB. No file there is overwritten.`,
		Example: `  xpathlite export shop.db orders.xml > orders-copy.xml
  xpathlite export shop.db 'catalogue/*' --dir backup`,
	}
	cmd.Flags().StringVarP(&file, "output", "o", "", "write to this `FILE` in place of standard output")
	cmd.Flags().StringVar(&dir, "dir", "", "write each document to its own file in this `FOLDER`")
	cmd.MarkFlagsMutuallyExclusive("output", "dir")
	return a.documentCommand(cmd, a.read, func(ctx context.Context, s *snapshot, names []string) error {
		switch {
		case dir != "":
			return a.exportFolder(ctx, s, names, dir)
		case len(names) == 0:
			return errors.Newf("%s holds no documents", s.path)
		case len(names) > 1:
			return errors.WithHint(errors.Newf("that is %d documents, from %s to %s", len(names), names[0], names[len(names)-1]),
				"name one, or write them all with --dir FOLDER")
		case file == "" || file == "-":
			if err := s.Export(ctx, names[0], a.stdout); err != nil {
				return err
			}
			return a.stdout.WriteByte('\n')
		}
		if err := checkOutput(file, s.path); err != nil {
			return err
		}
		return exportFile(ctx, s, names[0], func() (*os.File, error) { return os.Create(file) })
	})
}

// checkOutput refuses to write over what the command reads.
func checkOutput(output, source string) error {
	if sameFile(output, source) {
		return errors.Newf("%s: not written, because that is the file being read", output)
	}
	return nil
}

// exportFile creates the file only once the document has been read and verified.
func exportFile(ctx context.Context, s *snapshot, name string, create func() (*os.File, error)) error {
	doc, err := s.Get(ctx, name)
	if err != nil {
		return err
	}
	f, err := create()
	if err != nil {
		return errors.Wrapf(err, "%s", name)
	}
	if err = doc.WriteXML(f, xmlindex.Root); err == nil {
		_, err = io.WriteString(f, "\n")
	}
	return errors.Wrapf(errors.CombineErrors(err, f.Close()), "%s", name)
}

func (a *app) exportFolder(ctx context.Context, s *snapshot, names []string, dir string) error {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	root, err := os.OpenRoot(dir)
	if err != nil {
		return err
	}
	defer root.Close()
	for _, name := range names {
		file := exportPath(name)
		err := exportFile(ctx, s, name, func() (*os.File, error) {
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
// load takes for an XML file.
func exportPath(name string) string {
	file := path.Clean("/" + name)[1:]
	if !hasExtension(file, exportedExtensions) {
		file += ".xml"
	}
	return filepath.FromSlash(file)
}
