// Package addressspace fits the process into a cap on its address space, such
// as ulimit -v sets. Importing it is all that it takes. Without a cap, or on a
// system other than Linux, it does nothing.
//
// Go cannot survive a failed allocation, and most of a 2 GB cap goes to
// addresses that hold nothing: 1.2 GB that the runtime reserves, and 64 MB of
// malloc arena for each thread that it starts. So under a cap the threads share
// one arena, and the collector is told how much room is left.
package addressspace
