package solver

import (
	"fmt"
	"testing"

	"pgregory.net/rapid"
)

func TestSpellings(t *testing.T) {
	positive := Numbers("a number above 0", func(x float64) bool { return x > 0 }, "auto")
	for text, want := range map[string][3]string{ // by Numbers, AnyValue and AsTyped; "" is an error
		"1/20":   {"0.05", "0.05", "1/20"},
		"1.10":   {"1.1", "1.1", "1.10"},
		"4/2":    {"2", "2", "4/2"},
		"1e-3/2": {"0.0005", "0.0005", "1e-3/2"},
		"-1/2":   {"", "-0.5", "-1/2"},
		".5":     {"0.5", "0.5", ".5"},
		"1/0":    {"", "", "1/0"},
		"0/0":    {"", "", "0/0"},
		"Auto":   {"auto", "Auto", "Auto"},
		"inf":    {"", "inf", "inf"},
		"l1/l2":  {"", "l1/l2", "l1/l2"},
		"-x":     {"", "", ""},
		"a;b=1":  {"", "", ""},
		"1 / 2":  {"0.5", "0.5", ""},
		"":       {"", "", ""},
	} {
		for i, parse := range []func(string) (string, error){positive, AnyValue, AsTyped} {
			if got, err := parse(text); got != want[i] || (err != nil) != (got == "") {
				t.Errorf("parser %d reads %q as %q and %v, want %q", i, text, got, err, want[i])
			}
		}
	}
}

func TestAStoredSpellingIsReadAsItself(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		top, bottom := rapid.Float64Range(-1e100, 1e100).Draw(t, "top"), rapid.IntRange(1, 1000).Draw(t, "bottom")
		stored, err := AnyValue(fmt.Sprintf("%v/%d", top, bottom))
		again, _ := AnyValue(stored)
		typed, _ := AsTyped(stored)
		if x, _ := ParseNumber(stored); err != nil || x != top/float64(bottom) || again != stored || typed != stored {
			t.Fatalf("%q is read as %q and %q; %v", stored, again, typed, err)
		}
	})
}
