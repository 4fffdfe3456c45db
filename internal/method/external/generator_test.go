package external

import (
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"grouprecover/internal/linalg"
	"grouprecover/internal/synth"
)

func openGenerator(tb testing.TB, name, code string) (*Generator, *Drawer) {
	tb.Helper()
	need(tb, name)
	g, err := OpenGenerator(tb.Context(), write(tb, name, code), Options{})
	if err != nil {
		tb.Fatal(err)
	}
	d := g.NewDrawer()
	tb.Cleanup(func() { _ = d.Close() })
	return g, d
}

func drawOf(k int, seed uint64) Draw {
	return Draw{K: k, M: 2, GroupCount: 3, GroupSize: 4, Intra: 0.5, Seed: seed, MostEntries: 1 << 20, MostValues: 2000}
}

// The k of a draw tells these what to return.
var generators = map[string]string{
	"mine.py": `import numpy as np, scipy.sparse as sp
def problem(m, k, group_count, group_size, intra, F=10):
    if k == 1: return np.array([[m, group_count, group_size], [intra, F, 6]], np.float32), [1j, 2, 3], ["b", "a", "b"], None
    if k == 2: return sp.coo_matrix(([5j, 1, 1], ([1, 0, 0], [2, 2, 2])), (2, 3)), sp.eye(3, 2), 3, np.eye(2, dtype=bool)
    if k == 3: raise ValueError("no good")
    if k == 4: return np.broadcast_to(1.0, (10**6, 10**6)), 1, 1
    if k == 5: return np.eye(2), np.ones((2, 2, 2)), 1
    if k == 6: return np.eye(2), sp.eye(1000), 1
`,
	"mine.m": `function [A, x, groups, b] = mine(m, k, group_count, group_size, intra, F = 10)
  [A, x, groups, b] = deal(single([m, group_count, group_size; intra, F, 6]), [1i; 2; 3], {'b'; 'a'; 'b'}, []);
  if k == 2, [A, x, groups, b] = deal(sparse([2, 1], [3, 3], [5i, 2]), speye(3, 2), int8(3), eye(2) > 0); end
  if k == 3, error('no good'); end
  if k == 4, A = eye(1e6); end
  if k == 5, x = ones(2, 2, 2); end
  if k == 6, x = speye(1000); end
end`,
}

func TestADrawnProblemComesBackOrItsFaultDoes(t *testing.T) {
	for name, code := range generators {
		t.Run(name, func(t *testing.T) {
			if name == "mine.py" {
				needModule(t, "scipy")
			}
			g, d := openGenerator(t, name, code)
			if len(g.Takes) != 5 || len(g.Params) != 1 || g.Params[0].Name != "F" {
				t.Errorf("got %+v", g)
			}
			for k, want := range map[int]string{3: "no good", 4: "A is 1000000 × 1000000", 5: "x ", 6: "x is 1000 × 1000"} {
				if _, err := d.Draw(t.Context(), drawOf(k, 0)); err == nil || !strings.Contains(err.Error(), want) || isAborted(err) {
					t.Errorf("got %v, want %q", err, want)
				}
			}
			for k, want := range map[int][]*linalg.Columns{
				1: {
					{Rows: 2, Cols: 3, Values: []float64{2, 0.5, 3, 0.25, 4, 6}},
					{Rows: 3, Cols: 1, Complex: true, Values: []float64{0, 1, 2, 0, 3, 0}},
					{Rows: 3, Cols: 1, Values: map[string][]float64{"mine.py": {1, 0, 1}, "mine.m": {2, 1, 2}}[name]},
				},
				2: {
					{Rows: 2, Cols: 3, Complex: true, Values: []float64{2, 0, 0, 5}, Starts: []int{0, 0, 0, 2}, Index: []int32{0, 1}},
					{Rows: 3, Cols: 2, Values: []float64{1, 0, 0, 0, 1, 0}},
					{Rows: 1, Cols: 1, Values: []float64{3}},
					{Rows: 2, Cols: 2, Values: []float64{1, 0, 0, 1}},
				},
			} {
				request := drawOf(k, 0)
				request.Params = "F=0.25"
				got, err := d.Draw(t.Context(), request)
				if !reflect.DeepEqual(got, want) {
					t.Errorf("k = %d: got %v", k, err)
					for _, c := range got {
						t.Logf("%+v", c)
					}
				}
			}
		})
	}
}

func TestEachSourceOfRandomNumbersFollowsTheSeedAlone(t *testing.T) {
	for name, code := range map[string]string{
		"mine.py": `import random, numpy as np
kept, old, plain = np.random.default_rng(5), np.random.RandomState(5), random.Random(5)
def problem(rng):
    sources = rng, np.random.default_rng(), np.random, random, kept, old, plain
    return [[source.random() for source in sources]], 1, 1`,
		"mine.m": "function [A, x, groups] = mine\n A = [rand, randn, rande, randg(2), randp(1e12)]; x = groups = 1;\nend",
	} {
		t.Run(name, func(t *testing.T) {
			g, d := openGenerator(t, name, code)
			other := g.NewDrawer()
			defer func() { _ = other.Close() }()
			draw := func(d *Drawer, seed uint64) []float64 {
				arrays, err := d.Draw(t.Context(), drawOf(1, seed))
				if err != nil {
					t.Fatal(err)
				}
				return slices.Clone(arrays[0].Values)
			}
			all := slices.Concat(draw(d, 0), draw(d, 1<<32), draw(d, math.MaxUint64))
			if again := draw(other, math.MaxUint64); !slices.Equal(again, all[len(all)-len(again):]) {
				t.Errorf("another process drew %v, and the first %v", again, all)
			}
			if len(slices.Compact(slices.Sorted(slices.Values(all)))) != len(all) {
				t.Errorf("some of %v are the same", all)
			}
		})
	}
}

// BenchmarkDraw times all but the user's function, for a problem of 256 × 1024: passing it over
// the bridge, checking it, and laying it out. The baseline draws the built-in problem.
func BenchmarkDraw(b *testing.B) {
	spec, p := synth.Spec{M: 256, GroupCount: 128, GroupSize: 8, K: 13, Intra: 1, Sigma: 0.001}, new(synth.Problem)
	b.Run("built-in", func(b *testing.B) {
		for b.Loop() {
			p.Generate(spec)
		}
	})
	for name, code := range map[string]string{
		"mine.py": "import numpy as np\nA, x = np.random.randn(256, 1024), 1.0 * (np.arange(1024) < 104)\ndef problem(rng): return A, x, 8",
		"mine.m":  "function [A, x, groups] = mine()\n persistent kept = randn(256, 1024);\n A = kept; x = 1 * ((1:1024)' <= 104); groups = 8;\nend",
	} {
		b.Run(name, func(b *testing.B) {
			_, d := openGenerator(b, name, code)
			if _, err := d.Draw(b.Context(), drawOf(13, 0)); err != nil { // which starts the process
				b.Fatal(err)
			}
			for b.Loop() {
				arrays, err := d.Draw(b.Context(), drawOf(13, 0))
				if err != nil || p.Adopt(spec, arrays) != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
