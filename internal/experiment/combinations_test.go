package experiment

import (
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"grouprecover/internal/experiment/record"
	"grouprecover/internal/experiment/runfolder"
	"grouprecover/internal/experiment/settings"
	"grouprecover/internal/method"
	"grouprecover/internal/sharedtest"
	"grouprecover/internal/usage"
)

// easy has one active group, which every method must find.
const easy = "m=32 group-count=12 group-size=4 k=1 trials=1 sigma=1e-4 "

// The flags for each column of the table in the docs.
var columnFlags = map[string]string{
	"Real":            "",
	"Complex":         "complex=true",
	"Several vectors": "vectors=3",
	"Both":            "matrix-kind=fourier vectors=2",
	"Large transform": "matrix-kind=dct m=256 group-count=2304",
}

// documented returns the table of what works with what, with its heading.
func documented(t *testing.T) (rows [][]string) {
	t.Helper()
	text, err := os.ReadFile(filepath.Join(sharedtest.Root(t), "docs", "experiments.md"))
	if err != nil {
		t.Fatal(err)
	}
	_, section, _ := strings.Cut(string(text), "## What works with what\n\n")
	table, _, _ := strings.Cut(section, "\n\n")
	for line := range strings.Lines(table) {
		if !strings.HasPrefix(line, "|-") {
			rows = append(rows, strings.Split(strings.Trim(line, "| \n"), " | "))
		}
	}
	return rows
}

// methodFlags gives the flags for each method in the first cell of a row.
func methodFlags(t *testing.T, cell string) (flags []string) {
	t.Helper()
	switch {
	case strings.Contains(cell, "`tuned`"):
		return []string{"protocol=tuned method=1:1/2", "protocol=tuned method=2:1"}
	case strings.Contains(cell, "Your own"):
		t.Setenv("GROUPRECOVER_PYTHON", sharedtest.Python(t))
		return []string{"solver=mine=testdata/mine.py method=mine"}
	}
	// At the default λ, MCP and SCAD stop with wrong groups that are too long to be penalised.
	examples := strings.NewReplacer("P:Q", "1:1/2,2:1", "hu:Q", "hu:1/2", "METHOD", "omp", "ALPHA", "0.5", "GAMMA", "3 lambda=0.2")
	for _, name := range regexp.MustCompile("`(.*?)`").FindAllStringSubmatch(cell, -1) {
		flags = append(flags, "step=auto iterations=100 method="+examples.Replace(name[1]))
	}
	return flags
}

func admit(t *testing.T, mode settings.Mode, flags string) (runfolder.Plan, error) {
	s, _, err := sourceOf(flags).Resolve(mode)
	if err == nil {
		err = LoadSolvers(t.Context(), &s, io.Discard, func(string) {})
	}
	if err == nil {
		_, err = s.Finish()
	}
	return runfolder.Plan{Request: s}, err
}

func expectFound(t *testing.T, mode settings.Mode, flags string) {
	t.Helper()
	plan, err := admit(t, mode, flags)
	if err != nil {
		t.Errorf("%s: %v", flags, err)
		return
	}
	for _, r := range run(t, plan, 1) {
		if r.Support != record.SupportFound || r.RelError > 0.5 {
			t.Errorf("%s: %s has the error %g, support %d", flags, plan.Request.Describe(r.Key), r.RelError, r.Support)
		}
	}
}

func TestEachCellOfWhatWorksWithWhat(t *testing.T) {
	rows := documented(t)
	for _, name := range method.Names() {
		if !slices.ContainsFunc(rows, func(row []string) bool { return strings.Contains(row[0], "`"+name+"`") }) {
			t.Errorf("the table lacks %s", name)
		}
	}
	for _, row := range rows[1:] {
		t.Run(row[0], func(t *testing.T) {
			for _, flags := range methodFlags(t, row[0]) {
				for i := 2; i < len(row); i++ { // after the method and what it is
					checkCell(t, rows[0][i], row[i], flags)
				}
			}
		})
	}
}

func checkCell(t *testing.T, heading, cell, methodFlags string) {
	t.Helper()
	problem, known := columnFlags[heading]
	if !known || !slices.Contains([]string{"yes", "written out"}, cell) {
		t.Fatalf("%q under %q is not understood", cell, heading)
	}
	flags := easy + problem + " " + methodFlags
	isTransform := heading == "Large transform"
	if isTransform {
		if _, err := admit(t, settings.Sweep, flags+" m=262144 group-count=262144"); cell == "yes" && err != nil || cell != "yes" && !usage.Is(err) {
			t.Errorf("%s is marked %q, and with 2²⁰ unknowns gives %v", flags, cell, err)
		}
	}
	if !isTransform || sharedtest.Long() {
		expectFound(t, settings.Sweep, flags)
	}
}

func TestEveryMethodConvergesOnEverySignalAndTheUsersMatrix(t *testing.T) {
	var matrix, groups strings.Builder
	random := rand.New(rand.NewPCG(1, 2))
	for j := range 40 {
		fmt.Fprintln(&groups, j*j%13) // seven groups of unequal size, not side by side
	}
	for range 32 {
		for range 40 {
			fmt.Fprint(&matrix, random.NormFloat64()/6, " ")
		}
		fmt.Fprintln(&matrix)
	}
	dir := t.TempDir()
	for name, text := range map[string]string{"A.txt": matrix.String(), "groups.txt": groups.String()} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	own := fmt.Sprintf("matrix=%[1]s/A.txt groups=%[1]s/groups.txt k=1 trials=1 signal=gaussian,sign,ones,range:10,decay:4 ", dir)
	for _, row := range documented(t)[1:] {
		t.Run(row[0], func(t *testing.T) {
			for _, flags := range methodFlags(t, row[0]) {
				expectFound(t, settings.Converge, own+flags)
			}
		})
	}
}
