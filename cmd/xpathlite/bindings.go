package main

import (
	"encoding/json"
	"strings"
	"unicode/utf8"

	"github.com/cockroachdb/errors"
	"github.com/spf13/cobra"

	"github.com/xpathlite/xpathlite/storage"
)

// bindings are the variables and namespaces of a query.
type bindings struct {
	variables  map[string]any
	namespaces map[string]string
	exponents  bool
}

// bindingFlags are the flags that give them.
type bindingFlags struct {
	namespaces, variables, jsonVariables []string
	exponents                            bool
}

func (f *bindingFlags) register(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringArrayVar(&f.namespaces, "ns", nil, "bind `PREFIX=URI`; a URI alone is the namespace of unprefixed names, and '*' lets them match any; may be repeated")
	flags.StringArrayVar(&f.variables, "var", nil, "bind $NAME to a string, as `NAME=VALUE`; may be repeated")
	flags.StringArrayVar(&f.jsonVariables, "json-var", nil, "bind $NAME to a number, a boolean, null or an array, as `NAME=JSON`; may be repeated")
	flags.BoolVar(&f.exponents, "exponents", false, "take a value such as 4.0E-4 for a number, as tables always do")
}

func (f *bindingFlags) parse() (bindings, error) {
	b := bindings{map[string]any{}, map[string]string{}, f.exponents}
	for _, arg := range f.namespaces {
		arg = strings.TrimPrefix(arg, "xmlns:")
		prefix, uri, ok := strings.Cut(arg, "=")
		switch {
		case arg == "*" || strings.ContainsAny(prefix, ":/"):
			prefix, uri = "", arg
		case !ok:
			return b, errors.Newf("--ns %s: write PREFIX=URI, or just a URI for unprefixed names, or '*' for any namespace", arg)
		case prefix == "xmlns":
			prefix = ""
		}
		b.namespaces[prefix] = uri
	}
	for _, arg := range f.variables {
		name, value, ok := strings.Cut(arg, "=")
		if !ok || !utf8.ValidString(arg) {
			return b, errors.Newf("--var %q: write NAME=VALUE, in UTF-8", arg)
		}
		b.variables[strings.TrimPrefix(name, "$")] = value
	}
	for _, arg := range f.jsonVariables {
		name, text, _ := strings.Cut(arg, "=")
		var value any
		if err := json.Unmarshal([]byte(text), &value); err != nil {
			return b, errors.Wrapf(err, "--json-var %q: write NAME=JSON", arg)
		}
		b.variables[strings.TrimPrefix(name, "$")] = value
	}
	return b, nil
}

func (b bindings) options() (opts []storage.QueryOption) {
	for name, value := range b.variables {
		opts = append(opts, storage.Var(name, value))
	}
	for prefix, uri := range b.namespaces {
		opts = append(opts, storage.Namespace(prefix, uri))
	}
	if b.exponents {
		opts = append(opts, storage.Exponents())
	}
	return opts
}

// json returns the bindings as the SQL functions take them.
func (b bindings) json() string {
	all := map[string]any{}
	for name, value := range b.variables {
		all["$"+name] = value
	}
	for prefix, uri := range b.namespaces {
		all[strings.TrimSuffix("xmlns:"+prefix, ":")] = uri
	}
	if b.exponents {
		all["exponents"] = true
	}
	return toJSON(all)
}
