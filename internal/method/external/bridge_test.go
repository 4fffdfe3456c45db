package external

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"grouprecover/internal/method/solver"
)

func TestAValueIsANumberUnlessItsDefaultIsAString(t *testing.T) {
	for name, code := range map[string]string{
		"mine.py": `def solve(A, b, groups, p=1, tag="a", step=None, word=None):
    return 0 * groups + p + step + 10 * (tag == "1.10") + 100 * (word == "1.2.3")`,
		"mine.m": `function x = mine(A, b, groups, p, tag = "a", step = 'auto', word)
  if strcmp(step, 'auto'), step = 0; end
  x = 0 * groups + p + step + 10 * strcmp(tag, '1.10') + 100 * strcmp(word, '1.2.3');
end`,
	} {
		t.Run(name, func(t *testing.T) {
			m, s := open(t, write(t, name, code), Options{})
			var params solver.Params
			for key, typed := range map[string]string{"p": "1/2", "tag": "1.10", "step": "1/4", "word": "1.2.3"} {
				p, _ := m.Param(key)
				value, _ := p.Parse(typed)
				params = params.With(key, value)
			}
			if got := first(t, s, 0, solver.Options{Params: params}); got != 110.75 {
				t.Errorf("%s gives %v", params, got)
			}
		})
	}
}

func TestAWordForANumberIsWarnedOfInOctave(t *testing.T) {
	var warnings []string
	_, s := open(t, write(t, "mine.m", "function x = mine(A, b, x, p = 0.5)\n strcmp(p, 'auto');\nend"),
		Options{Warn: func(text string) { warnings = append(warnings, text) }})
	for _, params := range []solver.Params{"p=auto", "p=1", "p=pi/2"} {
		first(t, s, 0, solver.Options{Params: params})
	}
	if len(warnings) != 1 || !strings.Contains(warnings[0], "p = pi/2 arrives as text") {
		t.Errorf("got %q", warnings)
	}
}

func TestAnOctaveDefaultMayBeAnyExpression(t *testing.T) {
	m, s := open(t, write(t, "mine.m", `function x = mine(A, b, groups, tol = sqrt(eps), w = [1, 2]', ... it's (a comment
    s = ',)''%', d = "\"(...", f = @(u, v) u == v, c = {1, '}'}, k = 0) % k = 5, 'z'
  x = 0 * groups + k + 10 * w(2) + 100 * numel([s, d]) * f(1, 1) * (tol < 1);
end`), Options{})
	var keys []string
	for _, p := range m.Params {
		keys = append(keys, p.Name)
	}
	if got := first(t, s, 3, solver.Options{}); got != 923 || !slices.Equal(keys, []string{"tol", "w", "s", "d", "f", "c"}) {
		t.Errorf("got %v, with the parameters %q", got, keys)
	}
}

func TestALoopThatWaitsOnCallbackIsWarnedOfOnce(t *testing.T) {
	for _, c := range []struct {
		name, code           string
		iterations, warnings int
	}{
		{"waits.py", "def solve(A, b, groups, callback):\n    while callback(groups): pass\n    return groups", 1, 1},
		{"breaks.py", `def solve(A, b, groups, callback, k):
    for _ in range(k):
        if callback is not None and callback(groups): break
    return groups`, 1, 0},
		{"waits.m", "function x = waits(A, b, x, callback)\n while callback(x), end\nend", 1, 1},
		{"breaks.m", "function x = breaks(A, b, x, callback)\n for i = 1:3, if callback(x), break; end, end\nend", 3, 0},
	} {
		t.Run(c.name, func(t *testing.T) {
			var warnings []string
			_, s := open(t, write(t, c.name, c.code), Options{Warn: func(text string) { warnings = append(warnings, text) }})
			s.Solve(t.Context(), withK(1), solver.Options{})
			if got := s.Solve(t.Context(), withK(1), solver.Options{}); got.Iterations != c.iterations || len(warnings) != c.warnings {
				t.Errorf("got %+v and the warnings %q", got, warnings)
			}
		})
	}
}

func TestTheClockWaitsForALazyArray(t *testing.T) {
	_, s := open(t, write(t, "mine.py", `import time, numpy as np
class Lazy:
    def __array__(self, *_, **__): time.sleep(0.05); return np.zeros(8)
def solve(A, b, groups, callback): callback(Lazy()); return Lazy(), "info"`), Options{})
	var shown float64
	if got := s.Solve(t.Context(), withK(0), solver.Options{ObserveAt: func(_ []float64, seconds float64) { shown = seconds }}); shown < 0.05 || got.Seconds < 0.1 {
		t.Errorf("the iterate came at %v s, and then %+v", shown, got)
	}
}

func TestEachSizeIsCompiledOffTheClock(t *testing.T) {
	_, s := open(t, write(t, "mine", `#!/bin/sh
echo @grouprecover ready compiles k
while read -r _; do for seconds in 7 2; do head -c 64 /dev/zero >"$2"; echo @grouprecover done $seconds; [ $seconds = 2 ] || read -r _; done; done`),
		Options{Timed: true})
	for k := range 2 {
		if got := s.Solve(t.Context(), withK(k), solver.Options{}); got.Seconds != 2 {
			t.Errorf("k = %d: got %+v", k, got)
		}
	}
}

func TestCallbackServesSeveralThreads(t *testing.T) {
	_, s := open(t, write(t, "mine.py", `from concurrent.futures import ThreadPoolExecutor
def solve(A, b, groups, callback):
    with ThreadPoolExecutor(4) as pool: list(pool.map(callback, [0 * groups + i for i in range(100)]))
    return groups`), Options{})
	sum := 0.0
	if got := s.Solve(t.Context(), withK(0), solver.Options{ObserveAt: func(x []float64, _ float64) { sum += x[0] }}); got.Iterations != 100 || sum != 4950 {
		t.Errorf("got %+v, and iterates that sum to %v", got, sum)
	}
}

func TestARelativeImportMayStandAnywhere(t *testing.T) {
	const inTry = "try: from .aid import two\nexcept ImportError: two = 0\ndef solve(A, b, groups): return 0 * groups + two"
	const inFunction = "def solve(A, b, groups):\n    from .aid import two\n    return 0 * groups + two"
	for name, files := range map[string][]string{
		"in try":                  {"kit/mine.py", inTry, "kit/aid.py", "two = 2", "kit/__init__.py", ""},
		"in a folder of its name": {"mine/mine.py", inFunction, "mine/aid.py", "two = 2"},
		"in a folder with a dot":  {"v1.2/mine.py", inFunction, "v1.2/aid.py", "two = 2"},
		"with a fallback":         {"kit/mine.py", strings.Replace(inTry, "two = 0", "two = 2", 1), "kit/__init__.py", "import absent"},
	} {
		t.Run(name, func(t *testing.T) {
			if _, s := open(t, project(t, files...), Options{}); first(t, s, 0, solver.Options{}) != 2 {
				t.Error("it gave another x")
			}
		})
	}
}

func TestALinkFindsTheFilesBesideItsTarget(t *testing.T) {
	for _, files := range [][]string{
		{"mine.py", "import aid\nfrom .aid import one\ndef solve(A, b, groups): return 0 * groups + one + aid.one", "aid.py", "one = 1"},
		{"mine.m", "function x = mine(A, b, groups)\n x = 0 * groups + aid();\nend", "aid.m", "function y = aid()\n y = 2;\nend"},
	} {
		t.Run(files[0], func(t *testing.T) {
			link := filepath.Join(t.TempDir(), files[0])
			if err := os.Symlink(project(t, files...), link); err != nil {
				t.Skip("skipped: needs symbolic links")
			}
			if m, s := open(t, link, Options{}); first(t, s, 0, solver.Options{}) != 2 || len(m.Sources.Loaded()) != 1 {
				t.Errorf("it gave another x, or watches %v", m.Sources.Loaded())
			}
		})
	}
}
