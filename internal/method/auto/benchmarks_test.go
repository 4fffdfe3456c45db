package auto

import (
	"bytes"
	"encoding/binary"
	"encoding/csv"
	"encoding/json"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"testing"

	"grouprecover/internal/linalg"
	"grouprecover/internal/method/posterior"
	"grouprecover/internal/method/solver"
	"grouprecover/internal/sharedtest"
)

// outcome is auto's result on one problem of a benchmark, and its true error.
type outcome struct {
	Result
	error float64
}

func (o outcome) silentlyWrong() bool {
	return o.error > 0.2 && o.Status == solver.Converged && o.Reason == "" && o.Model.PeakWidth == 0
}

// solveAll solves problems from bench, each named as MODULE/FAMILY/TRIAL.
func solveAll(t *testing.T, problems ...string) (outcomes []outcome) {
	args := append([]string{"-B", "testdata/draw.py", filepath.Join(sharedtest.Root(t), "bench")}, problems...)
	cmd := exec.CommandContext(t.Context(), sharedtest.Python(t), args...)
	cmd.Env, cmd.Stderr = append(os.Environ(), "OPENBLAS_NUM_THREADS=1"), os.Stderr
	lines, err := cmd.Output()
	if err != nil {
		t.Fatal(err)
	}
	for line := range bytes.Lines(lines) {
		var p struct {
			Rows    int
			Sizes   []int
			Values  []byte
			Complex bool
		}
		if err := json.Unmarshal(line, &p); err != nil {
			t.Fatal(err)
		}
		values := make([]float64, len(p.Values)/8)
		if _, err := binary.Decode(p.Values, binary.LittleEndian, values); err != nil {
			t.Fatal(err)
		}
		a := linalg.NewDense(p.Rows, p.Sizes)
		a.Divide(p.Sizes, p.Complex)
		a.SetColumns(func(dst []float64, j int) { copy(dst, values[j*p.Rows:][:p.Rows]) })
		b, x := values[p.Rows*a.Cols():][:p.Rows], values[len(values)-a.Cols():]
		r := new(Solver).Recover(t.Context(), a, b, posterior.Setup{}, nil)
		outcomes = append(outcomes, outcome{r, relativeError(r.X, x)})
	}
	return outcomes
}

// In these two trials the search ends on a wrong support that fits well, with a tiny posterior error.
func TestAnUnstableAnswerIsNoticed(t *testing.T) {
	for _, o := range solveAll(t, "mismatched_problems/tomography/1006", "mismatched_problems/tomography/1007") {
		if o.error > 0.2 && o.Reason == "" || !withinThree(o.EstimatedError, o.error) {
			t.Errorf("error %g, estimated as %g from %q", o.error, o.EstimatedError, o.Reason)
		}
	}
}

// Three trials of a coherent family can swing widely, so each family has a loose bound and their mean a tight one.
func TestTheBenchmarksKeepTheirQuality(t *testing.T) {
	if !sharedtest.Long() {
		t.Skip("skipped: needs GROUPRECOVER_TEST_LONG=1")
	}
	text, err := os.ReadFile("testdata/benchmarks.csv")
	if err != nil {
		t.Fatal(err)
	}
	reader := csv.NewReader(bytes.NewReader(text))
	reader.Comment = '#'
	rows, err := reader.ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	inexactMatrix := map[string]bool{"wrong-blur": true, "off-grid": true, "mains-hum": true}
	var meanLogRatio float64
	var solves, silent, low, high int
	trials, problems := []string{"1000", "1001", "1002"}, []string{}
	for _, row := range rows {
		for _, trial := range trials {
			problems = append(problems, row[0]+"/"+row[1]+"/"+trial)
		}
	}
	outcomes := solveAll(t, problems...)
	for i, row := range rows {
		var errors []float64
		for _, o := range outcomes[i*len(trials):][:len(trials)] {
			errors = append(errors, max(o.error, 1e-9))
			if inexactMatrix[row[1]] {
				continue
			}
			solves++
			if o.silentlyWrong() {
				silent++
			}
			if 3*o.EstimatedError < min(o.error, 1) {
				low++
			}
			if o.EstimatedError > 3*max(o.error, 1e-9) {
				high++
			}
		}
		released, err := strconv.ParseFloat(row[2], 64)
		if err != nil || !(median(errors) <= 2*released) {
			t.Errorf("%s: errors of %.2g, where the released median was %s", row[1], errors, row[2])
		}
		meanLogRatio += math.Log(median(errors)/released) / float64(len(rows))
	}
	t.Logf("errors are %.2f times the released; of %d, %d are silently wrong, %d estimated 3× too low and %d too high",
		math.Exp(meanLogRatio), solves, silent, low, high)
	if !(meanLogRatio < math.Log(1.05)) || silent > 0 || low > 3 || 10*high > solves {
		t.Error("want at most 1.05 times, none silent, 3 too low and a tenth too high")
	}
}
