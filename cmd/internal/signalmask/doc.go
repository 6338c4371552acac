// Package signalmask keeps SIGCHLD, SIGPROF and SIGRTMIN from the threads that
// run the extension's goroutines. Importing it is all that it takes.
//
// The extension starts the Go runtime with the host's signals blocked, since a
// handler without SA_ONSTACK would overrun the small stack of a goroutine. But
// the runtime unblocks these three on each thread that it starts, and offers no
// hook there.
//
// On arm64 it also keeps all the host's signals from the host's own threads
// while they run Go.
package signalmask
