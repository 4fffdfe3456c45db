package verdict

import (
	"fmt"
	"slices"

	"grouprecover/internal/experiment/settings"
	"grouprecover/internal/output/markup"
	"grouprecover/internal/report/summary"
)

// Evidence is the runs that the claims are about.
type Evidence struct {
	Inter, Intra, IntraNoisy *summary.Run // sweeps
	Convergence              *summary.Run // of inter
}

const (
	earlyIteration = 20 // what C1 takes for "at first"
	denseBeyond    = 21 // the paper's own figure in C2
)

// equalQ pairs each of the paper's ℓ1,q methods with the ℓ2,q method of the same q.
var equalQ = []struct{ l1, l2 settings.Method }{{"1:2/3", "2:2/3"}, {"1:1/2", "2:1/2"}}

// Judge returns the claims in the paper's order.
func Judge(e Evidence) []Claim {
	return []Claim{e.fasterAtFirst(), e.halfLeads(), e.l1Wins(), e.twoThirdsIsBest(), e.intraHelps()}
}

func (e Evidence) fasterAtFirst() Claim {
	claim := Claim{
		ID: "C1", Statement: markup.Parse("ℓ_{1,q} converges faster than ℓ_{2,q} at first."), Measure: ErrorSaved,
		Test: fmt.Sprintf("With full groups, the mean relative error after %d iterations, at equal q and each k.", earlyIteration),
	}
	for _, pair := range equalQ {
		for _, k := range e.Convergence.Settings.K {
			saved := summary.ErrorDifference(e.Convergence.Of(pair.l2), e.Convergence.Of(pair.l1), k, earlyIteration)
			claim.Comparisons = append(claim.Comparisons, Comparison{Favourite: pair.l1, Rival: pair.l2, Setting: settings.RunInter, Range: fmt.Sprintf("k = %d", k), Difference: saved})
		}
	}
	return claim
}

func (e Evidence) halfLeads() Claim {
	claim := Claim{
		ID: "C2", Statement: fmt.Sprintf(markup.Parse("ℓ_{1,1/2} and ℓ_{2,1/2} lead beyond k = %d."), denseBeyond), Measure: SuccessRate,
		Test: fmt.Sprintf("With full groups, the success rate over k > %d of each of the two against each other method.", denseBeyond),
	}
	leaders := []settings.Method{"1:1/2", "2:1/2"}
	for _, leader := range leaders {
		for _, rival := range others(leaders...) {
			claim.compare(e.Inter.Of(leader), e.Inter.Of(rival), denseBeyond+1, Comparison{Setting: settings.RunInter, Range: fmt.Sprintf("k > %d", denseBeyond)})
		}
	}
	return claim
}

func (e Evidence) l1Wins() Claim {
	claim := Claim{
		ID: "C3a", Statement: markup.Parse("With intra-group sparsity ℓ_{1,q} beats ℓ_{2,q}."), Measure: SuccessRate,
		Test: "With half-empty groups, at both levels of noise, the success rate over all k, at equal q.",
	}
	for _, pair := range equalQ {
		e.compareInIntra(&claim, pair.l1, pair.l2)
	}
	return claim
}

func (e Evidence) twoThirdsIsBest() Claim {
	claim := Claim{
		ID: "C3b", Statement: markup.Parse("With intra-group sparsity ℓ_{1,2/3} is best overall."), Measure: SuccessRate,
		Test: "With half-empty groups, at both levels of noise, the success rate over all k, against each other method.",
	}
	for _, rival := range others("1:2/3") {
		e.compareInIntra(&claim, "1:2/3", rival)
	}
	return claim
}

func (e Evidence) intraHelps() Claim {
	claim := Claim{
		ID: "C4", Statement: markup.Parse("Intra-group sparsity helps ℓ_{1,q} greatly."), Measure: SuccessRate,
		Test: "The success rate with half-empty groups against full ones, over all k that both have, for each q. Only the direction is tested; the effect says how great it is.",
	}
	for _, pair := range equalQ {
		claim.compare(e.Intra.Of(pair.l1), e.Inter.Of(pair.l1), 0, Comparison{Setting: settings.RunIntra, RivalSetting: settings.RunInter})
	}
	return claim
}

func (e Evidence) compareInIntra(claim *Claim, favourite, rival settings.Method) {
	claim.compare(e.Intra.Of(favourite), e.Intra.Of(rival), 0, Comparison{Setting: settings.RunIntra})
	claim.compare(e.IntraNoisy.Of(favourite), e.IntraNoisy.Of(rival), 0, Comparison{Setting: settings.RunIntraNoisy})
}

// compare adds the difference of two success rates from some k on. scope says where they were measured.
func (c *Claim) compare(favourite, rival summary.Subset, fromK int, scope Comparison) {
	// Every k of the design counts, finished or not, so that a run cut short cannot tilt the mean.
	ks := slices.DeleteFunc(slices.Clone(favourite.Run.Settings.K), func(k int) bool {
		return k < fromK || !slices.Contains(rival.Run.Settings.K, k)
	})
	scope.Favourite, scope.Rival, scope.Difference = favourite.Method, rival.Method, summary.RateDifference(favourite, rival, ks)
	if why := hindrance(favourite, rival, ks); why != "" && scope.Outcome() == Inconclusive {
		c.Hindrances = summary.Add(c.Hindrances, "in "+scope.Setting+", where "+why)
	}
	c.Comparisons = append(c.Comparisons, scope)
}

// hindrance says why two methods' success rates at some k cannot differ: the oracle mostly fails at
// each k, or neither method ever succeeds. It is empty otherwise.
func hindrance(favourite, rival summary.Subset, ks []int) string {
	oracle, both := favourite.Run.Of(settings.Oracle).AtK(ks...), favourite.Plus(rival).AtK(ks...)
	switch {
	case oracle.Trials() > 0 && !slices.ContainsFunc(oracle.By(settings.DimK), func(at summary.Subset) bool { return at.Rate().Value >= 0.5 }):
		return fmt.Sprintf("even the oracle fails %s in %d of %d trials", favourite.Run.Test, oracle.Trials()-oracle.Successes(), oracle.Trials())
	case both.Rate().Value == 0:
		return "neither method of a comparison ever reaches " + favourite.Run.Test.String()
	}
	return ""
}

// others returns the rest of the paper's methods. The reference methods are no rivals.
func others(methods ...settings.Method) []settings.Method {
	return slices.DeleteFunc(settings.PaperMethods(), func(m settings.Method) bool { return slices.Contains(methods, m) })
}
