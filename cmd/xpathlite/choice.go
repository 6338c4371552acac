package main

// Which files of a folder, and which members of an archive, are read.

import (
	"path"
	"path/filepath"
	"slices"
	"strings"
)

const (
	// exportedExtensions are those that export does not add .xml to. Scripts rely on the names, so the list is fixed.
	exportedExtensions = `.xml .atom .dita .fb2 .gml .gpx .graphml .kml .musicxml .nxml .opf .opml .osm
		.owl .pom .rdf .rng .rss .svg .tcx .tei .tmx .wsdl .xbrl .xhtml .xlf .xliff .xmi .xsd .xsl .xslt`
	xmlExtensions = exportedExtensions + ` .arxml .bpmn .csl .csproj .dae .dbk .ditamap .drawio .enex .fodp .fods .fodt .fsproj
		.gexf .gir .jats .mei .mets .mods .mzml .ncx .nessus .nuspec .nzb .osc .plist .rels .resx .sbml .sqlplan .storyboard .tbx
		.trx .ttml .vbproj .vcxproj .wxr .wxs .x3d .xaml .xib .xmp .xspf`
	htmlExtensions = ".html .htm .xhtml"

	compressedExtensions = ".gz .bz2 .xz .zst"
	// nestedExtensions are the archives that are opened inside another.
	nestedExtensions  = ".zip .tar .tgz .tbz2 .txz"
	archiveExtensions = nestedExtensions + " .docx .xlsx .pptx .odt .ods .odp .epub .kmz .mxl .jar"
)

func hasExtension(file, extensions string) bool {
	ext := filepath.Ext(file)
	for known := range strings.FieldsSeq(extensions) {
		if strings.EqualFold(ext, known) {
			return true
		}
	}
	return false
}

func trimExtension(file, extensions string) string {
	if ext := filepath.Ext(file); hasExtension(file, extensions) && ext != filepath.Base(file) {
		return strings.TrimSuffix(file, ext)
	}
	return file
}

func trimCompression(file string) string { return trimExtension(file, compressedExtensions) }

func isArchiveName(file string) bool { return hasExtension(trimCompression(file), archiveExtensions) }

// A fileChoice chooses files by name.
type fileChoice struct {
	include []string // in place of the extensions
	html    bool
}

func (c fileChoice) language() string {
	if c.html {
		return "HTML"
	}
	return "XML"
}

// wants reports whether to read a file of a folder, given its name there.
func (c fileChoice) wants(file string) bool {
	unpacked := trimExtension(trimCompression(file), ".zip")
	switch {
	case len(c.include) > 0:
		return c.includes(file) || c.includes(unpacked)
	case c.html:
		return hasExtension(unpacked, htmlExtensions)
	}
	return hasExtension(unpacked, xmlExtensions)
}

func (c fileChoice) includes(file string) bool {
	return slices.ContainsFunc(c.include, func(pattern string) bool {
		matches, _ := filepath.Match(pattern, file)
		return matches
	})
}

// forMembers returns what chooses among the members of an archive. A pattern that chose the archive has no say.
func (c fileChoice) forMembers(archive string) func(member string) bool {
	c.include = slices.DeleteFunc(slices.Clone(c.include), func(pattern string) bool {
		return isArchiveName(pattern) || fileChoice{include: []string{pattern}}.includes(filepath.Base(archive))
	})
	return func(member string) bool {
		file := path.Base(member)
		if strings.HasPrefix(file, "._") { // macOS keeps a file's attributes under such a name
			return false
		}
		return c.wants(file) || c.includes(member) || hasExtension(trimCompression(file), nestedExtensions)
	}
}
