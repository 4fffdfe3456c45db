package settings

import (
	"cmp"
	"encoding/json"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"
	"pgregory.net/rapid"

	"grouprecover/configs"
	"grouprecover/internal/sharedtest"
	"grouprecover/internal/usage"
)

func TestMain(m *testing.M) { sharedtest.SeededMain(m, 100) }

// source reads "--key value" pairs.
func source(config string, words ...string) Source {
	src := Source{Config: config, Flags: map[string]string{}}
	for i := 0; i < len(words); i += 2 {
		src.Flags[strings.TrimPrefix(words[i], "--")] = words[i+1]
	}
	return src
}

func resolve(t interface{ Fatal(...any) }, mode Mode, config string, words ...string) Request {
	s, _, err := source(config, words...).Resolve(mode)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func configFile(t *testing.T, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "mine.toml")
	if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestEmbeddedConfigsResolveAndInterIsTheDefault(t *testing.T) {
	for _, mode := range []Mode{Sweep, Converge} {
		for _, name := range configs.Names() {
			if s := resolve(t, mode, name); s.Name != name || s.Validate() != nil {
				t.Errorf("%s: name %q, %v", name, s.Name, s.Validate())
			}
		}
		if got, want := resolve(t, mode, DefaultConfig), Default(mode, Paper); !reflect.DeepEqual(got, want) {
			t.Errorf("inter is %+v, want %+v", got, want)
		}
	}
}

func TestLayers(t *testing.T) {
	path := configFile(t, "trials = 7\nseed = 3\nlambda = [0.2, 0.1]\ngroup_size = 4\n")
	s := resolve(t, Sweep, path, "--trials", "9", "--protocol", "paper")
	if s.Name != "mine" || s.Trials != 9 || s.Seed != 3 || s.GroupSize[0] != 4 || !slices.Equal(s.Overrides(), []string{"lambda 0.1,0.2"}) {
		t.Errorf("got %+v", s)
	}

	s, warnings, err := source(path, "--protocol", "as-printed", "--step", "0.01").Resolve(Sweep)
	if err != nil || s.Lambda[0] != 1 || s.Text(OptionStep) != "0.01" || s.Criterion != Error {
		t.Errorf("another protocol gave %+v, %v", s, err)
	}
	if len(warnings) != 1 || !strings.Contains(warnings[0], "mine.toml:3: lambda is overridden") {
		t.Errorf("warnings: %q", warnings)
	}
}

func TestAFlagForOneParameterLeavesTheOthers(t *testing.T) {
	path := configFile(t, "method = \"bsbl\"\nparam = [\"bsbl.noise=none\", \"bsbl.prune=0.1,0.2\"]\n")
	if got := resolve(t, Sweep, path, "--param", "bsbl.prune=0.3").Text(OptionParam); got != "bsbl.noise=none,bsbl.prune=0.3" {
		t.Errorf("got %s", got)
	}
}

func TestValuesIgnoreLetterCase(t *testing.T) {
	const text = `matrix-kind = "conditioned:10"
signal = ["sign", "decay:2"]
method = ["oracle", "hu:1/2", "sgl:0.5"]
protocol = "as-printed"
criterion = "squared-error"
step = "auto"
timing = "true"
`
	shouted := regexp.MustCompile(`=.*`).ReplaceAllStringFunc(text, strings.ToUpper)
	want := resolve(t, Sweep, configFile(t, text))
	got, warnings, err := source(configFile(t, shouted), "--protocol", "As-Printed").Resolve(Sweep)
	if err != nil || len(warnings) > 0 || !reflect.DeepEqual(got, want) || got.Text(OptionStep) != "auto" || !got.Timing || got.Lambda[0] != 1 {
		t.Errorf("got %+v, %q, %v", got, warnings, err)
	}
}

func TestTheGridOfWordsAndDecibels(t *testing.T) {
	s := resolve(t, Sweep, DefaultConfig, "--snr", "-10-10:10", "--matrix-kind", "sparse:10,dct,sparse:2", "--k", "3")
	points, varied := s.Points(), slices.DeleteFunc(s.Dimensions(), func(d Dimension) bool { return !d.Varies() })
	if len(varied) != 2 || !varied[0].Is(DimSNR) || !slices.IsSortedFunc(points, Point.Compare) || len(points) != 9 {
		t.Fatalf("dimensions %v, points %v", varied, points)
	}
	if kinds := varied[1].Values; !slices.Equal(kinds, []string{"dct", "sparse:2", "sparse:10"}) || points[2].MatrixKind != "sparse:10" {
		t.Errorf("kinds %q", kinds)
	}
	if key := (Key{Problem: Problem{Point: points[3]}}); *s.Spec(key.Problem).SNR != 0 || DimSNR.Of(key) != "0" || DimSigma.Of(key) != "" {
		t.Errorf("0 dB is %+v", points[3])
	}
}

func TestEveryListIsReadAlike(t *testing.T) {
	for text, want := range map[string]string{"1-3": "1,2,3", "0.1-0.3:0.1": "0.1,0.2,0.3", "1/20,0.05,1/4": "0.05,0.25"} {
		s := resolve(t, Sweep, DefaultConfig, "--method", "1:log,2:1", "--lambda", text, "--step", text, "--sigma", text, "--param", "1:log.c="+text+",2:1.lambda="+text)
		dimensions := slices.Concat(s.Dimensions(), s.Parameters("1:log"), s.Parameters("2:1"))
		dimensions = slices.DeleteFunc(dimensions, func(d Dimension) bool { return strings.Join(d.Values, ",") != want })
		if len(dimensions) != 6 {
			t.Errorf("%s gives %s only to %+v", text, want, dimensions)
		}
	}
}

func TestEachMethodHasItsOwnGrid(t *testing.T) {
	s := resolve(t, Converge, DefaultConfig, "--method", "2:1,1:1/2,omp", "--lambda", "0.1,0.2", "--param", "2:1.lambda=3,2:1.iterations=1000,2000")
	want := []Variant{{"2:1", 3, ""}, {"2:1", 3, "iterations=2000"}, {"1:1/2", 0.1, ""}, {"1:1/2", 0.2, ""}, {"omp", 0, ""}}
	if got := s.Variants(); !slices.Equal(got, want) || s.TraceLength() != 2000 || strings.Contains(s.Status(), "was chosen") {
		t.Errorf("got %v, a trace of %d and the status %s", got, s.TraceLength(), s.Status())
	}
}

func TestSharesAndColumns(t *testing.T) {
	s := resolve(t, Sweep, DefaultConfig, "--n", "240", "--group-size", "2,8", "--k", "5%-25%:10%", "--m", "25%")
	var got [][3]int
	for _, p := range s.Cells() {
		got = append(got, [3]int{p.M, p.GroupCount, p.K})
	}
	if want := [][3]int{{60, 30, 2}, {60, 30, 5}, {60, 30, 8}, {60, 120, 6}, {60, 120, 18}, {60, 120, 30}}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
	if again := resolve(t, Sweep, DefaultConfig, s.Args()[1:]...); !reflect.DeepEqual(again, s) {
		t.Errorf("%q gave %+v", s.Args(), again)
	}
	outside := Key{Problem{Point: s.Cells()[0]}, s.Variants()[0]}
	if outside.K = 6; s.Excluding()(&outside) != OptionK {
		t.Error("one group size has the k of another")
	}
}

func TestFreezing(t *testing.T) {
	tuning := resolve(t, Sweep, DefaultConfig, "--protocol", "neutral", "--method", "1:log,2:1,bsbl", "--lambda", "0.1,0.2", "--iterations", "300", "--param", "1:log.c=1,3")
	best := map[Method]Variant{"1:log": tuning.VariantsOf("1:log")[3], "2:1": tuning.VariantsOf("2:1")[0], "bsbl": {Method: "bsbl"}}
	for flags, want := range map[string]string{
		"--method 1:log,omp,bsbl":                             "1:log.c=3,1:log.iterations=300,1:log.lambda=0.2",
		"--method 1:log,2:1 --iterations 50 --lambda 7":       "1:log.c=3,1:log.lambda=0.2,2:1.lambda=0.1",
		"--method 1:log --iterations 300 --param 1:log.c=5,6": "1:log.c=5,6,1:log.lambda=0.2",
	} {
		s := resolve(t, Sweep, DefaultConfig, strings.Fields("--protocol neutral --best-from t "+flags)...)
		if lines := s.Freeze(tuning, best); s.Text(OptionParam) != want || len(lines) != len(s.Methods) || s.Validate() != nil || s.BestFrom != "" {
			t.Errorf("%s: got %s and %q", flags, s.Text(OptionParam), lines)
		}
	}
}

func TestASolverJoinsUnlessTheMethodsWereChosen(t *testing.T) {
	config := configFile(t, "solver = [\"b=a,b.py\", \"a=a,b.py\"]\nmethod = [\"B\", \"amp\"]\n")
	file := filepath.Join(filepath.Dir(config), "a,b.py") // beside the config
	if err := os.WriteFile(file, nil, 0o666); err != nil {
		t.Fatal(err)
	}
	for want, src := range map[string]Source{
		"b,amp":                         source(config),
		"a,2:1":                         source(config, "--method", "a,2:1"),
		"2:1,2:2/3,2:1/2,1:2/3,1:1/2,z": source(DefaultConfig, "--solver", "z="+file),
	} {
		s, _, err := src.Resolve(Sweep)
		if got := strings.Join(Names(s.Methods), ","); err != nil || got != want || len(s.Solvers) != 1 || s.Solvers[0].Path != file || s.Validate() != nil {
			t.Errorf("got %s with %+v and %v, want %s", got, s.Solvers, err, want)
		}
	}
}

func TestConfigsAsWindowsSavesThem(t *testing.T) {
	text := "# λ\r\nk = \"3-5\"\r\nsigma = 0.5\r\n"
	want := resolve(t, Sweep, configFile(t, strings.ReplaceAll(text, "\r", "")))
	wide, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(text)
	if err != nil {
		t.Fatal(err)
	}
	for _, saved := range []string{text, "\uFEFF" + text, wide} {
		if got := resolve(t, Sweep, configFile(t, saved)); !reflect.DeepEqual(got, want) || got.Sigma[0] != 0.5 {
			t.Errorf("%q gave %+v", saved, got)
		}
	}
}

func TestMistakesAreNamed(t *testing.T) {
	for _, c := range []struct{ config, flags, want string }{
		{"", "--k 129", "--k: k = 129 is above the group count, 128"},
		{"", "--k 5-1", "--k: the range 5-1 is empty"},
		{"", "--k 0", `--k: "0" is not`},
		{"", "--k 1-9:0", "--k: in the range 1-9:0"},
		{"", "--k 1-999999999", "--k: a list holds at most"},
		{"", "--k 1,,2", `--k: "" is not`},
		{"", "--sigma NaN", `--sigma: "NaN" is not a finite number`},
		{"", "--sigma 0,001", "--sigma: \"0,001\" has a comma inside a number"},
		{"", "--lambda inf", `--lambda: "inf" is not`},
		{"", "--intra 1.5", `--intra: "1.5" is not`},
		{"", "--seed -1", `--seed: "-1" is not`},
		{"", "--method 1:3/2", `--method: penalty "1:3/2": q must`},
		{"", "--method lasso", `--method: "lasso" is unknown`},
		{"", "--protocol best", `--protocol: "best" is unknown`},
		{"", "--protocol tuned --lambda 1", "--lambda: the tuned protocol"},
		{"", "--protocol tuned --step 1", "--step: the tuned protocol"},
		{"", "--protocol tuned --iterations 5", "--iterations: the tuned protocol"},
		{"", "--protocol tuned --method hu:0.5", "not hu:1/2; use --protocol paper"},
		{"", "--protocol tuned --step auto", "--step: the tuned protocol"},
		{"", "--step fast", `--step: "fast" is not a finite number above 0, nor auto`},
		{"", "--snr 10 --sigma 0.1", "--snr takes the place of --sigma"},
		{"", "--snr 10-0", "--snr: the range 10-0 is empty"},
		{"", "--signal gausian", `--signal: "gausian" is neither a file nor one of gaussian`},
		{"", "--signal range:0", `--signal: signal "range:0"`},
		{"", "--group-count 16,64 --k 20", "k = 20 is above the group count, 16"},
		{"", "--matrix-kind dct --m 256,65536 --group-count 16384 --method omp", "--method: omp needs the entries of A"},
		{"", "--groups settings.go", "--groups: only your own --matrix"},
		{"", "--matrix nowhere.npy", "--matrix: the file nowhere.npy does not exist"},
		{"", "--matrix .", "not a plain file"},
		{"", "--solver mine.py", `"mine.py" is not NAME=FILE`},
		{"", "--n 100 --group-size 4,8", "--n: 100 columns make no whole number of groups of 8"},
		{"", "--n 64 --group-count 8", "--n takes the place of --group-count"},
		{"", "--k 3,5%", "both counts and percentages"},
		{"", "--k 120%", "k = 154 is above the group count, 128"},
		{"", "--method omp --param omp.lambda=1", "omp has no parameter lambda"},
		{"", "--method ungrouped:ungrouped:omp", "--method: "},
		{"", "--shape f=t^2 --method 1:f", "concave"},
		{"", "--solver a=settings.go,A=list.go", "already a method named A"},
		{"", "--solver 2:1=settings.go", "is no name for a solver"},
		{"", "--solver-timeout 0", "is not a time above 0"},
		{"timing = 1\n", "", `mine.toml:1: timing: "1" is unknown`},
		{"", "--m 1-200 --group-size 1-200", "40000 points"},
		{"", "--trials 999999999", "lower --trials"},
		{"m = 8\n\n  sigam = 1\n", "", `mine.toml:3: unknown key "sigam"; the nearest valid key is "sigma"`},
		{"[sweep]\nm = 8\n", "", "mine.toml:1: a config has no sections"},
		{"m = 8\nk = 1-32\n", "", "mine.toml:2: "},
		{"group_size = 2\ngroup-size = 3\n", "", "mine.toml:2: group-size is set twice"},
		{"\nsigma = nan\n", "", `mine.toml:2: sigma: "NaN" is not`},
		{"# k = 1\n", "", "mine.toml sets nothing"},
		{"k = []\n", "", "mine.toml:1: k: the list is empty"},
		{"k = true\n", "", "mine.toml:1: k: \"true\" is not"},
		{"k.first = 1\n", "", "mine.toml:1: k: give a number"},
		{"trials = [1, 2]\n", "", `mine.toml:1: trials: "1,2" is not`},
		{"k = 20\ngroup-count = 10\n", "", "mine.toml:1: k: k = 20 is above"},
		{"name = \"a\\nb\"\n", "", "mine.toml:1: name: a name is one line"},
	} {
		_, _, err := source(configFile(t, cmp.Or(c.config, "seed = 2")), strings.Fields(c.flags)...).Resolve(Sweep)
		if !usage.Is(err) || !strings.Contains(err.Error(), c.want) || strings.Count(err.Error(), "\n") > 1 {
			t.Errorf("config %q, flags %q: got %v, want %q", c.config, c.flags, err, c.want)
		}
	}
}

func TestCountsReadBack(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		want := rapid.SliceOfNDistinct(rapid.IntRange(1, 40), 1, 30, rapid.ID).Draw(t, "counts")
		slices.Sort(want)
		if got, err := counts.parseList(FormatCounts(want)); err != nil || !slices.Equal(got, want) {
			t.Fatalf("%s gave %v, %v", FormatCounts(want), got, err)
		}
	})
}

func drawSettings(t *rapid.T) Request {
	pick := func(values ...string) string { return rapid.SampledFrom(values).Draw(t, "value") }
	return resolve(t, Mode(pick("sweep", "converge")), "inter",
		"--name", pick("it's", "a b", "--x"), "--protocol", pick("paper", "neutral", "as-printed", "tuned"),
		"--m", pick("16", "32,16,24"), pick("--sigma", "--snr"), pick("0", "1e-7,0.1"), "--k", pick("3", "1-4", "2-30:14"),
		"--trials", pick("1", "3"), "--seed", pick("0", "18446744073709551615"),
		"--method", pick("1:0.5,AMP,1:1/2", "2:0.3"), "--threshold", pick("0.005", "0.1"),
		"--group-count", pick("40", "64,32"), "--matrix-kind", pick("DCT", "conditioned:100,conditioned:20"),
		"--signal", pick("gaussian", "Range:10,sign"), "--criterion", pick("error", "SUPPORT"))
}

func TestArgsAndJSONRepeatTheSettings(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		s := drawSettings(t)
		args := s.Args()
		if again := resolve(t, Mode(args[0]), "intra-noisy", args[1:]...); !reflect.DeepEqual(again, s) {
			t.Fatalf("%q gave %+v, want %+v", args, again, s)
		}
		var stored Request
		data, _ := json.Marshal(s)
		if err := json.Unmarshal(data, &stored); err != nil || stored.Validate() != nil || !reflect.DeepEqual(stored, s) {
			t.Fatalf("%s gave %+v, %v", data, stored, stored.Validate())
		}
	})
}

func TestValidateRefusesWhatResolveCannotGive(t *testing.T) {
	for name, damage := range map[string]func(*Request){
		"mode":   func(s *Request) { s.Mode = "" },
		"k":      func(s *Request) { s.K = []int{2, 1} },
		"m":      func(s *Request) { s.M = nil },
		"step":   func(s *Request) { *s = s.WithParam("step", "0") },
		"trials": func(s *Request) { s.Trials = -1 },
		"method": func(s *Request) { s.Methods = []Method{"1:0.5"} },
	} {
		s := Default(Sweep, Paper)
		damage(&s)
		if err := s.Validate(); err == nil || !strings.HasPrefix(err.Error(), name) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestShardsPartitionTheRunEvenly(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		s, count := drawSettings(t), rapid.IntRange(1, 20).Draw(t, "shards")
		longer := s
		longer.Trials += 3
		seen := map[Problem]bool{}
		total := len(s.Points()) * len(s.K) * s.Trials
		for index := range count {
			shard := Shard{index, count}
			share := slices.Collect(s.Problems(shard))
			if n := len(share); n != s.ProblemCount(shard) || n < total/count || n > total/count+1 {
				t.Fatalf("shard %v has %d of %d problems", shard, n, total)
			}
			if !slices.Equal(share, slices.Collect(longer.Problems(shard))[:len(share)]) {
				t.Fatalf("more trials moved problems out of shard %v", shard)
			}
			inShard, isShared := s.InShard(shard), map[Problem]bool{}
			for _, p := range share {
				seen[p], isShared[p] = true, true
			}
			for p := range s.Problems(Shard{}) {
				if inShard(&p) != isShared[p] {
					t.Fatalf("InShard is wrong about %+v in shard %v", p, shard)
				}
			}
		}
		if len(seen) != total {
			t.Fatalf("the shards cover %d of %d problems", len(seen), total)
		}
	})
}

func TestAShardForEachKStillGetsEveryK(t *testing.T) {
	seen := map[int]bool{}
	for p := range Default(Sweep, Paper).Problems(Shard{5, 32}) {
		seen[p.K] = true
	}
	if len(seen) != 32 {
		t.Errorf("the shard has %d values of k", len(seen))
	}
}

func TestFullReproductionGoesOnFromQuick(t *testing.T) {
	for _, protocol := range Protocols() {
		runsOf := func(quick bool) map[string]Request {
			r, err := NewReproduction(map[string]string{"protocol": string(protocol)}, quick)
			if err != nil {
				t.Fatal(err)
			}
			runs, err := r.Runs()
			if err != nil {
				t.Fatal(err)
			}
			return runs
		}
		full := runsOf(false)
		for name, quick := range runsOf(true) {
			lacking := slices.ContainsFunc(quick.K, func(k int) bool { return !slices.Contains(full[name].K, k) })
			clashing := slices.ContainsFunc(quick.Differences(full[name]), func(d Difference) bool { return d.Option != "k" && d.Option != "trials" })
			if lacking || clashing || quick.Trials > full[name].Trials {
				t.Errorf("%s, %s: %v", protocol, name, quick.Differences(full[name]))
			}
		}
		if paper, ok := full[RunPaperIntra]; ok != (protocol == Tuned) || ok && !slices.Equal(paper.K, full[RunIntra].K) {
			t.Errorf("%s: paper-intra is %+v", protocol, paper)
		}
	}
}
