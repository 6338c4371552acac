GO ?= go
EXTENSION ?= build/xpath.so

# A host's signal handler may run on a Go stack, so the extension reserves large ones, which the collector must not shrink.
# No //go:debug line takes that setting. It also edits the runtime's table of signals; see cmd/internal/signalmask.
SIGNAL_FLAGS = -X runtime.godebugDefault=gcshrinkstackoff=1 -checklinkname=0

# The extension holds no SQLite of its own: it takes only the headers from go-sqlite3.
.PHONY: extension
extension:
	$(GO) mod download github.com/mattn/go-sqlite3
	CGO_ENABLED=1 CGO_CFLAGS="$$($(GO) env CGO_CFLAGS) '-I$$($(GO) list -m -f '{{.Dir}}' github.com/mattn/go-sqlite3)'" \
		$(GO) build -buildmode=c-shared -tags xpathlite_extension -trimpath -ldflags='-s -w $(SIGNAL_FLAGS)' -o '$(EXTENSION)' ./cmd/xpathlite-extension
	rm -f '$(basename $(EXTENSION)).h'

DIST ?= dist
DIST_NAME = xpathlite-$(shell $(GO) env GOOS)-$(shell $(GO) env GOARCH)

# The archive holds one folder: the extension, the command, the README and the pages that it links to.
.PHONY: dist
dist: extension
	rm -rf '$(DIST)/$(DIST_NAME)'
	mkdir -p '$(DIST)/$(DIST_NAME)'
	CGO_ENABLED=1 $(GO) build -trimpath -ldflags='-s -w' -o '$(DIST)/$(DIST_NAME)/xpathlite' ./cmd/xpathlite
	cp -R '$(EXTENSION)' README.md docs '$(DIST)/$(DIST_NAME)/'
	tar -C '$(DIST)' -czf '$(DIST)/$(DIST_NAME).tar.gz' '$(DIST_NAME)'
	rm -rf '$(DIST)/$(DIST_NAME)'

# Both print Markdown. BENCHFLAGS=-help lists the flags and the sections.
BENCH = $(if $(XPATHLITE_DATA),XPATHLITE_DATA='$(abspath $(XPATHLITE_DATA))') $(GO) -C bench run .

.PHONY: bench
bench:
	@bench/prepare all
	@$(MAKE) --silent extension >&2
	@mkdir -p build
	@$(BENCH) -extension '$(abspath $(EXTENSION))' -chart '$(abspath build/performance.svg)' $(BENCHFLAGS)

.PHONY: paper
paper:
	@bench/prepare
	@$(BENCH) -only experiments,hybrid $(BENCHFLAGS)
