// Package bindings checks and holds the variables and namespaces of an evaluation.
package bindings

import (
	"bytes"
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/cockroachdb/errors"

	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/xpath/ir"
	"github.com/xpathlite/xpathlite/internal/xpath/room"
	"github.com/xpathlite/xpathlite/internal/xpath/sequence"
	"github.com/xpathlite/xpathlite/internal/xpath/syntax"
)

// Bindings are variables and namespaces. A nil *Bindings has none.
type Bindings struct {
	variables    map[string]*Variable
	namespaces   map[string]string
	namespaceKey string
	exponents    bool
}

// A Variable is the value of one, in the field for its type. A node-set is
// always the empty one.
type Variable struct {
	ir.Static
	Text    []byte
	Number  float64
	Boolean bool
	Items   sequence.Sequence
}

// AnyNamespace is the default namespace that matches every namespace.
const AnyNamespace = "*"

// Variable returns the value of a variable, or nil if it is not bound.
func (b *Bindings) Variable(name string) *Variable {
	if b == nil {
		return nil
	}
	return b.variables[name]
}

// Agrees reports whether other has the same values of some variables, which both bind, and reads numbers alike.
func (b *Bindings) Agrees(other *Bindings, variables []string) bool {
	for _, name := range variables {
		x, y := b.Variable(name), other.Variable(name)
		if x.Type != y.Type || x.Boolean != y.Boolean || math.Float64bits(x.Number) != math.Float64bits(y.Number) || string(x.Text) != string(y.Text) ||
			!slices.Equal(x.Items.Items, y.Items.Items) || string(x.Items.Text) != string(y.Items.Text) {
			return false
		}
	}
	return b.Exponents() == other.Exponents()
}

// Namespaces returns the namespace of each prefix, which the caller must not
// change, and a key that is equal for bindings with equal namespaces.
func (b *Bindings) Namespaces() (byPrefix map[string]string, key string) {
	if b == nil {
		return nil, ""
	}
	return b.namespaces, b.namespaceKey
}

// Binds reports whether a prefix has a namespace whatever the document declares.
func (b *Bindings) Binds(prefix string) bool {
	bound, _ := b.Namespaces()
	_, ok := bound[prefix]
	return ok || prefix == "xml"
}

// Exponents reports whether a string such as 1e3 is a number.
func (b *Bindings) Exponents() bool { return b != nil && b.exponents }

// WithExponents returns a copy of b, which may be nil, for which it is.
func (b *Bindings) WithExponents() *Bindings {
	var with Bindings
	if b != nil {
		with = *b
	}
	with.exponents = true
	return &with
}

// New checks and copies variables and namespaces.
func New(variables map[string]any, namespaces map[string]string) (*Bindings, error) {
	b := &Bindings{variables: make(map[string]*Variable, len(variables)), namespaces: maps.Clone(namespaces)}
	for name, value := range variables {
		if name == "" || name[0] == '$' {
			return nil, errors.Newf("bindings: %q is not the name of a variable", name)
		}
		v, err := newVariable(value)
		if err != nil {
			return nil, errors.Wrapf(err, "bindings: $%s", name)
		}
		b.variables[name] = v
	}
	var key strings.Builder
	for _, prefix := range slices.Sorted(maps.Keys(namespaces)) {
		switch uri := namespaces[prefix]; {
		case strings.ContainsAny(prefix, ": \t\r\n") || prefix == "xmlns":
			return nil, errors.Newf("bindings: %q cannot be a prefix", prefix)
		case prefix == "xml" && uri != index.XMLNamespace:
			return nil, errors.New("bindings: the prefix xml cannot be bound to another namespace")
		default:
			fmt.Fprintf(&key, "%s %d %s", prefix, len(uri), uri)
		}
	}
	b.namespaceKey = key.String()
	return b, nil
}

func newVariable(value any) (*Variable, error) {
	if number, ok := value.(json.Number); ok {
		// Out of range is infinity, which is how SQLite writes one.
		f, err := strconv.ParseFloat(string(number), 64)
		if err != nil && !errors.Is(err, strconv.ErrRange) {
			return nil, errors.WithStack(err)
		}
		value = f
	}
	switch v := reflect.ValueOf(value); {
	case value == nil:
		return &Variable{Static: ir.Plain(ir.NodeSet)}, nil
	case v.Kind() == reflect.String && !utf8.ValidString(v.String()):
		return nil, errors.New("the string is not UTF-8")
	case v.Kind() == reflect.String:
		return &Variable{Static: ir.Plain(ir.String), Text: []byte(v.String())}, nil
	case v.Kind() == reflect.Bool:
		return &Variable{Static: ir.Plain(ir.Boolean), Boolean: v.Bool()}, nil
	case v.CanInt() || v.CanUint() || v.CanFloat():
		return &Variable{Static: ir.Plain(ir.Number), Number: v.Convert(reflect.TypeFor[float64]()).Float()}, nil
	case (v.Kind() == reflect.Slice || v.Kind() == reflect.Array) && v.Type().Elem().Kind() != reflect.Uint8:
		return newSequence(v)
	}
	return nil, errors.New("a variable must be a string, a number, a boolean, null or an array of those")
}

// newSequence leaves out nulls, each of which is an empty sequence.
func newSequence(list reflect.Value) (*Variable, error) {
	if list.Len() > sequence.MaxItems {
		return nil, errTooMany
	}
	items := sequence.Sequence{Items: make([]sequence.Item, 0, list.Len())}
	for i := range list.Len() {
		member := list.Index(i).Interface()
		if _, isNode := member.(index.Node); isNode {
			return nil, errors.Newf("item %d: a node cannot be bound", i+1)
		}
		if kind := reflect.ValueOf(member).Kind(); kind == reflect.Slice || kind == reflect.Array {
			return nil, errors.Newf("item %d: a sequence cannot have another inside it", i+1)
		}
		v, err := newVariable(member)
		switch {
		case err != nil:
			return nil, errors.Wrapf(err, "item %d", i+1)
		case len(v.Text) > sequence.MaxText:
			return nil, errors.Newf("item %d is over 2 GB long", i+1)
		case v.Type == ir.Boolean:
			items.Add(sequence.BooleanValue(v.Boolean))
		case v.Type != ir.NodeSet:
			items.Add(sequence.Atomic{Kind: v.Kinds, Number: v.Number, Text: v.Text})
		}
	}
	return &Variable{Static: ir.SequenceOf(items.Kinds()), Items: items}, nil
}

var errTooMany = errors.Newf("%w: there are over %d items", syntax.ErrLimit, sequence.MaxItems)

// checkSize refuses JSON with too many values, each of which takes far more memory decoded than written.
func checkSize(data []byte) error {
	const decodedSize = 48
	if decodedSize*len(data) < room.Step {
		return nil
	}
	commas, quoted := 0, false
	for i := 0; i < len(data); i++ {
		switch c := data[i]; {
		case c == '\\':
			i++
		case c == '"':
			quoted = !quoted
		case c == ',' && !quoted:
			commas++
		}
	}
	if commas >= sequence.MaxItems {
		return errTooMany
	}
	return room.Check(decodedSize * commas)
}

// Parse reads a JSON object with the keys "$name", "xmlns:prefix", "xmlns" and "exponents".
func Parse(data []byte) (*Bindings, error) {
	if !utf8.Valid(data) {
		return nil, errors.New("bindings: the JSON is not UTF-8")
	}
	if err := checkSize(data); err != nil {
		return nil, errors.Wrap(err, "bindings")
	}
	var parsed any
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.UseNumber()
	if err := decoder.Decode(&parsed); err != nil {
		offset := int64(len(data))
		if malformed := new(json.SyntaxError); errors.As(err, &malformed) {
			offset = malformed.Offset - 1
		}
		return nil, errors.Wrapf(err, "bindings: malformed JSON at offset %d", offset)
	}
	if end := decoder.InputOffset(); len(bytes.TrimSpace(data[end:])) > 0 {
		return nil, errors.Newf("bindings: malformed JSON at offset %d: text after the value", end)
	}
	object, ok := parsed.(map[string]any)
	if !ok && parsed != nil {
		return nil, errors.New(`bindings: expected a JSON object, such as {"$id": 7, "xmlns:a": "urn:a"}`)
	}
	variables, namespaces := map[string]any{}, map[string]string{}
	exponents, isBoolean := object["exponents"].(bool)
	if _, given := object["exponents"]; given && !isBoolean {
		// SQL has no booleans, so json_object writes one as a number.
		number, _ := object["exponents"].(json.Number)
		if number != "0" && number != "1" {
			return nil, errors.New(`bindings: the value of "exponents" must be true or false`)
		}
		exponents = number == "1"
	}
	delete(object, "exponents")
	for key, value := range object {
		prefix, prefixed := strings.CutPrefix(key, "xmlns:")
		switch uri, isText := value.(string); {
		case strings.HasPrefix(key, "$"):
			variables[key[1:]] = value
		case key != "xmlns" && (!prefixed || prefix == ""):
			return nil, errors.Newf(`bindings: unknown key %q; a key is "$name", "xmlns:prefix", "xmlns" or "exponents"`, key)
		case !isText:
			return nil, errors.Newf("bindings: the value of %q must be a string", key)
		case prefixed:
			namespaces[prefix] = uri
		default:
			namespaces[""] = uri
		}
	}
	b, err := New(variables, namespaces)
	if err == nil {
		b.exponents = exponents
	}
	return b, err
}
