package report

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"grouprecover/internal/experiment/record"
	"grouprecover/internal/experiment/settings"
	"grouprecover/internal/report/stats"
	"grouprecover/internal/report/summary"
	"grouprecover/internal/report/verdict"
)

// absent stands in a table for a number that the run does not have.
const absent = "no data"

// spelling names a method as the command line does, with what it is told.
func spelling(run *summary.Run, m settings.Method) string { return run.Spelling(run.Of(m).Entry) }

// typesetName is spelling for the page.
func typesetName(run *summary.Run, m settings.Method) string { return run.Name(run.Of(m).Entry) }

// shortList is summary.List for names that may be too many.
func shortList(names []string) string {
	const most = 6
	if len(names) > most {
		names = append(slices.Clip(names[:most-1]), fmt.Sprintf("%d more", len(names)-most+1))
	}
	return summary.List(names)
}

func percent(rate float64) string {
	if math.IsNaN(rate) {
		return absent
	}
	return strings.TrimSuffix(strconv.FormatFloat(100*rate, 'f', 1, 64), ".0") + "%"
}

// relError gives an error to three digits.
func relError(e float64) string {
	switch {
	case math.IsNaN(e):
		return absent
	case math.IsInf(e, 1):
		return "diverged"
	}
	return strconv.FormatFloat(e, 'g', 3, 64)
}

// medianError gives the median of a cell's errors, or why it is infinite.
func medianError(r row, errors record.Measure) string {
	median := r.Measure(errors).Value
	if math.IsInf(median, 1) && r.Failed() > r.Diverged() {
		return "failed"
	}
	return relError(median)
}

// duration gives a time to three digits.
func duration(seconds float64) string {
	switch {
	case math.IsNaN(seconds):
		return absent
	case seconds < 0.9995:
		return fmt.Sprintf("%.3g ms", 1000*seconds)
	case seconds < 100:
		return fmt.Sprintf("%.3g s", seconds)
	}
	return fmt.Sprintf("%.0f s", seconds)
}

// signed gives x with a sign, and with more decimals where it would otherwise look like zero.
func signed(x float64, decimals int) string {
	if x == 0 {
		return "0"
	}
	for decimals < 8 && math.Abs(x) < 0.5*math.Pow10(-decimals) {
		decimals++
	}
	return strings.Replace(fmt.Sprintf("%+.*f", decimals, x), "-", "−", 1)
}

// effect gives a difference with its interval, or with the reason why it has none.
func effect(measure verdict.Measure, c verdict.Comparison) string {
	spell := func(x float64) string {
		if measure == verdict.SuccessRate {
			return signed(100*x, 1)
		}
		return signed(x, 4)
	}
	switch obstacle := c.Obstacle(); {
	case math.IsNaN(c.Value):
		return obstacle
	case obstacle != "":
		return fmt.Sprintf("%s (%s)", spell(c.Value), obstacle)
	}
	return fmt.Sprintf("%s (%s to %s)", spell(c.Value), spell(c.Low), spell(c.High))
}

// points gives a difference of success rates in percentage points.
func points(d stats.Difference) string {
	return effect(verdict.SuccessRate, verdict.Comparison{Difference: d})
}

func tally(claim verdict.Claim) string {
	text := fmt.Sprintf("%d of %d hold", claim.Count(verdict.Holds), len(claim.Comparisons))
	if failed := claim.Count(verdict.Fails); failed > 0 {
		text += fmt.Sprintf(", %d fail", failed)
	}
	return text
}

// count gives "1 trial" or "2 trials".
func count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
