package experiment

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"grouprecover/internal/experiment/record"
	"grouprecover/internal/experiment/runfolder"
	"grouprecover/internal/experiment/settings"
	"grouprecover/internal/method"
	"grouprecover/internal/method/external"
	"grouprecover/internal/report/stats"
	"grouprecover/internal/sharedtest"
)

// drawnPlan plans a sweep on the problems of a file.
func drawnPlan(t *testing.T, file, flags string) runfolder.Plan {
	t.Helper()
	if filepath.Ext(file) == ".py" {
		t.Setenv("GROUPRECOVER_PYTHON", sharedtest.Python(t))
	} else if _, err := exec.LookPath("octave"); err != nil && os.Getenv("CI") == "" {
		t.Skip("skipped: needs Octave")
	}
	src := sourceOf(flags)
	src.Flags["problem"], src.OpenProblem = file, func(path string, given []string) (*external.Generator, error) {
		return external.OpenGenerator(t.Context(), path, external.Options{Given: given})
	}
	request, _, err := src.Resolve(settings.Sweep)
	if err != nil {
		t.Fatal(err)
	}
	if warnings, err := TryGenerator(t.Context(), &request); err != nil || len(warnings) > 0 {
		t.Fatal(warnings, err)
	}
	return runfolder.Plan{Request: request}
}

func writeCode(t *testing.T, name, code string) string {
	t.Helper()
	file := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(file, []byte(code), 0o600); err != nil {
		t.Fatal(err)
	}
	return file
}

// rates returns the success of each method at each value of a dimension.
func rates(records []record.Record, along settings.Dimension) map[string]stats.Estimate {
	successes, trials, estimates := map[string]int{}, map[string]int{}, map[string]stats.Estimate{}
	for _, r := range records {
		name := fmt.Sprint(r.Method, " at ", along.Of(r.Key))
		if trials[name]++; r.RelError < 0.05 {
			successes[name]++
		}
		estimates[name] = stats.Wilson(successes[name], trials[name])
	}
	return estimates
}

func TestTheBuiltInDistributionGivesTheBuiltInRates(t *testing.T) {
	const flags = "m=24 group-count=16 group-size=3 k=2-4 sigma=0.01 trials=200 method=omp,htp"
	want := rates(run(t, planOf(t, settings.Sweep, flags), 2), settings.DimK)
	if middle := want["htp at 4"]; middle.Low < 0.1 || middle.High > 0.9 {
		t.Fatalf("the rates %v would tell little", want)
	}
	for name, code := range map[string]string{
		"mine.py": `import numpy as np
def problem(rng, k, m, group_count, group_size):
    A = rng.standard_normal((m, group_count * group_size))
    groups = rng.permutation(A.shape[1]) // group_size
    return A / np.linalg.norm(A, axis=0), rng.standard_normal(A.shape[1]) * (groups < k), groups`,
		"mine.m": `function [A, x, groups] = mine(k, m, group_count, group_size)
  A = randn(m, group_count * group_size);
  A ./= sqrt(sumsq(A));
  groups = ceil(randperm(columns(A))' / group_size);
  x = randn(size(groups)) .* (groups <= k);
end`,
	} {
		t.Run(name, func(t *testing.T) {
			got := rates(run(t, drawnPlan(t, writeCode(t, name, code), flags), 2), settings.DimK)
			for cell, ours := range want {
				if theirs := got[cell]; theirs.Low > ours.High || theirs.High < ours.Low {
					t.Errorf("%s: got %v, and built in %v", cell, theirs, ours)
				}
			}
		})
	}
}

func TestTheExampleProblemsGrowHarderWithTheirArguments(t *testing.T) {
	for _, c := range []struct{ file, flags, key, easy, hard string }{
		{"oversampled_dct.py", "m=64 k=8", "F", "2", "20"},
		{"unequal_blocks.m", "m=64 k=8 group-count=40", "largest", "2", "12"},
	} {
		t.Run(c.file, func(t *testing.T) {
			flags := fmt.Sprintf("%s trials=20 method=omp param=problem.%s=%s,%s", c.flags, c.key, c.easy, c.hard)
			got := rates(run(t, drawnPlan(t, filepath.Join(sharedtest.Root(t), "examples", c.file), flags), 1), settings.Argument(c.key))
			if len(got) != 2 || got["omp at "+c.easy].Low <= got["omp at "+c.hard].High {
				t.Errorf("got %v", got)
			}
		})
	}
}

func TestEveryMethodSolvesEachKindOfDrawnProblemOnAnyWorkersAndShards(t *testing.T) {
	file := writeCode(t, "mine.m", `function [A, x, groups] = mine(k, kind = 'real')
  [m, n, vectors] = deal(40, 50 + randi(10), 1 + strcmp(kind, 'several'));
  A = (randn(m, n) + 1i * strcmp(kind, 'complex') * randn(m, n));
  if any(strcmp(kind, {'sparse', 'full'}))
    [m, n] = deal(256, 4100);
    A = sparse(randi(m, 20, n), repmat(1:n, 20, 1), randn(20, n), m, n);
  end
  A *= diag(1 ./ sqrt(full(sumsq(A))));
  if strcmp(kind, 'full'), A = full(A); end
  groups = [1, 1, randi([2, round(n / 3)], 1, n - 2)]';
  x = (2 + rand(n, vectors)) .* (groups == 1);
end`)
	kinds := "real,complex,several"
	if sharedtest.Long() {
		kinds += ",sparse,full"
	}
	plan := drawnPlan(t, file, "k=1 trials=2 protocol=neutral iterations=200 param=problem.kind="+kinds+" method=1:1/2,ungrouped:omp,"+strings.Join(method.Names(), ","))
	want := run(t, plan, 1)
	for _, r := range want {
		if r.Arguments == "kind=full" || r.Arguments == "kind=sparse" { // AMP is not made for such a matrix, in either form
			r.Arguments = "kind=full"
			if i, _ := record.Find(want, r.Key); r.Failed || r.RelError < 0.05 != (want[i].RelError < 0.05) {
				t.Errorf("%s has the error %v with a sparse A, and %v with its dense form", r.Method, r.RelError, want[i].RelError)
			}
		} else if !(r.RelError < 0.05) {
			t.Errorf("%s with %s has the error %v", r.Method, r.Arguments, r.RelError)
		}
	}
	var got []record.Record
	for index := range 2 {
		plan.Shard = settings.Shard{Index: index, Count: 2}
		got = append(got, run(t, plan, 2)...)
	}
	if record.Sort(got); !reflect.DeepEqual(got, want) {
		t.Error("two shards on two workers differ from one run on one")
	}
}
