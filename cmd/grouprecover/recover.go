package main

import (
	"context"
	"fmt"

	"grouprecover/internal/fit/regress"
	"grouprecover/internal/fit/selection"
	"grouprecover/internal/input/dataset"
	"grouprecover/internal/linalg"
	"grouprecover/internal/method/auto"
	"grouprecover/internal/method/posterior"
	"grouprecover/internal/method/solver"
	"grouprecover/internal/prox"
	"grouprecover/internal/usage"
)

// mostCopied is the most entries of a sparse matrix that the tuned search may make dense.
const mostCopied = 1 << 25

// recoverer returns how solve recovers with no λ: by auto, or by the tuned search if penalty is not nil.
func recoverer(penalty prox.Penalty) (selection.Recoverer, error) {
	if penalty == nil {
		return func(ctx context.Context, p regress.Reduced) (selection.Recovered, error) {
			return recovered(new(auto.Solver).Recover(ctx, p.A, p.B, setupOf(p), nil)), nil
		}, nil
	}
	if _, err := auto.Tuned(penalty); err != nil {
		return nil, needsLambda("--penalty " + penalty.String())
	}
	return func(ctx context.Context, p regress.Reduced) (selection.Recovered, error) {
		base, _ := linalg.Base(p.A)
		if _, dense := base.(*linalg.Dense); !dense && float64(base.Rows())*float64(base.Cols()) > mostCopied {
			return selection.Recovered{}, usage.Errorf("the tuned search with %v would make this sparse matrix dense, past its limit of %d entries; name no penalty, or give a λ", penalty, mostCopied)
		}
		return recovered(new(auto.Solver).RecoverWith(ctx, penalty.(prox.Power), p.A, p.B, setupOf(p))), nil
	}, nil
}

func setupOf(p regress.Reduced) posterior.Setup {
	return posterior.Setup{UnpenalisedRank: p.UnpenalisedRank, NonNegative: p.NonNegative, Lengths: p.Lengths, RowFactors: p.RowFactors}
}

// reasons words each cause of error, as a clause that follows "because", and what to do about it.
var reasons = map[auto.Reason]struct{ cause, advice string }{
	auto.Noise: {
		"there is much noise in the response",
		"add rows, or average repeated measurements",
	},
	auto.CorrelatedNoise: {
		"the noise is correlated from row to row",
		"it was taken for a first-order autoregression; if you know its covariance, whiten the matrix and the response",
	},
	auto.UnequalRows: {
		"the rows are in different units, and so is their noise",
		fmt.Sprintf("each was divided by its length; if you know the noise in each row, pass 1/variance as %v", dataset.RowWeightsOption),
	},
	auto.Coherent: {
		"the columns are coherent, so that very different x give nearly the same response",
		"merge similar columns or use a coarser grid, or add rows that tell them apart",
	},
	auto.Dependent: {
		"some columns are combinations of others, so that very different x give the same response",
		"x shares the response out among them; drop or merge such columns, or add rows that tell them apart",
	},
	auto.Peaks: {
		"a smooth x explains the response better than a sparse one, and the matrix hides its detail",
		"use columns in which x is sparse, or a method for smooth x such as ridge regression",
	},
	auto.Unstable: {
		"x changes greatly when a tenth of the rows are left out, so very different x fit about as well",
		"add rows, or use columns in which x is sparser",
	},
	auto.TooFewRows: {
		"there are too few rows for so many non-zeros, or to tell them from noise",
		"add rows",
	},
}

// assumptions names each way in which a model departs from a sparse x and white noise.
func assumptions(m posterior.Model) (list []selection.Assumption) {
	add := func(holds bool, name, meaning string) {
		if holds {
			list = append(list, selection.Assumption{Name: name, Meaning: meaning})
		}
	}
	add(m.RowLengths != nil, "unequal-noise", "the noise in a row grows as the row's length")
	add(m.NoiseCorrelation != 0, "correlated-noise", fmt.Sprintf("the noise in neighbouring rows has a correlation of %.3g", m.NoiseCorrelation))
	add(m.CommonScale && !m.HasBasis(), "common-scale", "the non-zeros of x are of one size, however long their columns")
	add(m.EntryCorrelation != 0, "correlated-entries", fmt.Sprintf("neighbouring entries of a group have a correlation of %.3g", m.EntryCorrelation))
	add(m.PeakWidth > 0, "peaks", fmt.Sprintf("x is a sum of Gaussian peaks whose standard deviation, in entries, is %.2g", m.PeakWidth))
	return list
}

// recovered words what a result assumes, and the warnings about it.
func recovered(found auto.Result) selection.Recovered {
	r := selection.Recovered{Result: found.Result, EstimatedError: found.EstimatedError, Assumptions: assumptions(found.Model)}
	warn := func(format string, args ...any) { r.Warnings = append(r.Warnings, fmt.Sprintf(format, args...)) }
	reason, hasReason := reasons[found.Reason]
	switch {
	case found.Status != solver.Converged:
		warn("found no sparse x that can be trusted, because %s; this is only the best guess;\n%s;\nfor a regression, %s", reason.cause, reason.advice, selection.Advice)
	case hasReason && found.EstimatedError <= auto.LargeError:
		warn("%s;\n%s", reason.cause, reason.advice)
	case hasReason:
		warn("x explains the response, but its estimated error is %.2g%%, because %s;\n%s", 100*found.EstimatedError, reason.cause, reason.advice)
	}
	if found.Model.PeakWidth > 0 {
		warn("this answer and its estimated error assume that %s;\nthe answer for a sparse x and white noise differs from it by %.3g%% of its length;\n"+
			"if x should be sparse, check that the matrix is exact, or pass --penalty 2:1/2", r.Assumptions[len(r.Assumptions)-1].Meaning, 100*found.PlainDistance)
	}
	return r
}
