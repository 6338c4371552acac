package fault

import (
	"reflect"
	"runtime"
)

// PassPanic is deferred by a function that does nothing but call the caller's
// code: a callback, a reader, a writer, a context. A panic in that code then
// passes all our recoveries, and reaches the caller with its own value.
//
// The value cannot say whose the panic is: a nil dereference is the same in
// anyone's code, and a wrapper would have to be removed by the outermost
// recovery, which does not know that it is. So the panic is raised again from
// the function pass, and each recovery looks at where it was raised.
func PassPanic() {
	if cause := recover(); cause != nil {
		pass(cause)
	}
}

//go:noinline
func pass(cause any) { panic(cause) }

// isPassing reports whether the panic that is being recovered was raised by
// pass. While a deferred function runs, the stack still has the frames that
// panicked, innermost first:
//
//	isPassing, Recovered, Recover, runtime.gopanic, pass, PassPanic, runtime.gopanic, the callback, ...
//
// It sees through deferred functions that only raise a panic again, as the XML
// scanner's does. Each of them is one frame between two of runtime.gopanic.
func isPassing() bool {
	const raise = "runtime.gopanic"
	passName := runtime.FuncForPC(reflect.ValueOf(pass).Pointer()).Name()

	var callers [64]uintptr
	frames := runtime.CallersFrames(callers[:runtime.Callers(0, callers[:])])
	next := func() string {
		frame, _ := frames.Next()
		return frame.Function
	}
	function := next()
	for function != raise && function != "" {
		function = next()
	}
	for ; function == raise; function = next() {
		if next() == passName {
			return true
		}
	}
	return false
}
