package external

import (
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"grouprecover/internal/method/solver"
	"grouprecover/internal/sharedtest"
)

// project writes files into a new folder, and returns the path of the first.
func project(t *testing.T, namesAndCodes ...string) string {
	t.Helper()
	dir := t.TempDir()
	for pair := range slices.Chunk(namesAndCodes, 2) {
		path := filepath.Join(dir, pair[0])
		if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
			t.Fatal(err)
		}
		rewrite(t, path, pair[1])
	}
	return filepath.Join(dir, namesAndCodes[0])
}

func rewrite(t *testing.T, path, code string) {
	t.Helper()
	if err := os.WriteFile(path, []byte(code), 0o700); err != nil {
		t.Fatal(err)
	}
}

// first returns the first entry of a solve's x.
func first(t *testing.T, s *ownSolver, k int, o solver.Options) float64 {
	t.Helper()
	got := s.Solve(t.Context(), withK(k), o)
	if got.Err != nil {
		t.Fatal(got.Err)
	}
	return got.X[0]
}

// long skips a test that starts many interpreters, or loads large modules, unless it is asked for.
func long(t *testing.T) {
	t.Helper()
	if !sharedtest.Long() {
		t.Skip("skipped: it needs GROUPRECOVER_TEST_LONG=1")
	}
}

func needModule(t *testing.T, module string) {
	t.Helper()
	long(t)
	need(t, ".py")
	if exec.Command(os.Getenv("GROUPRECOVER_PYTHON"), "-c", "import importlib.util as u; assert u.find_spec('"+module+"')").Run() != nil {
		t.Skip("skipped: needs Python's " + module)
	}
}

func TestOnlyGivenParametersArePassedAndIteratesComeBack(t *testing.T) {
	for name, code := range map[string]string{
		"mine.py": `from typing import TYPE_CHECKING
import sys
if TYPE_CHECKING: from numpy.typing import NDArray
def solve(A: NDArray if sys.version_info >= (3, 14) else None, b, groups, p=0.5, rule="a", n=1, callback=None, sigma=0.5):
    assert type(p) is float and type(n) is int
    for i in range(3): callback(0 * groups + i, "more")
    return 0 * groups + p + 10 * len(rule) + 100 * n, {"info": 1}
`,
		"mine.m": `function [x, info] = mine(A, b, groups, p = 0.5, rule, n = 1, callback, sigma = 0.5)
  if nargin < 5 || isempty(rule), rule = 'a'; end
  for i = 0:2, callback(0 * groups + i, 'more'); end
  x = 0 * groups + p + 10 * numel(rule) + 100 * n;
end`,
		"mine": `#!/bin/sh
echo @grouprecover warning sigma is overwritten
echo @grouprecover ready callback p= rule= n= sigma
answer() { perl -e "print pack('d<8', ($2) x 8)" >"$1"; }
while read -r request; do
  case $request in *callback) for i in 0 1 2; do answer "$2" $i; echo @grouprecover iterate; read -r _; done; esac
  case $request in "n=2 p=3 rule=long") answer "$2" 243 ;; n=2) answer "$2" 210.5 ;; *) answer "$2" 110.5; esac
  echo @grouprecover done 0 3
done`,
	} {
		t.Run(name, func(t *testing.T) {
			var warnings, keys []string
			m, s := open(t, write(t, name, code), Options{Warn: func(text string) { warnings = append(warnings, text) }})
			for _, p := range m.Params {
				keys = append(keys, p.Name)
			}
			if !slices.Equal(keys, []string{"p", "rule", "n"}) || m.FinalOnly || len(warnings) != 1 || !strings.Contains(warnings[0], "sigma") {
				t.Errorf("got %+v and the warnings %q", m, warnings)
			}
			for params, want := range map[solver.Params]float64{"": 110.5, "n=2": 210.5, "n=2;p=3;rule=long": 243} {
				if got := s.Solve(t.Context(), withK(0), solver.Options{Params: params}); got.Err != nil || got.X[0] != want || got.Iterations != 3 {
					t.Errorf("%s: got %+v, want %v", params, got, want)
				}
			}
			var iterates, clock []float64
			const pause = 100 * time.Millisecond
			start := time.Now()
			got := s.Solve(t.Context(), withK(0), solver.Options{ObserveAt: func(x []float64, seconds float64) {
				iterates, clock = append(iterates, x[7]), append(clock, seconds)
				time.Sleep(pause)
			}})
			if !slices.Equal(iterates, []float64{0, 1, 2}) || !slices.IsSorted(append(clock, got.Seconds)) || duration(got.Seconds) > time.Since(start)-3*pause {
				t.Errorf("got the iterates %v at %v, and %+v", iterates, clock, got)
			}
		})
	}
}

func TestGivenKeysServeKeywordsAndArgumentsWithNoDefault(t *testing.T) {
	_, s := open(t, write(t, "mine.py", "def solve(A, b, groups, lam, **more): return 0 * groups + lam + (more['fast'] is True)"),
		Options{Given: []string{"fast", "lam"}})
	if got := first(t, s, 0, solver.Options{Params: "fast=true;lam=0.25"}); got != 1.25 {
		t.Errorf("got %v", got)
	}
}

func TestADefaultByNarginStaysInForce(t *testing.T) {
	file := write(t, "mine.m", "function x = mine(A, b, groups, p, callback)\n if nargin < 4, p = 2; end\n x = 0 * groups + p;\nend")
	var warning string
	m, s := open(t, file, Options{Warn: func(text string) { warning = text }})
	if got := first(t, s, 0, solver.Options{}); got != 2 || !m.FinalOnly || !strings.Contains(warning, "callback cannot be passed without p") {
		t.Errorf("got %v from %+v, and the warning %q", got, m, warning)
	}
}

func TestLoadedFilesAreWatchedAndAnEditStopsTheRun(t *testing.T) {
	for _, c := range []struct{ files, want []string }{
		{[]string{"mine.py", `import json, os, numpy as np, aid
here = os.path.dirname(__file__)
def solve(A, b, groups):
    from private import late
    count = open(here + "/count").read()
    with open(here + "/count", "w") as file: file.write(count + "1")
    return 0 * groups + aid.one + late.two + np.loadtxt(here + "/weights.txt")
`, "aid.py", "one = 1", "private/late.py", "two = 2", "weights.txt", "4", "count", "", "unused.py", ""},
			[]string{"aid.py", "private/late.py", "weights.txt"}},
		{[]string{"mine.m", `function x = mine(A, b, groups) % not unused()
  printf('%s', ''); x = 0 * groups + aid() + load(fullfile(fileparts(mfilename('fullpath')), 'weights.txt'));
end`, "aid.m", "function y = aid()\n y = 1 + late();\nend", "private/late.m", "function y = late()\n y = 2;\nend", "weights.txt", "4", "unused.m", ""},
			[]string{"aid.m", "private/late.m", "weights.txt"}},
	} {
		t.Run(c.files[0], func(t *testing.T) {
			file := project(t, c.files...)
			m, s := open(t, file, Options{})
			rewrite(t, file, "an edit of the solver itself, which the run outlasts")
			if got := first(t, s, 0, solver.Options{}); got != 7 {
				t.Errorf("got %v", got)
			}
			loaded := m.Sources.Loaded()
			maps.DeleteFunc(loaded, func(_, hash string) bool { return hash == "" })
			if got := slices.Sorted(maps.Keys(loaded)); !slices.Equal(got, c.want) {
				t.Errorf("it watches %q", got)
			}
			rewrite(t, filepath.Join(filepath.Dir(file), "weights.txt"), "50")
			if got := s.Solve(t.Context(), withK(0), solver.Options{}); got.Status != solver.Aborted || !strings.Contains(got.Err.Error(), "weights.txt changed") {
				t.Errorf("after an edit: got %+v", got)
			}
		})
	}
}

func TestACopyRunsAsItsOriginalWould(t *testing.T) {
	const code = "function x = mine(A, b, groups)\n x = 0 * groups + aid() + load('data.txt');\nend"
	original := project(t, "mine.m", "edited since", "private/aid.m", "function y = aid()\n y = 1;\nend")
	t.Chdir(filepath.Dir(write(t, "data.txt", "2")))
	t.Setenv(originalsVariable, Environment(map[string]string{"mine": original})[originalsVariable])
	t.Chdir(t.TempDir())
	if _, s := open(t, write(t, "mine.m", code), Options{}); first(t, s, 0, solver.Options{}) != 3 {
		t.Error("it gave another x")
	}
	t.Setenv(originalsVariable, "mine="+filepath.Join(t.TempDir(), "absent", "mine"))
	_, s := open(t, write(t, "mine", "#!/bin/sh\necho @grouprecover ready; read -r _; echo @grouprecover failed"), Options{})
	if got := s.Solve(t.Context(), withK(0), solver.Options{}); got.Status != solver.Aborted {
		t.Errorf("out of its folder's reach: got %+v", got)
	}
}

func TestPoolsWorkUnderAnyFileName(t *testing.T) {
	const code = `import multiprocessing, os, aid
def part(i): return i + aid.one + os.path.exists(os.path.dirname(__file__) + "/aid.py")
def solve(A, b, groups):
    with multiprocessing.get_context(%q).Pool(1) as pool: return 0 * groups + sum(pool.map(part, [1, 2]))
`
	t.Setenv("PYTHONSAFEPATH", "1")
	t.Setenv("PYTHONPATH", filepath.Dir(write(t, "elsewhere.py", "one = 1")))
	for name, method := range map[string]string{"my-solver.py": `"spawn"`, "random.py": `"forkserver"`} {
		t.Run(name, func(t *testing.T) {
			_, s := open(t, project(t, name, strings.Replace(code, "%q", method, 1), "aid.py", "from elsewhere import one"), Options{Timeout: time.Minute})
			if got := first(t, s, 0, solver.Options{}); got != 7 {
				t.Errorf("got %v", got)
			}
		})
	}
}

func TestASolverMayBeAModuleOfAPackage(t *testing.T) {
	file := project(t, "top/sub/mine.py", "from .. import one\nimport here\ndef solve(A, b, groups): return 0 * groups + one + here.two",
		"top/__init__.py", "one = 1", "top/sub/__init__.py", "from .mine import solve")
	t.Chdir(filepath.Dir(write(t, "here.py", "two = 2")))
	if _, s := open(t, file, Options{}); first(t, s, 0, solver.Options{}) != 3 {
		t.Error("it gave another x")
	}
}

func TestJoblibWorks(t *testing.T) {
	needModule(t, "joblib")
	_, s := open(t, write(t, "mine.py", `from joblib import Parallel, delayed
def part(i): return i * i
def solve(A, b, groups): return Parallel(2)(delayed(part)(i + 3) for i in range(8))`), Options{Timeout: time.Minute})
	if got := first(t, s, 0, solver.Options{}); got != 9 {
		t.Errorf("got %v", got)
	}
}

func TestNumbaIsSeededAndSeesAnEditThatItsCacheMisses(t *testing.T) {
	needModule(t, "numba")
	const aid = "import numba\n@numba.njit\ndef level(): return "
	file := project(t, "mine.py", `import numba, numpy as np
from aid import level
@numba.njit(cache=True)
def draw(): return level() + np.random.rand()
def solve(A, b, groups): return 0 * groups + draw()`, "aid.py", aid+"1")
	asTheUser := func(check string) {
		cmd := exec.Command(os.Getenv("GROUPRECOVER_PYTHON"), "-c", "import mine; mine.draw(); assert "+check)
		cmd.Dir = filepath.Dir(file)
		if out, err := cmd.CombinedOutput(); err != nil {
			t.Errorf("%v: %s", err, out)
		}
	}
	asTheUser("mine.draw.stats.cache_misses")
	rewrite(t, filepath.Join(filepath.Dir(file), "aid.py"), aid+"20")
	_, s := open(t, file, Options{})
	if got := first(t, s, 0, solver.Options{}); got < 20 || got != first(t, s, 0, solver.Options{}) || !s.compiles {
		t.Errorf("got %v: it is stale, its draws differ, or it compiles unannounced", got)
	}
	asTheUser("mine.draw.stats.cache_hits")
}

func TestRandomNumbersRepeatInEverySolveAndProcess(t *testing.T) {
	long(t)
	for name, code := range map[string]string{
		"mine.py": `import random, numpy as np
class Kept: rng, old, plain = np.random.default_rng(), np.random.RandomState(), random.Random(3)
def solve(A, b, groups):
    fresh = np.random.default_rng().random(), np.random.default_rng().random()
    return [*fresh, Kept.rng.random(), Kept.old.randn(), Kept.plain.random(), random.random(), np.random.rand(), hash("a")]`,
		"mine.m": "function x = mine(A, b, groups)\n x = [rand, randn, rande, randg(2), randp(1e6), randi(1e9, 1, 3)];\nend",
	} {
		t.Run(name, func(t *testing.T) {
			_, s := open(t, write(t, name, code), Options{})
			want := s.Solve(t.Context(), withK(0), solver.Options{})
			for range 2 {
				if got := s.Solve(t.Context(), withK(0), solver.Options{}); got.Err != nil || !slices.Equal(got.X, want.X) || got.X[0] == got.X[1] || got.X[0] == got.X[2] {
					t.Errorf("got %+v after %+v", got, want)
				}
				_ = s.Close()
			}
		})
	}
}

func TestOctaveWaitsForNoKeyboard(t *testing.T) {
	_, s := open(t, write(t, "mine.m", "function x = mine(A, b, groups)\n pause; pause(0.01); kbhit(); x = 0 * groups + fgetl(stdin);\nend"), Options{Timeout: time.Minute})
	if got := first(t, s, 0, solver.Options{}); got != -1 {
		t.Errorf("got %v", got)
	}
}

func TestCompilingIsNotTheSolvesTime(t *testing.T) {
	const code = `#!/bin/sh
echo @grouprecover ready
seconds=7
while read -r _; do head -c 64 /dev/zero >"$2"; echo @grouprecover done $seconds; seconds=2; done`
	for _, c := range []struct {
		code    string
		options Options
		want    float64
	}{
		{code, Options{Timed: true}, 2},
		{code, Options{Timeout: time.Hour}, 7},
		{strings.Replace(code, "ready", "ready compiles", 1), Options{Timeout: time.Hour}, 2},
	} {
		_, s := open(t, write(t, "mine", c.code), c.options)
		if got := s.Solve(t.Context(), withK(0), solver.Options{}); got.Seconds != c.want {
			t.Errorf("%+v: got %+v", c.options, got)
		}
	}
}

func TestASignalFromOutsideIsNoFailure(t *testing.T) {
	long(t)
	// Each sends itself the signal k, as another process might: once, or if it is 9 every time.
	for name, code := range map[string]string{
		"mine.py": `import os, time
def solve(A, b, groups, k):
    try:
        if k == 9 or not os.path.exists(f"sent{k}"):
            open(f"sent{k}", "w").close(); os.kill(os.getpid(), k); time.sleep(60)
    except KeyboardInterrupt: return groups
    return 0 * groups + 5`,
		"mine.m": `function x = mine(A, b, groups, k)
  mark = sprintf('sent%d', k);
  if k == 9 || ~exist(mark, 'file'), fclose(fopen(mark, 'w')); kill(getpid(), k); for i = 1:6000, pause(0.01); end, end
  x = 0 * groups + 5;
end`,
	} {
		t.Run(name, func(t *testing.T) {
			need(t, "signals")
			t.Chdir(t.TempDir())
			_, s := open(t, write(t, name, code), Options{})
			for _, signal := range []int{2, 15} {
				if got := first(t, s, signal, solver.Options{}); got != 5 {
					t.Errorf("signal %d: got %v", signal, got)
				}
			}
			if got := s.Solve(t.Context(), withK(9), solver.Options{}); got.Status != solver.Failed || !strings.Contains(got.Err.Error(), "killed") {
				t.Errorf("a solver that is killed each time: got %+v", got)
			}
		})
	}
}

func TestATemporaryFolderThatFailsIsNoFailureOfTheSolver(t *testing.T) {
	_, s := open(t, write(t, "mine", "#!/bin/sh\necho @grouprecover ready; read -r _ && rm -r \"${1%/*}\"; echo @grouprecover done; read -r _"), Options{})
	for _, where := range []string{"the answer", "a new process"} {
		if got := s.Solve(t.Context(), withK(0), solver.Options{}); got.Status != solver.Aborted || !strings.Contains(got.Err.Error(), "TMPDIR") {
			t.Errorf("with no place for %s: got %+v", where, got)
		}
		t.Setenv("TMPDIR", filepath.Join(t.TempDir(), "absent"))
	}
}

func TestNorIsAFullDiskThatTheSolverMeets(t *testing.T) {
	_, s := open(t, project(t, "mine.py", "def solve(A, b, groups): raise OSError(28, 'No space left on device')"), Options{})
	if got := s.Solve(t.Context(), withK(0), solver.Options{}); got.Status != solver.Aborted {
		t.Errorf("with a full disk: got %+v", got)
	}
}
