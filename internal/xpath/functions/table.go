// Package functions is the library of XPath functions: one row of the table
// below for each, and its body. The parser, lowering, the rewrites and the
// compiler all know a function only by its row.
package functions

import (
	"math"

	"github.com/xpathlite/xpathlite/internal/xpath/ir"
	"github.com/xpathlite/xpathlite/internal/xpath/scalar"
	"github.com/xpathlite/xpathlite/internal/xpath/values"
)

var table = map[string]*Function{
	// The core library of XPath 1.0.
	"last":          {result: ir.Number, expand: expandLast},
	"position":      {result: ir.Number, expand: expandPosition},
	"count":         {result: ir.Number, params: params{nodes}, body: count, Integer: true, Counts: true},
	"id":            {result: ir.NodeSet, params: params{text.orNodes()}, body: id, reads: ir.OnDocument},
	"local-name":    {result: ir.String, params: params{nodes.orContext()}, body: nameOf(localName), OfName: true},
	"namespace-uri": {result: ir.String, params: params{nodes.orContext()}, body: nameOf(namespaceURI), OfName: true},
	"name":          {result: ir.String, params: params{nodes.orContext()}, body: nameOf(qualifiedName), OfName: true},

	"string":           {result: ir.String, params: params{text.orContext()}, expand: itsArgument},
	"concat":           {result: ir.String, params: params{text, text.repeated()}, body: concat, Words: JoinsWords},
	"starts-with":      {result: ir.Boolean, params: params{text.orNodes(), text}, body: startsWith, Batch: values.StartsWith, Words: FindsText},
	"contains":         {result: ir.Boolean, params: params{text.orNodes(), text}, body: contains, Batch: values.Contains, SharesSearch: true, Words: FindsText},
	"substring-before": {result: ir.String, params: params{text, text}, body: substringBefore, Words: KeepsWords},
	"substring-after":  {result: ir.String, params: params{text, text}, body: substringAfter, Words: KeepsWords},
	"substring":        {result: ir.String, params: params{text, number, number.optional()}, body: substringOf, Words: KeepsWords},
	"string-length":    {result: ir.Number, params: params{text.orContext()}, body: stringLength, Integer: true},
	"normalize-space":  {result: ir.String, params: params{text.orContext()}, body: mapText(scalar.AppendNormalized), Words: KeepsWords},
	"translate":        {result: ir.String, params: params{text, text, text}, body: translate, Words: TranslatesWords},

	"boolean": {result: ir.Boolean, params: params{boolean}, expand: itsArgument},
	"not":     {result: ir.Boolean, params: params{boolean}, expand: expandNot},
	"true":    {result: ir.Boolean, expand: always(true)},
	"false":   {result: ir.Boolean, expand: always(false)},
	"lang":    {result: ir.Boolean, params: params{text}, body: lang, reads: ir.OnNode},

	"number":  {result: ir.Number, params: params{number.orContext()}, expand: itsArgument},
	"sum":     {result: ir.Number, params: params{nodes}, body: aggregate(totals.total)},
	"floor":   {result: ir.Number, params: params{number}, body: mapNumber(math.Floor)},
	"ceiling": {result: ir.Number, params: params{number}, body: mapNumber(math.Ceil)},
	"round":   {result: ir.Number, params: params{number}, body: mapNumber(scalar.Round)},

	// From XPath 2.0. Where these take nodes, any other value is a sequence of one.
	"lower-case":  {result: ir.String, params: params{text}, body: mapText(scalar.AppendLower), Words: LowersWords},
	"upper-case":  {result: ir.String, params: params{text}, body: mapText(scalar.AppendUpper)},
	"ends-with":   {result: ir.Boolean, params: params{text.orNodes(), text}, body: endsWith, Batch: values.EndsWith, Words: FindsText},
	"matches":     {result: ir.Boolean, params: params{text, text, text.optional()}, body: matches, validate: validateMatches, Words: FindsPattern},
	"replace":     {result: ir.String, params: params{text, text, text, text.optional()}, body: replace, validate: validateReplace},
	"string-join": {result: ir.String, params: params{text.orNodes(), text.optional()}, body: stringJoin},
	"exists":      {result: ir.Boolean, params: params{boolean.orNodes()}, expand: expandExists},
	"empty":       {result: ir.Boolean, params: params{boolean.orNodes()}, expand: expandEmpty},
	"abs":         {result: ir.Number, params: params{number}, body: mapNumber(math.Abs)},
	"min":         {result: ir.Number, params: params{number.orNodes()}, body: aggregate(totals.minimum)},
	"max":         {result: ir.Number, params: params{number.orNodes()}, body: aggregate(totals.maximum)},
	"avg":         {result: ir.Number, params: params{number.orNodes()}, body: aggregate(totals.mean)},

	HasContent: {result: ir.Boolean, params: params{text}, body: hasContent},
}
