package main

import (
	"sync"
	"time"

	"grouprecover/internal/fit/regress"
	"grouprecover/internal/output/progress"
)

// maxSilence is how long the meter may stand still before the running fit is described.
const maxSilence = 10 * time.Second

// fitWatch shows the progress of a command's fits. The meter counts finished fits, and a slow fit also
// reports its gap. It is safe for concurrent use.
type fitWatch struct {
	a     *app
	label string
	meter *progress.Meter

	mu        sync.Mutex
	lastShown time.Time // when progress was last shown
}

func (a *app) watchFits(label string, fits int) *fitWatch {
	return &fitWatch{a: a, label: label, meter: a.meter(label, fits), lastShown: time.Now()}
}

func (w *fitWatch) finished() {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.lastShown = time.Now()
	w.meter.Add(1)
}

func (w *fitWatch) iterated(p regress.Progress) {
	w.mu.Lock()
	defer w.mu.Unlock()
	if time.Since(w.lastShown) < maxSilence {
		return
	}
	w.lastShown = time.Now()
	w.meter.Clear()
	w.a.note("%s: at λ = %.5g, the gap is %.2g after %d iterations on %d groups", w.label, p.Lambda, p.Gap, p.Iterations, p.Groups)
}
