// See host_signals.c.
#ifndef XPL_HOST_SIGNALS_H
#define XPL_HOST_SIGNALS_H

#pragma GCC visibility push(hidden)

// Readies a thread of the host for its first call into Go.
void xpl_prepare_thread(void);

// Comes before each call into Go.
#ifdef __x86_64__
static inline void xpl_watch_handlers(void) {}
#else
void xpl_watch_handlers(void);
#endif

#pragma GCC visibility pop
#endif
