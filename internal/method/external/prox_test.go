package external

import (
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"

	"grouprecover/internal/linalg"
	"grouprecover/internal/method/proximal"
	"grouprecover/internal/method/solver"
	"grouprecover/internal/prox"
	"grouprecover/internal/sharedtest"
	"grouprecover/internal/synth"
)

func openProx(tb testing.TB, file string) *ownProx {
	tb.Helper()
	need(tb, file)
	m, err := OpenProx(tb.Context(), "mine", file, Options{})
	if err != nil {
		tb.Fatal(err)
	}
	s := m.New().(*ownProx)
	tb.Cleanup(func() { _ = s.Close() })
	return s
}

const groupLasso = `import numpy as np
def prox(y, nu):
    size = np.linalg.norm(y)
    return y * (1 - nu / size) if size > nu else np.zeros_like(y)
`

func TestOurOwnFormulaGivesOurIterates(t *testing.T) {
	examples := filepath.Join(sharedtest.Root(t), "examples")
	for _, c := range []struct {
		file, penalty string
		own           string // a parameter of the file's
	}{
		{write(t, "mine.py", groupLasso), "2:1", ""},
		{filepath.Join(examples, "group_lasso.m"), "2:1", ""},
		{filepath.Join(examples, "l1_minus_l2.py"), "1:1", "0"},
	} {
		t.Run(filepath.Base(c.file), func(t *testing.T) {
			s := openProx(t, c.file)
			penalty, _ := prox.Parse(c.penalty)
			eachShape(synth.Spec{M: 16, GroupCount: 8, GroupSize: 3, K: 2, Intra: 1, Sigma: 1e-3}, func(spec synth.Spec) {
				p, _ := generate(spec)
				o := solver.Options{Penalty: penalty, Params: "iterations=20;lambda=0.1;step=auto", Double: true}
				if spec.Vectors > 1 {
					o.Params = o.Params.With("continuation", "0.5").With("momentum", "restart")
				}
				want := new(proximal.Iteration).Solve(t.Context(), p, o)
				shown := 0
				o.Penalty, o.Params, o.ObserveAt = nil, o.Params.With("alpha", c.own), func([]float64, float64) { shown++ }
				got := s.Solve(t.Context(), p, o)
				if got.Err != nil || linalg.IsZero(want.X) || !floats.EqualApprox(got.X, want.X, 1e-8) || got.Iterations != 20 || shown != 20 {
					t.Errorf("%+v: got %+v with %d iterates, want %v", spec, got, shown, want.X)
				}
			})
		})
	}
}

func TestAProxFailsAsASolverDoes(t *testing.T) {
	s := openProx(t, write(t, "mine.py", `import os, time
def prox(y, nu, how="well"):
    if how == "raise": raise ValueError("no good")
    if how == "exit": os._exit(7)
    if how == "slow": time.sleep(0.001)
    return y * {"nan": float("nan"), "inf": float("inf")}.get(how, 0.5)`))
	for how, want := range map[string]string{"raise": "no good\nIt was given nu = 0.0025", "nan": "NaN", "exit": "exit status 7", "slow": "solver-timeout"} {
		s.Timeout = map[string]time.Duration{"slow": 100 * time.Millisecond}[how]
		if got := s.Solve(t.Context(), withK(0), solver.Options{Params: solver.Params("how=" + how)}); got.Status != solver.Failed || !strings.Contains(got.Err.Error(), want) {
			t.Errorf("%s: got %+v, want %q", how, got, want)
		}
	}
	s.Timeout = 0
	for params, want := range map[solver.Params]solver.Status{"how=inf;iterations=1": solver.Diverged, "how=inf": solver.Diverged, "iterations=3": solver.Stopped} {
		if got := s.Solve(t.Context(), withK(0), solver.Options{Params: params}); got.Status != want {
			t.Errorf("%s: got %+v", params, got)
		}
	}
}

// plainLoop prints the seconds that the paper's iteration takes in NumPy, for each line of input.
const plainLoop = `
import sys, time
A = np.asfortranarray(np.random.randn(256, 1024)); A /= np.linalg.norm(A, axis=0)
b = A[:, :104] @ np.random.randn(104)
while sys.stdin.readline():
    start = time.perf_counter()
    x = y = np.zeros(1024); t = 1
    for _ in range(1000):
        v = y - 0.05 * (A.T @ (A @ y - b))
        new = np.concatenate([prox(group, 0.0025) for group in v.reshape(128, 8)])
        last, t = t, (1 + (1 + 4 * t * t) ** 0.5) / 2
        x, y = new, new + (last - 1) / t * (new - x)
    print(time.perf_counter() - start, flush=True)
`

// BenchmarkProx reports the time of the paper's iteration with a user's prox, as a multiple of
// that of a plain NumPy loop around the same function. The two take turns.
func BenchmarkProx(b *testing.B) {
	p, _ := generate(synth.Spec{M: 256, GroupCount: 128, GroupSize: 8, K: 13, Intra: 1})
	for name, code := range map[string]string{"lasso": groupLasso, "trivial": "import numpy as np\ndef prox(y, nu): return y\n"} {
		b.Run(name, func(b *testing.B) {
			s := openProx(b, write(b, "mine.py", code))
			plain := exec.CommandContext(b.Context(), os.Getenv("GROUPRECOVER_PYTHON"), "-c", code+plainLoop)
			plain.Env = append(os.Environ(), oneThread...)
			in, _ := plain.StdinPipe()
			out, _ := plain.StdoutPipe()
			if err := plain.Start(); err != nil {
				b.Fatal(err)
			}
			var ours, theirs float64
			for b.Loop() {
				var seconds float64
				_, _ = io.WriteString(in, "\n")
				_, err := fmt.Fscan(out, &seconds)
				got := s.Solve(b.Context(), p, solver.Options{})
				if err != nil || got.Iterations != 1000 {
					b.Fatal(err, got.Err)
				}
				ours, theirs = ours+got.Seconds, theirs+seconds
			}
			b.ReportMetric(ours/theirs, "×numpy")
			b.ReportMetric(ours/float64(b.N), "s/solve")
		})
	}
}
