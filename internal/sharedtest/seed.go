package sharedtest

import (
	"flag"
	"strconv"
	"testing"
)

// SeededMain is a TestMain that makes rapid's property tests repeatable, with that many
// cases each. The flags -rapid.seed and -rapid.checks still override it.
func SeededMain(m *testing.M, checks int) {
	for name, value := range map[string]string{
		"rapid.seed": "1", "rapid.checks": strconv.Itoa(checks), "rapid.nofailfile": "true",
	} {
		if err := flag.Set(name, value); err != nil {
			panic(err) // the package does not use rapid
		}
	}
	m.Run()
}
