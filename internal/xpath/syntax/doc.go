// Package syntax parses XPath 1.0, with the name tests *:name, Q{uri}name and
// Q{uri}*, into a tree that it can check, walk and print. The caller says which
// functions there are.
//
// Everything here takes time linear in the query. The depth of a tree is
// bounded by the nesting of the query, which Parse limits, so code that
// recurses over a tree cannot exhaust the stack.
package syntax
