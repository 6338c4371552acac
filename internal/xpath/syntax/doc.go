// Package syntax parses XPath 1.0, and the expressions of XPath 3.1 that need no
// types, into a tree that it can walk and print. The caller says which functions there are.
//
// Everything here takes time linear in the query. The depth of a tree is
// bounded by the nesting of the query, which Parse limits, so code that
// recurses over a tree cannot exhaust the stack.
package syntax
