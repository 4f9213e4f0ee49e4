STATICCHECK := honnef.co/go/tools/cmd/staticcheck@v0.8.2

# What a user's program runs. The compiler and the benchmarks are the same everywhere.
NUMERICAL = $(shell go list ./... | grep -Ev '/(derive|bench)(/|$$)')

.PHONY: test test-long test-race lint generate platforms test-avx512 test-arm64 test-haswell test-nehalem test-purego test-32bit cross throughput

# Go's cache of test results misses the variables that are read at start-up.
AFRESH := $(if $(GOFLAME_ISA)$(GOFLAME_THREADS),-count=1)

# The race detector and the pointer checks. Without the variable, each test program would sleep for a second.
INSTRUMENTED := GORACE=atexit_sleep_ms=0 go test $(AFRESH) -short -vet=off -race -gcflags='all=-d=checkptr -dwarf=false'

# The packages of the second line reach every family, driver and instruction set.
test:
	go test $(AFRESH) -vet=off ./...
	$(INSTRUMENTED) ./internal/crosstest ./blas ./lapack ./internal/base/workers ./internal/tiles

# The same tests, over many more sizes and seeds.
test-long:
	GOFLAME_LONG_TESTS=1 go test -count=1 -timeout 0 ./...

# The rest of the library's tests too, which run every variant.
test-race:
	$(INSTRUMENTED) $(NUMERICAL)

lint:
	@unformatted=$$(gofmt -l .); test -z "$$unformatted" || { echo "gofmt would change:" $$unformatted; exit 1; }
	go vet ./...
	go run $(STATICCHECK) ./...

generate:
	go generate ./...

# The rest is for linux/amd64; docs/platforms.md says what it needs.
platforms: test-purego test-32bit test-haswell test-nehalem test-arm64 cross

SHORT := go test -short -vet=off
X86 = -exec 'qemu-x86_64 -cpu $(1),check=off'
# Follow this with the name of the kernels that must be chosen.
CHOOSES := -run '^TestActive$$' ./asm -kernels

test-purego:
	$(SHORT) -tags purego $(CHOOSES) go
	$(SHORT) -tags purego $(NUMERICAL)

# Where the system runs no 386 program, 32-bit ARM stands in, because Go's
# runtime crashes now and then under Debian 12's qemu-i386.
test-32bit:
	if GOARCH=386 $(SHORT) -run '^$$' ./asm >/dev/null; then \
		GOARCH=386 $(SHORT) $(NUMERICAL); \
	else \
		GOARCH=arm $(SHORT) -exec qemu-arm $(NUMERICAL); \
	fi

test-haswell:
	$(SHORT) $(call X86,Haswell) $(CHOOSES) avx2
	GOFLAME_ISA=avx512 $(SHORT) $(call X86,Haswell) $(CHOOSES) avx2
	$(foreach missing,-fma -bmi2 -xsave,$(SHORT) -exec 'qemu-x86_64 -cpu Haswell,check=off,$(missing)' $(CHOOSES) go &&) true
	$(SHORT) $(call X86,Haswell) $(NUMERICAL)

test-nehalem:
	$(SHORT) $(call X86,Nehalem) $(CHOOSES) go
	$(SHORT) $(call X86,Nehalem) $(NUMERICAL)

# Bochs is slow, so this leaves out the packages whose tests link no kernel.
WITH_KERNELS = $(shell go list -test -f '{{.ImportPath}} {{.Deps}}' $(NUMERICAL) | sed -n 's|^\([^ ]*\)\.test .*/asm[] ].*|\1|p')

# These take long, and are about argument checks and drivers, not what kernels compute.
NOT_OF_KERNELS := ^(TestPanicsAreGonums|TestBadCallsPanicLikeGonum|TestKernelCallsAreShort)$$

# No part of platforms, because make test covers a host that has AVX-512.
test-avx512:
	.ci/on-avx512 -short -skip '$(NOT_OF_KERNELS)' $(WITH_KERNELS)

# The Cortex-A53 has nothing beyond the first version of arm64.
ARM64 := -exec 'qemu-aarch64 -cpu cortex-a53'

test-arm64:
	GOARCH=arm64 $(SHORT) $(ARM64) $(CHOOSES) neon
	GOARCH=arm64 GOFLAME_ISA=go $(SHORT) $(ARM64) $(CHOOSES) go
	GOARCH=arm64 $(SHORT) $(ARM64) $(NUMERICAL)

# Nothing is run, so optimising would only take time.
cross:
	for target in darwin/arm64 windows/amd64 linux/386 linux/riscv64 js/wasm; do \
		export GOOS=$${target%/*} GOARCH=$${target#*/}; echo $$target; \
		go build -gcflags='all=-N -l' $(NUMERICAL) ./derive/cmd/derive && go vet -gcflags='all=-N -l' $(NUMERICAL) || exit; \
	done

# llvm-mca's figures for the NEON gemm tile.
throughput:
	go test -count 1 -v -run Throughput ./derive/internal/simd/arm64
