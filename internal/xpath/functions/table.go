// Package functions is the library of XPath functions: one row of the table
// below for each, and its body. The parser, lowering, the rewrites and the
// compiler all know a function only by its row.
package functions

import (
	"math"

	"github.com/xpathlite/xpathlite/internal/xpath/ir"
	"github.com/xpathlite/xpathlite/internal/xpath/nodeset"
	"github.com/xpathlite/xpathlite/internal/xpath/scalar"
	"github.com/xpathlite/xpathlite/internal/xpath/sequence"
	"github.com/xpathlite/xpathlite/internal/xpath/syntax"
	"github.com/xpathlite/xpathlite/internal/xpath/values"
)

// table is filled by init, since some rows call others.
var table map[string]*Function

func init() {
	table = map[string]*Function{
		// The core library of XPath 1.0.
		"last":          {result: ir.Number, expand: expandLast},
		"position":      {result: ir.Number, expand: expandPosition},
		"count":         {result: ir.Number, params: params{nodes}, body: count, forItems: internal + "count", Integer: true, Counts: true},
		"id":            {result: ir.NodeSet, params: params{text.orNodes()}, body: id, forItems: internal + "id", reads: ir.OnDocument},
		"local-name":    {result: ir.String, params: params{node.orContext()}, body: nameOf(localName), OfName: true},
		"namespace-uri": {result: ir.String, params: params{node.orContext()}, body: nameOf(namespaceURI), OfName: true},
		"name":          {result: ir.String, params: params{node.orContext()}, body: nameOf(qualifiedName), OfName: true},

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
		"sum":     {result: ir.Number, params: params{nodes, anything.optional()}, body: aggregate(totals.total), forItems: internal + "sum"},
		"floor":   {static: ofFirstNumber, params: params{number.orEmpty()}, body: mapNumber(math.Floor)},
		"ceiling": {static: ofFirstNumber, params: params{number.orEmpty()}, body: mapNumber(math.Ceil)},
		"round":   {static: ofFirstNumber, params: params{number.orEmpty(), number.optional()}, body: round},

		// From XPath 2.0 and 3.1.
		"lower-case":        {result: ir.String, params: params{text}, body: mapText(scalar.AppendLower), Words: LowersWords},
		"upper-case":        {result: ir.String, params: params{text}, body: mapText(scalar.AppendUpper)},
		"ends-with":         {result: ir.Boolean, params: params{text.orNodes(), text}, body: endsWith, Batch: values.EndsWith, Words: FindsText},
		"matches":           {result: ir.Boolean, params: params{text, text, text.optional()}, body: matches, validate: validateMatches, Words: FindsPattern},
		"replace":           {result: ir.String, params: params{text, text, text, text.optional()}, body: replace, validate: validateReplace},
		"string-join":       {result: ir.String, params: params{text.orNodes(), text.optional()}, body: stringJoin, forItems: internal + "string-join"},
		"tokenize":          {static: several(sequence.String), params: params{text, text.optional(), text.optional()}, body: tokenize, validate: validateTokenize},
		"contains-token":    {result: ir.Boolean, params: params{anything, text}, expand: expandContainsToken},
		"compare":           {static: oneUnlessEmpty(sequence.Number), params: params{anything, anything}, body: compareStrings},
		"normalize-unicode": {result: ir.String, params: params{text, text.optional()}, body: normalizeUnicode, validate: validateForm},

		"abs": {static: ofFirstNumber, params: params{number.orEmpty()}, body: mapNumber(math.Abs)},
		"min": {result: ir.Number, params: params{number.orNodes()}, body: aggregate(totals.minimum), forItems: internal + "min"},
		"max": {result: ir.Number, params: params{number.orNodes()}, body: aggregate(totals.maximum), forItems: internal + "max"},
		"avg": {result: ir.Number, params: params{number.orNodes()}, body: aggregate(totals.mean), forItems: internal + "avg"},

		"exists":          {result: ir.Boolean, params: params{anything}, expand: expandExists},
		"empty":           {result: ir.Boolean, params: params{anything}, expand: expandEmpty},
		"head":            {static: firstItem, params: params{anything}, body: head},
		"tail":            {static: part, params: params{anything}, body: tail},
		"subsequence":     {static: part, params: params{anything, number, number.optional()}, body: subsequence},
		"reverse":         {static: rearranged, params: params{anything}, body: reverse},
		"sort":            {static: rearranged, params: params{anything}, body: sortItems, fails: func(args []ir.Static) bool { return !areOfOneType(args[0].Kinds) }},
		"data":            {static: itsValues, params: params{anything.orContext()}, body: data},
		"distinct-values": {static: itsValues, params: params{anything}, body: distinctValues},
		"index-of":        {static: several(sequence.Number), params: params{anything, anything}, body: indexOf, fails: func(args []ir.Static) bool { return args[1].Optional }},
		"root":            {static: firstItem, params: params{node.orContext()}, body: rootOf, reads: ir.OnDocument},

		// The same, for arguments of other types.
		internal + "count":          {result: ir.Number, params: params{anything}, body: countItems},
		internal + "exists":         {result: ir.Boolean, params: params{anything}, body: hasItems},
		internal + "id":             {result: ir.NodeSet, params: params{anything}, expand: expandIDs},
		internal + "string-join":    {result: ir.String, params: params{anything, text}, body: joinItems},
		internal + "contains-token": {result: ir.Boolean, params: params{anything, text}, body: containsToken},
		internal + "sum":            {static: sumResult, params: params{anything, anything}, body: sumItems},
		internal + "avg":            {result: ir.Number, params: params{anything}, body: aggregate(totals.mean)},
		internal + "min":            extreme(totals.minimum, -1),
		internal + "max":            extreme(totals.maximum, 1),

		// The operators.
		Comma:                          {static: commaResult, body: comma},
		Operator(syntax.Range):         {static: several(sequence.Number), body: integerRange, fails: alwaysMay},
		Operator(syntax.IntegerDivide): {result: ir.Number, body: integerDivide, fails: alwaysMay},
		Operator(syntax.Intersect):     {result: ir.NodeSet, body: combine(nodeset.Intersection)},
		Operator(syntax.Except):        {result: ir.NodeSet, body: combine(nodeset.Difference)},
		Operator(syntax.Is):            nodeComparison(0),
		Operator(syntax.Precedes):      nodeComparison(-1),
		Operator(syntax.Follows):       nodeComparison(1),

		// The conversions, and what only rewrites call.
		Truth:      {result: ir.Boolean, body: truth, fails: alwaysMay},
		Selects:    {result: ir.Boolean, body: selects, fails: func(args []ir.Static) bool { return args[0].Many }},
		OnlyNodes:  {static: several(sequence.Node), body: onlyNodes, fails: alwaysMay},
		NodeSet:    {static: sorted, body: nodeSet, fails: func(args []ir.Static) bool { return !args[0].Kinds.Only(sequence.Node) }},
		StepResult: {static: rearranged, body: stepResult, fails: alwaysMay},
		ItemAt:     {static: func(args []ir.Static) ir.Static { return firstItem([]ir.Static{ir.SequenceOf(args[0].Kinds)}) }, body: itemAt},
		EqualItems: {static: part, body: equalItems},
		AtMostOne:  {static: firstItem, body: atMostOne, fails: alwaysMay},
		HasContent: {result: ir.Boolean, body: hasContent},
	}
	for op := syntax.ValueEqual; op <= syntax.ValueGreaterEqual; op++ {
		general, _ := op.General()
		table[Operator(op)], table[Operator(general)] = valueComparison(general), generalComparison(general)
	}
	Library = newLibrary()
}
