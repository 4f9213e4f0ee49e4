STATICCHECK := honnef.co/go/tools/cmd/staticcheck@v0.8.2

.PHONY: test test-long lint generate

test:
	go test ./...

# The same tests, over many more sizes and seeds.
test-long:
	GOFLAME_LONG_TESTS=1 go test -timeout 0 ./...

lint:
	@unformatted=$$(gofmt -l .); test -z "$$unformatted" || { echo "gofmt would change:" $$unformatted; exit 1; }
	go vet ./...
	go run $(STATICCHECK) ./...

generate:
	go generate ./...
