package regress

import (
	"cmp"
	"slices"

	"grouprecover/internal/linalg"
)

// optimalityChecker measures how far the iterate is from optimal, and picks its working set. An entrant is
// a zero group that should become active.
type optimalityChecker struct {
	*iterate
	correlation []float64 // Aᵀ·residual: exact for the working set, and estimated elsewhere
	thresholds  entryThresholds
	sketch      sketch
}

func newOptimalityChecker(p *iterate) optimalityChecker {
	return optimalityChecker{p, linalg.Vector(nil, p.term.a.Cols()), newEntryThresholds(p), newSketch(p.term)}
}

// optimality is the result of a check.
type optimality struct {
	objective, gap float64
	converged      bool
}

const (
	// roughEntryScore is the estimated score from which a rough check admits a group. It is under 1, since
	// an entrant that was narrowly missed would cost a round of its own.
	roughEntryScore = 0.98
	// Up to minEntrantLimit groups may always join the working set at once. Beyond that the set at most
	// doubles, since one group may explain a residual with which many are correlated.
	minEntrantLimit = 10
)

// check measures the gap, and makes the working set the active groups and the entrants of highest score.
// With a convex penalty the order of entry does not matter, so a rough check is allowed: it estimates the
// zero groups' correlations, unless the active groups alone would count as converged.
func (o *optimalityChecker) check(tolerance float64, rough bool) optimality {
	o.thresholds.update()
	o.dropZeros()
	convex := o.penalty.convex
	if convex {
		slices.Sort(o.working) // their order in memory
	}
	residualError := o.sketch.estimate(o.correlation, o.residual)
	o.correlateAll(o.correlation, o.working, o.residual)
	v := optimality{objective: o.objective()}
	var entrants []int
	if rough && convex && len(o.working) > 0 && o.gap(nil, v.objective) > tolerance {
		entrants = o.candidates(roughEntryScore, 0)
	} else {
		entrants = slices.DeleteFunc(o.screen(residualError), func(g int) bool { return !o.thresholds.enters(g, o.part(o.correlation, g)) })
	}
	v.gap = o.gap(entrants, v.objective)
	hasEntrant := !convex && slices.ContainsFunc(entrants, func(g int) bool { return o.penalty.weights[g] > 0 })
	v.converged = v.gap <= tolerance && !hasEntrant
	o.working = append(o.working, o.topByScore(entrants, max(minEntrantLimit, len(o.working)))...)
	return v
}

// topByScore returns up to limit of the groups, by falling score.
func (o *optimalityChecker) topByScore(groups []int, limit int) []int {
	type scored struct {
		group int
		score float64
	}
	ranking := make([]scored, len(groups))
	for i, g := range groups {
		ranking[i] = scored{g, o.score(g)}
	}
	slices.SortStableFunc(ranking, func(g, h scored) int { return cmp.Compare(h.score, g.score) })
	for i := range groups {
		groups[i] = ranking[i].group
	}
	return groups[:min(len(groups), limit)]
}

func (o *optimalityChecker) gauge(g int) float64 {
	return o.penalty.operator.Gauge(o.part(o.correlation, g))
}

// score is a group's correlation over its entry threshold. It is at most 1 for a group that stays zero.
func (o *optimalityChecker) score(g int) float64 { return o.gauge(g) / o.thresholds.current(g) }

// firstLambda returns the least λ at which no penalised group enters, and the group that would enter just
// below that λ. It changes the iterate's λ.
func (o *optimalityChecker) firstLambda() (lambda float64, first int) {
	o.extendSketch()
	o.thresholds.update()
	for g, weight := range o.penalty.weights {
		if weight == 0 {
			continue
		}
		if entry := o.thresholds.entryLambda(g, o.part(o.correlation, g), lambda); entry > lambda {
			lambda, first = entry, g
		}
	}
	return lambda, first
}

func (o *optimalityChecker) correlateAll(c []float64, groups []int, r []float64) {
	o.term.inChunks(len(groups), func(_, lo, hi int) {
		for _, g := range groups[lo:hi] {
			clear(o.part(c, g))
			o.correlate(o.part(c, g), g, r)
		}
	})
}

// candidates lists the zero groups whose score may exceed minScore, given a bound on the residual's error.
func (o *optimalityChecker) candidates(minScore, residualError float64) []int {
	var groups []int
	for g, norm := range o.term.groupNorms {
		if o.isZero(g) && o.thresholds.exceeded(g, o.gauge(g)+residualError*norm, minScore) {
			groups = append(groups, g)
		}
	}
	return groups
}

// screen returns the zero groups that the sketch cannot rule out, and computes their exact correlations.
// Once those have cost half a pass over A, it extends the sketch first.
func (o *optimalityChecker) screen(residualError float64) []int {
	groups := o.candidates(1, residualError)
	for _, g := range groups {
		o.sketch.columnsRead += o.term.a.Size(g)
	}
	if o.sketch.columnsRead > o.term.a.Cols()/2 {
		groups = o.candidates(1, o.extendSketch())
		o.correlateAll(o.correlation, o.working, o.residual)
	}
	o.correlateAll(o.correlation, groups, o.residual)
	return groups
}

// extendSketch adds the residual to the sketch, at the cost of a pass over A. It estimates the
// correlations anew, and returns the bound on the residual's error.
func (o *optimalityChecker) extendSketch() float64 {
	o.sketch.extend(o.residual, func(v []float64) []float64 {
		image := linalg.Vector(nil, o.term.a.Cols())
		o.centre(v)
		o.correlateAll(image, linalg.Indices(o.term.a.Groups()), v)
		return image
	})
	return o.sketch.estimate(o.correlation, o.residual)
}
