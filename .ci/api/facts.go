package main

import (
	"fmt"
	"go/types"
	"slices"
	"strings"
)

const module = "github.com/xpathlite/xpathlite/"

// A lister writes the facts of exported objects.
type lister struct {
	// names has one public name for each type of the module that has any.
	names map[*types.TypeName]string
	facts []string
}

func nameOf(o types.Object) string {
	return strings.TrimPrefix(o.Pkg().Path(), module) + "." + o.Name()
}

// list returns the facts in order. If any were promised, types go only by the names in those.
func list(packages []*types.Package, promised []string) []string {
	var objects []types.Object
	for _, p := range packages {
		for _, name := range p.Scope().Names() {
			if o := p.Scope().Lookup(name); o.Exported() {
				objects = append(objects, o)
			}
		}
	}
	l := lister{names: map[*types.TypeName]string{}}
	for _, o := range objects {
		_, isType := o.(*types.TypeName)
		named, isNamed := types.Unalias(o.Type()).(*types.Named)
		if isType && isNamed && l.names[named.Obj()] == "" && (promised == nil || slices.Contains(promised, nameOf(o)+": type")) {
			l.names[named.Obj()] = nameOf(o)
		}
	}
	for _, o := range objects {
		l.object(o)
	}
	slices.Sort(l.facts)
	return l.facts
}

func (l *lister) add(name, format string, args ...any) {
	l.facts = append(l.facts, name+": "+fmt.Sprintf(format, args...))
}

func (l *lister) object(o types.Object) {
	name := nameOf(o)
	switch o := o.(type) {
	case *types.Const:
		l.add(name, "const %s", l.text(o.Type()))
		if o.Name() != "Version" {
			l.add(name, "equals %s", o.Val().ExactString())
		}
	case *types.Var:
		l.add(name, "var %s", l.text(o.Type()))
	case *types.Func:
		l.add(name, "%s", l.text(o.Type()))
	case *types.TypeName:
		l.namedType(name, o.Type())
	}
}

func (l *lister) namedType(name string, t types.Type) {
	l.add(name, "type")
	if same := l.text(t); same != name {
		l.add(name, "same as %s", same)
	}
	if types.Comparable(t) {
		l.add(name, "comparable")
	}
	if s, ok := t.Underlying().(*types.Struct); ok {
		l.add(name, "struct")
		for i := range s.NumFields() {
			if f := s.Field(i); f.Exported() {
				l.add(name, "%s", strings.TrimSpace(fmt.Sprintf("field %s %s %s", f.Name(), l.text(f.Type()), s.Tag(i))))
			}
		}
	} else {
		// An interface is one fact, since a new method breaks those who implement it.
		l.add(name, "is %s", l.text(t.Underlying()))
	}
	for receiver, t := range map[string]types.Type{"value": t, "pointer": types.NewPointer(t)} {
		for m := range types.NewMethodSet(t).Methods() {
			if m.Obj().Exported() {
				l.add(name, "%s has %s %s", receiver, m.Obj().Name(), l.text(m.Type()))
			}
		}
	}
}

// text writes a type without aliases or the names of parameters.
func (l *lister) text(t types.Type) string {
	switch t := types.Unalias(t).(type) {
	case *types.Named:
		return l.named(t)
	case *types.Basic:
		return types.Typ[t.Kind()].Name()
	case *types.Pointer:
		return "*" + l.text(t.Elem())
	case *types.Slice:
		return "[]" + l.text(t.Elem())
	case *types.Array:
		return fmt.Sprintf("[%d]%s", t.Len(), l.text(t.Elem()))
	case *types.Map:
		return "map[" + l.text(t.Key()) + "]" + l.text(t.Elem())
	case *types.Signature:
		return fmt.Sprintf("func(%s) (%s)", l.tuple(t.Params(), t.Variadic()), l.tuple(t.Results(), false))
	case *types.Interface:
		var methods []string
		for m := range t.Methods() {
			methods = append(methods, m.Name()+" "+l.text(m.Type()))
		}
		return "interface{" + strings.Join(methods, "; ") + "}"
	default:
		return t.String()
	}
}

func (l *lister) named(t *types.Named) string {
	o := t.Obj()
	name := l.names[o]
	switch {
	case name != "":
	case o.Pkg() == nil:
		name = o.Name()
	case strings.HasPrefix(o.Pkg().Path(), module):
		name = l.hidden(t)
	default:
		name = nameOf(o)
	}
	var arguments []string
	for argument := range t.TypeArgs().Types() {
		arguments = append(arguments, l.text(argument))
	}
	if len(arguments) > 0 {
		name += "[" + strings.Join(arguments, ", ") + "]"
	}
	return name
}

// hidden writes a type that has no public name by the fields that a program can read.
func (l *lister) hidden(t *types.Named) string {
	s, ok := t.Underlying().(*types.Struct)
	if !ok || !t.Obj().Exported() {
		return "hidden"
	}
	l.names[t.Obj()] = "hidden" // for a type that refers to itself
	defer delete(l.names, t.Obj())
	var fields []string
	for f := range s.Fields() {
		if f.Exported() {
			fields = append(fields, f.Name()+" "+l.text(f.Type()))
		}
	}
	return "hidden{" + strings.Join(fields, "; ") + "}"
}

func (l *lister) tuple(t *types.Tuple, variadic bool) string {
	var parts []string
	for v := range t.Variables() {
		parts = append(parts, l.text(v.Type()))
	}
	if variadic {
		parts[len(parts)-1] = "..." + strings.TrimPrefix(parts[len(parts)-1], "[]")
	}
	return strings.Join(parts, ", ")
}
