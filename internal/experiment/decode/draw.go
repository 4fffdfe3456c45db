package decode

import (
	"context"
	"fmt"

	"grouprecover/internal/experiment/settings"
	"grouprecover/internal/method/external"
	"grouprecover/internal/synth"
)

// draw has the user's function draw the problem, in a process that no solver shares.
func (w *Worker) draw(ctx context.Context, g *external.Generator, spec synth.Spec, problem settings.Problem) error {
	if w.generator != g {
		w.closeDrawer()
		w.generator, w.drawer = g, g.NewDrawer()
	}
	arrays, err := w.drawer.Draw(ctx, external.Draw{
		K: spec.K, M: spec.M, GroupCount: spec.GroupCount, GroupSize: spec.GroupSize, Intra: spec.Intra,
		Seed: spec.DrawSeed(), Params: problem.Arguments, MostEntries: synth.MaxEntries, MostValues: synth.MaxValues,
	})
	if err == nil {
		err = w.problem.Adopt(spec, arrays)
	}
	if err != nil {
		return err
	}
	// The run's rows will show these numbers.
	if drawn := w.problem.Spec(); spec.M != 0 && drawn.M != spec.M {
		return fmt.Errorf("m is %d, but A has %d rows; rename the argument if it means something else", spec.M, drawn.M)
	} else if spec.GroupCount != 0 && drawn.GroupCount != spec.GroupCount {
		return fmt.Errorf("group_count is %d, but there are %d groups; rename the argument if it means something else", spec.GroupCount, drawn.GroupCount)
	}
	return nil
}

func (w *Worker) closeDrawer() {
	if w.drawer != nil {
		_ = w.drawer.Close() // every problem is already in
		w.generator, w.drawer = nil, nil
	}
}
