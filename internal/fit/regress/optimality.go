package regress

import (
	"cmp"
	"slices"

	"grouprecover/internal/linalg"
)

// optimalityChecker measures how far the point is from optimal, and picks its working set.
type optimalityChecker struct {
	*iterate
	correlation []float64 // Aᵀ·residual: exact for the working set, and estimated elsewhere
	thresholds  entryThresholds
	sketch      sketch
}

func newOptimalityChecker(p *iterate) optimalityChecker {
	return optimalityChecker{p, linalg.Vector(nil, p.term.a.Cols()), newEntryThresholds(p), newSketch(p.term)}
}

// optimality says how good the point is.
type optimality struct {
	objective, gap float64
	converged      bool
}

const (
	// roughEntryScore is the share of its threshold at which an estimate lets a group in. One that it
	// narrowly missed would cost a round of its own.
	roughEntryScore = 0.98
	// minEntrantLimit may always join the working set at once. Beyond that the set at most doubles,
	// since one group may explain what many see.
	minEntrantLimit = 10
)

// check judges x, and makes the working set the active groups and the zero ones of highest score.
// With a convex penalty the order of the groups does not matter, so a verdict that is not the last
// may be rough: it rests on estimates for the zero groups, unless it would be converged.
func (a *optimalityChecker) check(tolerance float64, rough bool) optimality {
	a.thresholds.update()
	a.dropZeros()
	convex := a.penalty.convex
	if convex {
		slices.Sort(a.working) // as they lie in memory
	}
	residualError := a.sketch.estimate(a.correlation, a.residual)
	a.correlateAll(a.correlation, a.working, a.residual)
	v := optimality{objective: a.objective()}
	var entrants []int
	if rough && convex && len(a.working) > 0 && a.gap(nil, v.objective) > tolerance {
		entrants = a.candidates(roughEntryScore, 0)
	} else {
		entrants = slices.DeleteFunc(a.screen(residualError), func(g int) bool { return !a.thresholds.enters(g, a.part(a.correlation, g)) })
	}
	v.gap = a.gap(entrants, v.objective)
	hasEntrant := !convex && slices.ContainsFunc(entrants, func(g int) bool { return a.penalty.weights[g] > 0 })
	v.converged = v.gap <= tolerance && !hasEntrant
	a.working = append(a.working, a.topByScore(entrants, max(minEntrantLimit, len(a.working)))...)
	return v
}

// topByScore returns at most so many of the groups, by falling score.
func (a *optimalityChecker) topByScore(groups []int, limit int) []int {
	type scored struct {
		group int
		score float64
	}
	ranking := make([]scored, len(groups))
	for i, g := range groups {
		ranking[i] = scored{g, a.score(g)}
	}
	slices.SortStableFunc(ranking, func(g, h scored) int { return cmp.Compare(h.score, g.score) })
	for i := range groups {
		groups[i] = ranking[i].group
	}
	return groups[:min(len(groups), limit)]
}

func (a *optimalityChecker) gauge(g int) float64 {
	return a.penalty.operator.Gauge(a.part(a.correlation, g))
}

// score is at most 1 for a group that stays zero.
func (a *optimalityChecker) score(g int) float64 { return a.gauge(g) / a.thresholds.current(g) }

// firstLambda returns the least λ at which no penalised group enters, and the group that would
// enter just below it. It changes the point's λ.
func (a *optimalityChecker) firstLambda() (lambda float64, first int) {
	a.extendSketch()
	a.thresholds.update()
	for g, weight := range a.penalty.weights {
		if weight == 0 {
			continue
		}
		if entry := a.thresholds.entryLambda(g, a.part(a.correlation, g), lambda); entry > lambda {
			lambda, first = entry, g
		}
	}
	return lambda, first
}

func (a *optimalityChecker) correlateAll(c []float64, groups []int, r []float64) {
	a.term.inChunks(len(groups), func(_, lo, hi int) {
		for _, g := range groups[lo:hi] {
			clear(a.part(c, g))
			a.correlate(a.part(c, g), g, r)
		}
	})
}

// candidates lists the zero groups whose score might be above least, if the residual is off by this much.
func (a *optimalityChecker) candidates(minScore, residualError float64) []int {
	var groups []int
	for g, norm := range a.term.groupNorms {
		if a.isZero(g) && a.thresholds.exceeded(g, a.gauge(g)+residualError*norm, minScore) {
			groups = append(groups, g)
		}
	}
	return groups
}

// screen returns the zero groups that the sketch cannot rule out, and computes their
// correlations. Once such reads have cost half a pass over A, it improves the sketch instead.
func (a *optimalityChecker) screen(residualError float64) []int {
	groups := a.candidates(1, residualError)
	for _, g := range groups {
		a.sketch.columnsRead += a.term.a.Size(g)
	}
	if a.sketch.columnsRead > a.term.a.Cols()/2 {
		groups = a.candidates(1, a.extendSketch())
		a.correlateAll(a.correlation, a.working, a.residual)
	}
	a.correlateAll(a.correlation, groups, a.residual)
	return groups
}

// extendSketch reads all of A into the sketch, estimates the correlation anew, and returns the error.
func (a *optimalityChecker) extendSketch() float64 {
	a.sketch.extend(a.residual, func(v []float64) []float64 {
		image := linalg.Vector(nil, a.term.a.Cols())
		a.centre(v)
		a.correlateAll(image, linalg.Indices(a.term.a.Groups()), v)
		return image
	})
	return a.sketch.estimate(a.correlation, a.residual)
}
