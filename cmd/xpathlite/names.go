package main

import (
	"context"
	"fmt"
	"maps"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/cockroachdb/errors"
)

// documentName returns the name for a file: its path as given, without .gz or
// its like. A byte that is not UTF-8 becomes %XX.
func documentName(path string) string {
	path = trimCompression(filepath.ToSlash(filepath.Clean(path)))
	var name strings.Builder
	for path != "" {
		r, size := utf8.DecodeRuneInString(path)
		if r == utf8.RuneError && size == 1 {
			fmt.Fprintf(&name, "%%%02X", path[0])
		} else {
			name.WriteString(path[:size])
		}
		path = path[size:]
	}
	return name.String()
}

// recordName names record n, from 1, of a file that is split. Ten digits keep
// the records in order however many a database can hold.
func recordName(file string, n int) string { return fmt.Sprintf("%s#%010d", file, n) }

var (
	recordSuffix = regexp.MustCompile(`#[0-9]{10}$`)
	recordGlob   = "#" + strings.Repeat("[0-9]", 10)

	// isFileOrRecord is SQL for the document named ?1 and the records of a file
	// of that name. Its range lets SQLite use the index on name.
	isFileOrRecord = `name >= ?1 AND name < ?1 || '$' AND (name = ?1 OR substr(name, length(?1) + 1) GLOB '` + recordGlob + `')`
)

var quoteGlob = strings.NewReplacer("*", "[*]", "?", "[?]", "[", "[[]").Replace

// named returns the documents that a pattern stands for: that of its exact name
// and the records of a file of that name or, if there are none, all that it
// matches as a GLOB.
func (s *snapshot) named(ctx context.Context, pattern string) (names []string, err error) {
	err = s.conn.SelectContext(ctx, &names, `SELECT name FROM `+s.place.names()+` WHERE `+isFileOrRecord+` ORDER BY name`, pattern)
	if err != nil || len(names) > 0 {
		return names, err
	}
	return s.matching(ctx, pattern)
}

// matching returns the documents that a GLOB matches, and the records of the files that it matches.
func (s *snapshot) matching(ctx context.Context, glob string) (names []string, err error) {
	err = s.conn.SelectContext(ctx, &names, `SELECT name FROM `+s.place.names()+` WHERE name GLOB ?1 OR name GLOB ?1 || ?2 ORDER BY name`, glob, recordGlob)
	return names, err
}

// choose returns the documents that the patterns stand for, in order, or all
// if there is no pattern. A pattern that stands for none is an error; but with
// inFolders it is first tried against the ends of names, after a slash.
func (s *snapshot) choose(ctx context.Context, patterns []string, inFolders bool) ([]string, error) {
	if len(patterns) == 0 {
		return s.matching(ctx, "*")
	}
	chosen := map[string]bool{}
	for _, pattern := range patterns {
		names, err := s.named(ctx, pattern)
		if tidy := documentName(pattern); err == nil && len(names) == 0 && tidy != pattern && pattern != "" {
			names, err = s.named(ctx, tidy) // the path as it was given to load
		}
		if err == nil && len(names) == 0 {
			names, err = s.matching(ctx, "*/"+pattern)
			if err == nil && (len(names) == 0 || !inFolders) {
				return nil, s.noMatch(ctx, pattern, names)
			}
		}
		if err != nil {
			return nil, errors.Wrapf(err, "%s", s.path)
		}
		if len(patterns) == 1 {
			return names, nil
		}
		for _, name := range names {
			chosen[name] = true
		}
	}
	return slices.Sorted(maps.Keys(chosen)), nil
}

func (s *snapshot) noMatch(ctx context.Context, pattern string, near []string) error {
	err := s.withCollectionHint(errors.Newf("%s: no document matches %q", s.path, pattern))
	if len(near) > 0 {
		return errors.WithHintf(err, "did you mean %q?", near[0])
	}
	folder := strings.TrimSuffix(pattern, "/") + "/*"
	if inside, _ := s.matching(ctx, folder); len(inside) > 0 {
		return errors.WithHintf(err, "for the documents in that folder, write '%s'", folder)
	}
	return errors.WithHint(err, "xpathlite list shows the names")
}
