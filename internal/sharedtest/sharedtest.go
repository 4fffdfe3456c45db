// Package sharedtest is what the tests of several packages share: a fixed seed for
// property tests, and the reference data in the folder named shared beside the checkout,
// which the project may not redistribute.
package sharedtest

import (
	"os"
	"path/filepath"
	"testing"
)

// Path returns the path of a file below the shared folder. Where the file is absent the
// test is skipped, except in CI, where it fails.
func Path(tb testing.TB, name string) string {
	tb.Helper()
	path := filepath.Join(Root(tb), "..", "shared", filepath.FromSlash(name))
	if _, err := os.Stat(path); err != nil {
		if os.Getenv("CI") != "" {
			tb.Fatalf("CI needs the shared material: %v", err)
		}
		tb.Skipf("skipped: ../shared/%s is absent", name)
	}
	return path
}

// Root returns the top folder of the checkout.
func Root(tb testing.TB) string {
	tb.Helper()
	dir, err := os.Getwd()
	if err != nil {
		tb.Fatal(err)
	}
	for ; dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		if _, err := os.Stat(filepath.Join(dir, "go.mod")); err == nil {
			return dir
		}
	}
	tb.Fatal("no go.mod above the test's folder")
	return ""
}
