package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"grouprecover/internal/experiment/runfolder"
	"grouprecover/internal/experiment/settings"
	"grouprecover/internal/report/summary"
)

func judgesErrors(run *summary.Run) bool {
	return run.Settings.Mode == settings.Sweep && run.Test.Criterion != settings.Support
}

// oracleMisses says when the test asks for more than least squares on the true support gave.
func oracleMisses(run *summary.Run) string {
	oracle := run.All().Where(func(e summary.Entry) bool { return run.IsBuiltIn(e, settings.Oracle) })
	misses, trials := oracle.Trials()-oracle.Successes(), oracle.Trials()
	var mostly []int
	for _, at := range oracle.By(append(run.ProblemAxes(), settings.DimK)...) {
		if at.Trials() > 0 && at.Rate().Value < 0.5 {
			mostly = append(mostly, at.K)
		}
	}
	if misses == 0 || !judgesErrors(run) {
		return ""
	}
	text := fmt.Sprintf("the oracle (least squares on the true support) itself fails %s in %d of %d trials", run.Test, misses, trials)
	if mostly != nil && run.HasOneK() {
		text += ", and where it does a low rate says little about a method: compare the errors"
	} else if mostly != nil {
		slices.Sort(mostly)
		text += fmt.Sprintf(", and in most at k = %s, where a low rate says little about a method: compare the errors", settings.FormatCounts(slices.Compact(mostly)))
	}
	return text
}

// noiseFloor foresees the same for a run without the oracle, and names the least noise at which it holds.
func noiseFloor(run *summary.Run, source *runfolder.Run) string {
	if !judgesErrors(run) || run.HasBuiltIn(settings.Oracle) {
		return ""
	}
	s, points := source.Settings, source.Requests.Points()
	slices.SortStableFunc(points, func(p, q settings.Point) int { return cmp.Or(cmp.Compare(p.Sigma, q.Sigma), cmp.Compare(q.SNR, p.SNR)) })
	for _, point := range points {
		for _, k := range s.KAt(point) {
			floor := oracleError(s, point, k)
			if floor < run.Test.ErrorLimit() {
				continue
			}
			where := fmt.Sprintf("σ = %g", point.Sigma)
			if len(s.SNR) > 0 {
				where = fmt.Sprintf("an SNR of %g dB and k = %d", point.SNR, k)
			}
			return fmt.Sprintf("at %s even the oracle (least squares on the true support) leaves a relative error of about %.2g or more, "+
				"and so mostly fails %s; add the method oracle to measure this", where, floor, run.Test)
		}
	}
	return ""
}

// oracleError is about the least median of the oracle's relative error, or 0 if that is unknown.
//
// Least squares keeps the noise along s of m dimensions, where s counts the non-zero entries. Under
// an SNR that gives 10^(−SNR/20)·√(s/m), at any scale of A and x; the median of χ²_s is about s − ⅔.
// Under σ the scales matter: it is σ for N(0, 1) entries and columns no longer than 1, which only
// a generated or normalised matrix is known to have.
func oracleError(s settings.Request, p settings.Point, k int) float64 {
	switch entries := float64(k); {
	case !s.Problem.IsZero(): // its signals may have any shape
	case strings.HasPrefix(string(p.Noise), "outliers"): // most trials may have none
	case len(s.SNR) > 0:
		if len(s.SignalFiles) == 0 {
			entries *= max(1, math.Round(p.Intra*float64(p.GroupSize)))
		}
		return math.Pow(10, -p.SNR/20) * math.Sqrt(min(1, (entries-2.0/3)/float64(p.M)))
	case p.Signal == "gaussian" && (s.Matrix.IsZero() || s.Normalize):
		return p.Sigma
	}
	return 0
}
