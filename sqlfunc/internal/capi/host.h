// The guard on every call from C into Go. In the extension the Go runtime is a
// guest in a process that knows nothing of it; in a Go program it needs no guard.
#ifndef XPL_HOST_H
#define XPL_HOST_H

#define XPL_FORKED                                                                                     \
  "xpathlite cannot run in a process made by fork after the extension was loaded: load it only after " \
  "forking, or start workers afresh (in Python, with multiprocessing.get_context('spawn'))"

// xpl_enter must come before each call into Go, and returns 0 if the call must
// not be made: fork copies none of the runtime's threads, and Go would wait for
// them for ever. The caller then fails with XPL_FORKED, or, if it is a
// destructor, frees only what C owns.
//
// xpl_refuse_forked replaces a table's zErrMsg by XPL_FORKED, and returns SQLITE_ERROR.
#ifdef XPL_EXTENSION
__attribute__((visibility("hidden"))) int xpl_enter(void);
__attribute__((visibility("hidden"))) int xpl_refuse_forked(char **message);
#else
static inline int xpl_enter(void) { return 1; }
static inline int xpl_refuse_forked(char **message) { return 1; }
#endif

#endif
