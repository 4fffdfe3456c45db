package runfolder

import (
	"maps"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"grouprecover/internal/experiment/record"
	"grouprecover/internal/experiment/settings"
)

// Users keep their folders. Each fixture was written by the program of its day, and must load
// whole, and lose nothing when it is upgraded, for as long as the program exists.
func TestOlderFormatsAreUpgradedWhole(t *testing.T) {
	for _, fixture := range []string{"testdata/format1", "testdata/format2"} {
		run, err := Load(fixture)
		must(t, err)
		if len(run.Records) != 8 || run.Missing() != 0 {
			t.Fatalf("%s: %d records, %d missing", fixture, len(run.Records), run.Missing())
		}
		for _, r := range run.Records {
			if len(r.Trace) != 3 || r.Trace[2] != r.RelError || (r.Seconds > 0) != (run.Format == 2) {
				t.Errorf("%s has %+v", fixture, r)
			}
		}
		dir := t.TempDir()
		must(t, run.Save(dir))
		upgraded, err := Load(dir)
		must(t, err)
		if run.Format = FormatVersion; !reflect.DeepEqual(upgraded.Manifest, run.Manifest) || !reflect.DeepEqual(upgraded.Records, run.Records) {
			t.Errorf("got %+v, want %+v", upgraded, run)
		}
		got := strings.Split(strings.ReplaceAll(contents(t, dir)[trialsFile], "\n", ",\n"), "\n")
		for i, line := range strings.Fields(contents(t, fixture)[trialsFile]) {
			if !strings.HasPrefix(got[i], line+",") {
				t.Errorf("%s has become %s", line, got[i])
			}
		}
	}
}

// A later release may add columns to format 3, and only after the last.
func TestFormat3OpensWholeAndGrows(t *testing.T) {
	old, err := Load("testdata/format3")
	must(t, err)
	if len(old.Records) != 8 || len(old.Requests) != 2 || old.Missing() != 0 {
		t.Fatalf("%d records of %d requests, %d missing", len(old.Records), len(old.Requests), old.Missing())
	}
	p := Plan{Dir: t.TempDir(), Request: old.Request(), Shard: old.Shard}
	must(t, os.CopyFS(p.Dir, os.DirFS(old.Dir)))
	p.Request.Trials = 3
	added := compute(t, p, all)
	grown, err := Load(p.Dir)
	if must(t, err); added != 2 || grown.Missing() != 0 {
		t.Errorf("%d solves were added, and %d are missing", added, grown.Missing())
	}
	for _, r := range old.Records {
		if i, found := record.Find(grown.Records, r.Key); !found || !reflect.DeepEqual(grown.Records[i], r) || len(r.Clock) != 3 || len(r.Values) != 1 {
			t.Errorf("%+v is not whole", r)
		}
	}
	for _, name := range []string{trialsFile, timesFile} {
		got := strings.ReplaceAll(contents(t, p.Dir)[name], "\n", ",\n")
		for line := range strings.Lines(contents(t, old.Dir)[name]) {
			if !strings.Contains(got, strings.TrimSpace(line)+",") {
				t.Errorf("no line of %s starts with %s", name, line)
			}
		}
	}
}

func TestFormat1GrowsAlongANewAxis(t *testing.T) {
	old, err := Load("testdata/format1")
	must(t, err)
	p := Plan{Dir: t.TempDir(), Request: old.Settings}
	must(t, os.CopyFS(p.Dir, os.DirFS(old.Dir)))
	p.Request.GroupCount = []int{3, old.Settings.GroupCount[0]} // the old rows lack this column, and are not of its first value
	if n := compute(t, p, 3) + compute(t, p, all); n != 8 {
		t.Errorf("computed %d solves, want 8", n)
	}
	grown, err := Load(p.Dir)
	must(t, err)
	for _, r := range old.Records {
		if i, found := record.Find(grown.Records, r.Key); !found || !agree(&grown.Records[i], &r) || grown.Records[i].Support != record.SupportUnknown {
			t.Errorf("%+v is lost", r)
		}
	}
	for line := range strings.Lines(contents(t, old.Dir)[trialsFile]) {
		if !strings.Contains(contents(t, p.Dir)[trialsFile], strings.TrimSpace(line)+",") {
			t.Errorf("no line starts with %s", line)
		}
	}
	if grown.Format != FormatVersion || grown.Provenance["2:1"].Revision != "1" {
		t.Errorf("the manifest is %+v", grown.Manifest)
	}
}

func TestAReleasedReproductionGoesOn(t *testing.T) {
	dir := t.TempDir()
	must(t, os.CopyFS(dir, os.DirFS("testdata/reproduce1")))
	old, err := LoadSuite(dir)
	must(t, err)
	asked := settings.Reproduction{Protocol: settings.Paper, Trials: 2, Seed: 1}
	plans, err := SuitePlans(dir, asked, "go")
	must(t, err)
	suite, err := OpenSuite(dir, asked, plans)
	must(t, err)
	defer suite.Close()
	if hu := suite.Runs[settings.RunHuInter]; len(hu.Records) != 16 || hu.Missing() != 16 || !old.Quick ||
		!slices.Equal(slices.Sorted(maps.Keys(old.Runs)), slices.Sorted(maps.Keys(suite.Runs))) {
		t.Errorf("%d rows are kept and %d missing; the old runs are %v", len(hu.Records), hu.Missing(), old.Runs)
	}
}

// This folder has what format 3 gained after its first release.
func TestProvenanceSharesAndTheUsersProblemReadBack(t *testing.T) {
	const fixture = "testdata/format3-provenance"
	run, err := Load(fixture)
	must(t, err)
	if len(run.Records) != 4 || run.Missing() != 0 || run.Provenance["1:f"].Formula != "min(t,1)" || run.Records[0].Arguments != "F=1" {
		t.Fatalf("got %+v", run)
	}
	dir := t.TempDir()
	must(t, run.Save(dir))
	if again, err := Load(dir); err != nil || !reflect.DeepEqual(again.Manifest, run.Manifest) || !reflect.DeepEqual(again.Records, run.Records) {
		t.Errorf("saved again, it is %+v, %v", again, err)
	}
}
