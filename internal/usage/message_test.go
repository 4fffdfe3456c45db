package usage

import (
	"errors"
	"io"
	"testing"
)

func TestAdviceIsReplacedAndTheCauseIsKept(t *testing.T) {
	const ignore, header Option = "ignore", "header"
	inner := Messagef("%q: %w", "x; see --ignore", io.EOF).Advise("pass %v or %v", ignore, header).Advise("or give up")
	outer := Messagef("a.csv: %w, twice", inner)
	const cause = `a.csv: "x; see --ignore": EOF, twice; `
	for want, message := range map[string]Message{
		cause + "pass --ignore or --header; or give up": outer,
		cause + "delete it; or give up":                 outer.ReplaceAdvice(map[Option]string{ignore: "delete it", header: "unused"}),
	} {
		if message.Error() != want || !errors.Is(message, io.EOF) {
			t.Errorf("got %q, want %q", message, want)
		}
	}
}
