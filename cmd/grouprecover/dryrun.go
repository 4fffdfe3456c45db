package main

import (
	"context"
	"fmt"
	"math"
	"time"

	"grouprecover/internal/experiment"
	"grouprecover/internal/experiment/runfolder"
	"grouprecover/internal/machine"
	"grouprecover/internal/output/table"
)

func (a *app) printEstimate(ctx context.Context, plan runfolder.Plan, workers int) error {
	budget, err := experiment.NewBudget(workers, machine.Memory(), plan)
	if err != nil { // the run may be meant for a larger machine
		a.warn("the run cannot start here: %v", err)
		budget, _ = experiment.NewBudget(workers, math.Inf(1), plan) // which fits
	}
	run, err := plan.Peek()
	if err != nil {
		return err
	}
	estimate, err := experiment.NewEstimate(ctx, run, budget.Workers)
	if err != nil {
		return err
	}
	request, size := plan.Request, plan.Work().Size()
	problems, solves, scope := table.Int(size.Problems), table.Int(size.Solves), ""
	if !size.IsExact {
		problems, solves, scope = table.Cell{}, table.Cell{}, " That is for the search's next round; how many follow depends on their outcomes."
		estimate.AtLeast = true
	}
	t := table.New("points", "k_values", "trials", "methods", "problems", "solves", "solves_left", "workers", "memory_mb", "estimated_seconds")
	t.Add(table.Int(len(request.Points())*max(1, len(request.Lambda))), table.Int(max(1, len(request.K))), table.Int(request.Trials), table.Int(len(request.Methods)),
		problems, solves, table.Int(estimate.Solves),
		table.Int(budget.Workers), table.Int(int(math.Ceil(budget.Bytes/1e6))), table.Int(int(math.Ceil(estimate.Seconds))))
	about, source := "about", "from a sample timed on this machine"
	if estimate.AtLeast {
		about = "at least"
	}
	if estimate.Scaled {
		source = "scaled up from smaller problems timed on this machine"
	}
	duration := time.Duration(min(math.Ceil(estimate.Seconds), 1e9)) * time.Second
	return a.print(t, fmt.Sprintf("Dry run; nothing was written. Estimated time: %s %s, %s.%s Memory: about %s.",
		about, duration, source, scope, machine.FormatBytes(budget.Bytes)))
}
