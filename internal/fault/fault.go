// Package fault has the typed errors that cross the layers of xpathlite.
package fault
