package regress

import "context"

// Limits say when to stop, at each λ.
type Limits struct {
	Tolerance  float64 // for Fit.Gap
	Iterations int     // passes over the working set
}

// Defaults for Limits.
const (
	DefaultTolerance  = 1e-9 // of one fit
	PathTolerance     = 1e-7 // of each fit on a path
	DefaultIterations = 100_000
)

// Status says why a fit ended. Of several fits, the greatest status is the easiest for the user to mend.
type Status int

// The ways to end.
const (
	Converged      Status = iota
	Unproven              // a method of recovery made no claim about its x
	Unbounded             // nothing is penalised, and the loss has no minimum
	Stalled               // the objective and the gap stopped falling, so more iterations cannot help
	IterationLimit        // Limits.Iterations were spent
)

// Progress is the state of an unfinished fit.
type Progress struct {
	Lambda, Gap        float64 // the gap is the last that was measured
	Groups, Iterations int     // in the working set, and at this λ
}

// budget counts a Fitter's iterations, and enforces their limit.
type budget struct {
	used, limit int     // at this λ
	gap         float64 // for Progress
	columnsRead int     // the columns that all iterations have read
}

// remains reports whether the work may go on.
func (b *budget) remains(ctx context.Context) bool { return b.used < b.limit && ctx.Err() == nil }

// countIteration counts one pass over the working set.
func (b *budget) countIteration(p *iterate) {
	b.used++
	b.columnsRead += len(p.working) * p.term.a.Cols() / p.term.a.Groups() / p.design.responses
	if p.design.watch != nil {
		p.design.watch(Progress{p.penalty.lambda, b.gap, len(p.working), b.used})
	}
}
