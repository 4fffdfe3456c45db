package main

import (
	"io"
	"strings"
	"testing"

	"grouprecover/internal/fit/regress"
)

func TestOnlyASlowFitIsDescribed(t *testing.T) {
	var stderr strings.Builder
	w, now := newApp(nil, io.Discard, &stderr).watchFits("fitting", 0), regress.Progress{Lambda: 2, Gap: 0.01, Groups: 3000, Iterations: 40}
	w.iterated(now)
	w.lastShown = w.lastShown.Add(-maxSilence)
	w.finished()
	w.iterated(now)
	w.lastShown = w.lastShown.Add(-maxSilence)
	w.iterated(now)
	w.iterated(now)
	if got := stderr.String(); got != "fitting: at λ = 2, the gap is 0.01 after 40 iterations on 3000 groups\n" {
		t.Errorf("got %q", got)
	}
}
