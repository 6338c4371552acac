package peer

/*
#cgo pkg-config: libxml-2.0
#include <stdlib.h>
#include <time.h>
#include <libxml/parser.h>
#include <libxml/xpath.h>

static void ignore_error(void *data, const xmlError *error) {}

static xmlXPathContextPtr new_context(xmlDocPtr document) {
	xmlXPathContextPtr context = xmlXPathNewContext(document);
	context->error = (xmlStructuredErrorFunc)ignore_error;
	return context;
}

// An evaluation compares its count of operations with opLimit as it goes, so
// lowering the limit from another thread ends it.
static void stop(xmlXPathContextPtr context) { __atomic_store_n(&context->opLimit, 1, __ATOMIC_RELAXED); }

// select_nodes returns the count, or -1.
static int select_nodes(xmlXPathContextPtr context, xmlXPathCompExprPtr query, int repeats, long long *nanoseconds) {
	struct timespec start, end;
	int count = 0;
	clock_gettime(CLOCK_MONOTONIC, &start);
	for (int i = 0; i < repeats; i++) {
		context->node = (xmlNodePtr)context->doc;
		xmlXPathObjectPtr result = xmlXPathCompiledEval(query, context);
		if (!result) return -1;
		count = xmlXPathNodeSetGetLength(result->nodesetval);
		xmlXPathFreeObject(result);
	}
	clock_gettime(CLOCK_MONOTONIC, &end);
	*nanoseconds = (end.tv_sec - start.tv_sec) * 1000000000LL + end.tv_nsec - start.tv_nsec;
	return count;
}
*/
import "C"

import (
	"time"
	"unsafe"

	"github.com/cockroachdb/errors"
)

// Libxml2Version is the version of the headers.
func Libxml2Version() string { return C.LIBXML_DOTTED_VERSION }

type libxml2 struct {
	document C.xmlDocPtr
	limit    time.Duration
}

// Libxml2 parses a file and numbers its elements, which speeds up sorting.
// A call of Select stops after about limit.
func Libxml2(path string, limit time.Duration) (Engine, error) {
	cPath := C.CString(path)
	defer C.free(unsafe.Pointer(cPath))
	document := C.xmlReadFile(cPath, nil, C.XML_PARSE_NONET|C.XML_PARSE_COMPACT)
	if document == nil {
		return nil, errors.Newf("libxml2 cannot parse %s", path)
	}
	C.xmlXPathOrderDocElems(document)
	return libxml2{document, limit}, nil
}

func (l libxml2) Select(xpath string, n int) (int, time.Duration, error) {
	cXPath := C.CString(xpath)
	defer C.free(unsafe.Pointer(cXPath))
	context := C.new_context(l.document)
	defer C.xmlXPathFreeContext(context)
	query := C.xmlXPathCtxtCompile(context, (*C.xmlChar)(unsafe.Pointer(cXPath)))
	if query == nil {
		return 0, 0, errors.Newf("libxml2 cannot compile %s", xpath)
	}
	defer C.xmlXPathFreeCompExpr(query)

	stopped := make(chan struct{})
	timer := time.AfterFunc(l.limit, func() {
		C.stop(context)
		close(stopped)
	})
	var nanoseconds C.longlong
	count := C.select_nodes(context, query, C.int(n), &nanoseconds)
	if !timer.Stop() {
		<-stopped
		return 0, 0, ErrTimeLimit
	}
	if count < 0 {
		return 0, 0, errors.Newf("libxml2 cannot evaluate %s", xpath)
	}
	return int(count), time.Duration(nanoseconds), nil
}

func (l libxml2) Close() { C.xmlFreeDoc(l.document) }
