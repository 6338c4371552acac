package reference

import (
	"regexp"
	"strconv"
	"strings"

	"github.com/cockroachdb/errors"

	"github.com/xpathlite/xpathlite/internal/unicode15"
)

var (
	// patternPart is an escape, a character class or whitespace outside both.
	patternPart = regexp.MustCompile(`\\\S|\[(?:\\.|[^\]])*\]|[ \t\r\n]`)

	// replacementPart is an escape or a group, be it well formed or not.
	replacementPart = regexp.MustCompile(`\\[\\$]?|\$[0-9]*`)
)

func compilePattern(pattern, flags string) *regexp.Regexp {
	switch {
	case strings.Trim(flags, "smixq") != "":
		panic(failure{errors.Newf("invalid flags %q", flags)})
	case strings.Contains(flags, "q"):
		pattern = regexp.QuoteMeta(pattern)
	case strings.Contains(flags, "x"):
		pattern = patternPart.ReplaceAllStringFunc(pattern, func(part string) string { return strings.Trim(part, whitespace) })
	}
	for _, flag := range flags {
		if strings.ContainsRune("smi", flag) {
			pattern = "(?" + string(flag) + ")" + pattern
		}
	}
	pattern, err := unicode15.Pattern(pattern)
	if err != nil {
		panic(failure{err})
	}
	re, err := regexp.Compile(pattern)
	if err != nil {
		panic(failure{err})
	}
	return re
}

func replace(s, pattern, replacement, flags string) string {
	re := compilePattern(pattern, flags)
	if re.MatchString("") {
		panic(failure{errors.Newf("%q matches the empty string", pattern)})
	}
	if strings.Contains(flags, "q") {
		return re.ReplaceAllLiteralString(s, replacement)
	}
	template := replacementPart.ReplaceAllStringFunc(replacement, func(part string) string {
		switch part {
		case `\`, `$`:
			panic(failure{errors.Newf("invalid replacement %q", replacement)})
		case `\\`:
			return `\`
		case `\$`:
			return `$$`
		}
		// Digits come off the end until the number is a group's, or under 10.
		for end := len(part); ; end-- {
			if group, err := strconv.Atoi(part[1:end]); err == nil && group <= max(re.NumSubexp(), 9) {
				return "${" + strconv.Itoa(group) + "}" + part[end:]
			}
		}
	})
	return re.ReplaceAllString(s, template)
}
