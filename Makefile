# `make` and `make test` need only Go. `make bench` also needs NumPy and Numba.
VERSION ?= $(shell git describe --tags --always --dirty 2>/dev/null || echo devel)
PYTHON ?= /usr/bin/python3
# The commit that benchmarks compare with.
RELEASED ?= a7ed729
PLATFORMS ?= linux/amd64 linux/arm64 darwin/amd64 darwin/arm64 windows/amd64 windows/arm64
BUILD = CGO_ENABLED=0 go build -trimpath -ldflags '-s -w -X grouprecover/internal/version.stamp=$(VERSION)'
LINT = go run github.com/golangci/golangci-lint/v2/cmd/golangci-lint@v2.15.0
SHA256 = $(shell command -v sha256sum || echo shasum -a 256)

.PHONY: build test lint generate bench bench-all dist clean

build:
	$(BUILD) -o bin/ ./cmd/grouprecover

test:
	go test -json ./... | go run ./internal/sharedtest/tally

lint:
	unformatted=$$(gofmt -l .) && test -z "$$unformatted" || { echo "run gofmt on: $$unformatted" >&2; exit 1; }
	go vet ./...
	go vet -tags noasm ./internal/linalg/...
	GOARCH=arm64 go vet ./internal/linalg/kernel
	go -C internal/linalg/kernel/_gen vet ./...
	$(LINT) run ./...
	cd internal/linalg/kernel/_gen && $(LINT) run ./...

generate:
	go generate ./...

bin/released: Makefile
	rm -rf bin/source && mkdir -p bin/source && git archive $(RELEASED) | tar -xC bin/source
	CGO_ENABLED=0 go -C bin/source build -trimpath -o ../released ./cmd/grouprecover
	rm -r bin/source

bench: build bin/released
	$(PYTHON) bench/compare.py headline

bench-all: build bin/released
	$(PYTHON) bench/compare.py all

# Needs tar and zip.
dist:
	rm -rf dist
	set -e; for platform in $(PLATFORMS); do \
		os=$${platform%/*} arch=$${platform#*/}; name=grouprecover-$(VERSION)-$$os-$$arch; \
		mkdir -p dist/$$name; \
		GOOS=$$os GOARCH=$$arch $(BUILD) -o dist/$$name/ ./cmd/grouprecover; \
		cp -R README.md LICENSE CITATION.cff docs examples dist/$$name; \
		if [ $$os = windows ]; then (cd dist && zip -qr $$name.zip $$name); else tar -C dist -czf dist/$$name.tar.gz $$name; fi; \
		rm -r dist/$$name; \
	done
	cd dist && $(SHA256) grouprecover-* > SHA256SUMS

clean:
	rm -rf bin dist
