GO ?= go

# On amd64, GOARCH=arm64 makes any of extension, dist, wheel and npm cross-build.
TARGET := $(shell $(GO) env GOOS)-$(or $(GOARCH),$(shell $(GO) env GOARCH))
ARM64_CC ?= aarch64-linux-gnu-gcc
ifeq ($(TARGET)-on-$(shell $(GO) env GOHOSTARCH),linux-arm64-on-amd64)
EXTENSION ?= build/arm64/xpath.so
ifeq ($(origin CC),default)
export CC = $(ARM64_CC)
endif
endif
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
DIST_NAME = xpathlite-$(TARGET)
VERSION = $(shell sed -n 's/^const Version = "\(.*\)"$$/\1/p' sqlfunc/sqlfunc.go)
BUILD_COMMAND = CGO_ENABLED=1 $(GO) build -trimpath -ldflags='-s -w' -o
# Each of the targets below gathers its files in a folder of its own.
STAGE = $(DIST)/.$@-$(TARGET)

CAN_CROSS_BUILD = $(shell '$(ARM64_CC)' -E -include stdlib.h -x c /dev/null >/dev/null 2>&1 && echo yes)

# One archive for this machine and, with the cross compiler, one for arm64.
.PHONY: dist
dist: archive
ifeq ($(TARGET),linux-amd64)
	$(if $(CAN_CROSS_BUILD),$(MAKE) archive GOARCH=arm64 CC='$(ARM64_CC)' EXTENSION=build/arm64/xpath.so,@echo 'no archive for arm64, which needs $(ARM64_CC) and its C library' >&2)
endif

# The archive holds one folder: the extension, the command, the README and the pages that it links to.
.PHONY: archive
archive: extension
	rm -rf '$(STAGE)'
	mkdir -p '$(STAGE)/$(DIST_NAME)'
	$(BUILD_COMMAND) '$(STAGE)/$(DIST_NAME)/xpathlite' ./cmd/xpathlite
	cp -R '$(EXTENSION)' README.md docs '$(STAGE)/$(DIST_NAME)/'
	tar -C '$(STAGE)' -czf '$(DIST)/$(DIST_NAME).tar.gz' '$(DIST_NAME)'
	rm -rf '$(STAGE)'

# It needs pip, setuptools and wheel, and no network.
PYTHON ?= $(firstword $(wildcard /usr/bin/python3) python3)
WHEEL_CPU_linux-amd64 = x86_64
WHEEL_CPU_linux-arm64 = aarch64

.PHONY: wheel
wheel: extension
	$(if $(WHEEL_CPU_$(TARGET)),,$(error there is no wheel for $(TARGET)))
	rm -rf '$(STAGE)'
	mkdir -p '$(STAGE)'
	cp -R packages/python/pyproject.toml packages/python/setup.py packages/python/xpathlite '$(STAGE)/'
	cp docs/python.md '$(STAGE)/README.md'
	cp '$(EXTENSION)' '$(STAGE)/xpathlite/xpath.so'
	$(BUILD_COMMAND) '$(STAGE)/xpathlite/bin/xpathlite' ./cmd/xpathlite
	glibc=$$(packages/glibc '$(STAGE)/xpathlite/xpath.so' '$(STAGE)/xpathlite/bin/xpathlite') && \
		XPATHLITE_VERSION='$(VERSION)' XPATHLITE_PLATFORM="manylinux_2_$${glibc#2.}_$(WHEEL_CPU_$(TARGET))" \
		$(PYTHON) -m pip wheel --quiet --no-index --no-deps --no-build-isolation --no-cache-dir --wheel-dir '$(DIST)' '$(STAGE)/'
	rm -rf '$(STAGE)'

NPM_CPU_linux-amd64 = x64
NPM_CPU_linux-arm64 = arm64

.PHONY: npm
npm: extension
	$(if $(NPM_CPU_$(TARGET)),,$(error there is no npm package for $(TARGET)))
	rm -rf '$(STAGE)'
	mkdir -p '$(STAGE)'
	cp packages/node/package.json packages/node/index.js packages/node/index.d.ts '$(STAGE)/'
	cp docs/node.md '$(STAGE)/README.md'
	cp '$(EXTENSION)' '$(STAGE)/xpath.so'
	glibc=$$(packages/glibc '$(STAGE)/xpath.so') && cd '$(STAGE)' && \
		npm pkg set version='$(VERSION)' 'cpu[0]=$(NPM_CPU_$(TARGET))' config.glibc="$$glibc" && npm pack --offline --loglevel=error >/dev/null
	mv '$(STAGE)/xpathlite-$(VERSION).tgz' '$(DIST)/xpathlite-$(VERSION)-linux-$(NPM_CPU_$(TARGET)).tgz'
	rm -rf '$(STAGE)'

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
