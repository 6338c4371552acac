package storage

import (
	"encoding"
	"encoding/json"
	"reflect"
	"unicode/utf8"

	"github.com/cockroachdb/errors"
)

// encodeBindings writes bindings as the SQL functions take them. Left to
// itself, package json would turn bytes into base64, an empty json.Number into
// 0, and whatever is not UTF-8 into U+FFFD.
func encodeBindings(bindings map[string]any) ([]byte, error) {
	encoded := make(map[string]json.RawMessage, len(bindings))
	for key, value := range bindings {
		if !utf8.ValidString(key) {
			return nil, errors.Newf("bindings: the name %q is not UTF-8", key)
		}
		var err error
		if encoded[key], err = encodeValue(value); err != nil {
			return nil, errors.Wrapf(err, "bindings: %s", key)
		}
	}
	return json.Marshal(encoded)
}

func encodeValue(value any) ([]byte, error) {
	v := reflect.ValueOf(value)
	if value == nil || (v.Kind() == reflect.Pointer || v.Kind() == reflect.Slice) && v.IsNil() {
		return json.Marshal(value)
	}
	switch value := value.(type) {
	case json.Number:
		if value == "" {
			return nil, errors.New("the number is empty")
		}
		return json.Marshal(value)
	case json.Marshaler:
		return json.Marshal(value)
	case encoding.TextMarshaler:
		text, err := value.MarshalText()
		if err != nil {
			return nil, err
		}
		return encodeText(string(text))
	}
	switch {
	case v.Kind() == reflect.Pointer:
		return encodeValue(v.Elem().Interface())
	case v.Kind() == reflect.String:
		return encodeText(v.String())
	case v.Kind() == reflect.Slice && v.Type().Elem().Kind() == reflect.Uint8:
		return encodeText(string(v.Bytes()))
	case v.Kind() == reflect.Array && v.Type().Elem().Kind() == reflect.Uint8:
		return nil, errors.New("an array of bytes is neither text nor a sequence; slice it for text")
	case v.Kind() == reflect.Slice || v.Kind() == reflect.Array:
		items := make([]json.RawMessage, v.Len())
		for i := range items {
			var err error
			if items[i], err = encodeValue(v.Index(i).Interface()); err != nil {
				return nil, errors.Wrapf(err, "item %d", i+1)
			}
		}
		return json.Marshal(items)
	}
	return json.Marshal(value)
}

func encodeText(text string) ([]byte, error) {
	if !utf8.ValidString(text) {
		return nil, errors.New("the text is not UTF-8")
	}
	return json.Marshal(text)
}
