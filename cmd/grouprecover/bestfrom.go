package main

import (
	"slices"

	"grouprecover/internal/experiment/record"
	"grouprecover/internal/experiment/runfolder"
	"grouprecover/internal/experiment/settings"
	"grouprecover/internal/report/summary"
	"grouprecover/internal/usage"
)

// takeBest gives the request's methods the values that were best in the run that --best-from names.
func (a *app) takeBest(request *settings.Request) error {
	tuning, err := runfolder.Load(request.BestFrom)
	if err != nil {
		return usage.Errorf("%s: %w", settings.OptionBestFrom, err)
	}
	switch {
	case len(tuning.Records) == 0:
		return usage.Errorf("%s: %s holds no finished trials; run its experiment first", settings.OptionBestFrom, tuning.Dir)
	case tuning.Missing() > 0 || !tuning.Shard.IsWhole():
		a.warn("%s is not a whole, finished run, so its best values may yet change", tuning.Dir)
	}
	if tuning.Settings.Protocol != request.Protocol {
		a.warn("%s was tuned under %s %s, and this run is under %s", tuning.Dir, settings.OptionProtocol, tuning.Settings.Protocol, request.Protocol)
	}
	if sharesProblems(tuning, *request) {
		a.warn("%s was tuned on these same problems, which flatters the methods that it tuned; give another %s", tuning.Dir, settings.OptionSeed)
	}
	for _, name := range tuning.ChangedIn(*request) {
		a.warn("%s has changed since it was tuned in %s, so other values may now be best", name, tuning.Dir)
	}
	for _, line := range request.Freeze(tuning.Settings, summary.Best(tuning)) {
		a.say("%s", line)
	}
	return nil
}

// sharesProblems reports whether a run has solved a problem that shares its random numbers with one
// of the request's. Those depend only on the seed, the sizes, k and the trial.
func sharesProblems(run *runfolder.Run, request settings.Request) bool {
	sizes := func(p settings.Point) [4]int { return [4]int{p.K, p.M, p.GroupCount, p.GroupSize} }
	asked := map[[4]int]bool{}
	for _, cell := range request.Cells() {
		asked[sizes(cell)] = true
	}
	return run.Settings.Seed == request.Seed && slices.ContainsFunc(run.Records, func(row record.Record) bool { return asked[sizes(row.Point)] })
}
