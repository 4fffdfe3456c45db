package experiment

import (
	"cmp"
	"context"
	"slices"

	"grouprecover/internal/experiment/decode"
	"grouprecover/internal/experiment/runfolder"
	"grouprecover/internal/experiment/settings"
	"grouprecover/internal/machine"
	"grouprecover/internal/synth"
	"grouprecover/internal/usage"
)

// maxTrialSolves is the most solves of one trial, each of which keeps its solution and gets a panel.
const maxTrialSolves = 48

// TrialKeys lists the solves of one problem by method, and then by λ. It refuses those that would
// not fit in memory bytes.
func TrialKeys(request settings.Request, problem settings.Problem, memory float64) (keys []settings.Key, err error) {
	if count := request.VariantCount(); count > maxTrialSolves {
		return nil, usage.Errorf("trial shows at most %d solves, and these settings give %.0f; shorten a list of methods or of their values", maxTrialSolves, count)
	}
	for _, name := range request.Methods {
		for _, variant := range slices.SortedStableFunc(slices.Values(request.VariantsOf(name)), func(a, b settings.Variant) int { return cmp.Compare(a.Lambda, b.Lambda) }) {
			keys = append(keys, settings.Key{Problem: problem, Variant: variant})
		}
	}

	request.Trials = 1
	budget, err := NewBudget(1, memory, runfolder.Plan{Request: request})
	if err != nil {
		return nil, err
	}
	const copies = 3 // of each solution: as it came, in the order of the file, and as a picture
	shape := settings.ProblemSize(request.Lookup(request.Methods[0]), request.LargestSpecs()[0])
	if need := budget.Bytes + copies*8*float64(len(keys))*shape.Values(); need > memory {
		return nil, usage.Errorf("the solutions need about %s of memory, and this machine has %s; give fewer methods", machine.FormatBytes(need), machine.FormatBytes(memory))
	}
	return keys, nil
}

// Trial does solves of one problem just as a sweep does, and keeps their solutions. The solves
// are in the order of the keys, and one of infinite error has no solution.
func Trial(ctx context.Context, request settings.Request, keys []settings.Key, progress func()) (*synth.Problem, []decode.Solve, error) {
	var worker decode.Worker
	defer worker.Close()
	problem, err := worker.Load(ctx, request, request.Spec(keys[0].Problem), keys[0].Problem)
	if err != nil {
		return nil, nil, err
	}
	solves := make([]decode.Solve, len(keys))
	err = worker.Run(ctx, request, keys, func(solve decode.Solve) error {
		solve.Result.X = slices.Clone(solve.Result.X)
		if solve.Failed || solve.Diverged() {
			solve.Result.X = nil
		}
		solves[slices.Index(keys, solve.Key)] = solve
		progress()
		return nil
	})
	return problem, solves, err
}
