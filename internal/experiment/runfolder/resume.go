package runfolder

import (
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"grouprecover/internal/experiment/record"
	"grouprecover/internal/experiment/settings"
	"grouprecover/internal/usage"
	"grouprecover/internal/version"
)

// Plan is a request to be computed, or a shard of one.
type Plan struct {
	Dir     string // "" to store nothing
	Request settings.Request
	Shard   settings.Shard
	Kernel  string
	Redo    []settings.Method // whose solves are computed again, whatever is stored

	renew bool // even a finished run must not keep an older revision
	alone bool // the folder must hold no other request
}

// Work returns the solves that the plan asks for.
func (p Plan) Work() record.Work { return record.WorkOf(p.Request, p.Shard) }

// Peek returns the folder's run with the plan as its latest request, and without the rows that the
// plan replaces. It changes nothing, and gives a usage error if going on there would mix settings.
// A finished request keeps its rows, whatever their revisions.
func (p Plan) Peek() (*Run, error) {
	run, err := p.read()
	if err != nil {
		return nil, err
	}
	if len(run.stale) > 0 {
		run.setAsideStale(run.Work().Asked(run.Records))
	}
	if err := run.setAsideChanged(p.renew || run.Left() > 0); err != nil {
		return nil, err
	}
	run.creditPending(p.Kernel)
	return run, nil
}

// read is Peek before it is known whether anything is computed: only the rows of methods that the
// user has changed are set aside.
func (p Plan) read() (*Run, error) {
	run := &Run{Dir: p.Dir, Manifest: newManifest(p.Request, p.Shard)}
	stored, err := loadIfUsed(p.Dir)
	if stored == nil {
		return run, err
	}
	if err := stored.admit(run.Manifest, p.alone); err != nil {
		return nil, err
	}
	run = stored.with(p.Request)
	if err := run.setAsideChanged(false); err != nil {
		return nil, err
	}
	run.dropCoveredRequests()
	run.markStale(p.Redo)
	return run, nil
}

// loadIfUsed is Load, but returns nil for a folder that holds no results yet.
func loadIfUsed(dir string) (*Run, error) {
	if dir == "" {
		return nil, nil
	}
	if !exists(filepath.Join(dir, manifestFile)) {
		return nil, checkUnused(dir)
	}
	return Load(dir)
}

// with returns a stored run with more requests, to be saved over it.
func (r *Run) with(requests ...settings.Request) *Run {
	run := &Run{Dir: r.Dir, Manifest: r.Manifest, Records: slices.Clone(r.Records), stored: r}
	run.Provenance = maps.Clone(r.Provenance)
	run.setRequests(slices.Concat(r.Requests, requests))
	return run
}

// creditPending records what will compute the solves that the latest request lacks. It warns of
// stored rows that the request would have computed in the other precision.
func (r *Run) creditPending(kernel string) {
	request, isPending := r.Request(), map[settings.Method]bool{}
	for _, keys := range r.Work().Pending(r.Records) {
		for _, key := range keys {
			isPending[key.Method] = true
		}
		if len(isPending) == len(request.Methods) {
			break
		}
	}
	var rounded []settings.Method
	for _, name := range request.Methods {
		stored, current := r.Provenance[name], provenanceIn(request, name)
		if !r.hasRowsOf(name) {
			r.Provenance[name] = current
			continue
		}
		if stored.Precision != current.Precision {
			rounded = append(rounded, name)
		}
		if isPending[name] {
			r.Provenance[name] = stored.joined(current)
		}
	}
	if names := strings.Join(settings.Names(rounded), ","); names != "" {
		r.warn("%s holds rows of %s that are not in %s precision, and differ from it by rounding; %s %[2]s computes them again",
			r.Dir, names, request.Precision, OptionRedo)
	}
	if len(r.Records) == 0 {
		r.Version, r.Kernel = "", ""
	}
	if len(isPending) > 0 || len(r.Records) == 0 {
		r.credit(Manifest{Version: version.String(), Kernel: kernel})
	}
	r.listPrecisions()
}

// checkUnused refuses a folder in which results that are not ours would be overwritten.
func checkUnused(dir string) error {
	for _, name := range []string{suiteFile, manifestFile, trialsFile, tracesFile, "report.html"} {
		if exists(filepath.Join(dir, name)) {
			return usage.Errorf("%s holds a %s that belongs to other results; give another %s", dir, name, OptionOut)
		}
	}
	return nil
}

// admit checks that next computes each solve as the folder's were. If it is to be alone there, it
// must also have every solve that is stored.
func (r *Run) admit(next Manifest, alone bool) error {
	if r.Shard != next.Shard {
		return usage.Errorf("%s holds %s, not %s; give each its own %s", r.Dir, describeShard(r.Shard), describeShard(next.Shard), OptionOut)
	}
	dropped, excluding := map[usage.Option]bool{}, next.Settings.Excluding()
	for i := range r.Records {
		dropped[excluding(&r.Records[i].Key)] = alone
	}
	var clashes []settings.Difference
	copies := filepath.Join(r.Dir, inputsDir)
	advice := fmt.Sprintf("give another %s, or keep what is stored and add to it", OptionOut)
	for _, d := range r.Settings.Differences(next.Settings) {
		switch {
		case d.Option == settings.OptionCriterion || d.Option == settings.OptionThreshold:
			advice = fmt.Sprintf("'grouprecover report' judges stored errors anew with %s and %s", settings.OptionCriterion, settings.OptionThreshold)
		case !d.Grows && slices.Contains([]usage.Option{settings.OptionMatrix, settings.OptionGroups, settings.OptionSignal}, d.Option) && exists(copies):
			advice = fmt.Sprintf("give another %s, or go on with the copy of your file under %s", OptionOut, copies)
		case !d.Grows:
			advice = "give another " + OptionOut.String()
		case !dropped[d.Option]:
			continue
		}
		clashes = append(clashes, d)
	}
	if len(clashes) > 0 {
		return usage.Errorf("%s holds a run with %s\nNothing was changed; %s", r.Dir, describeDifferences(clashes), advice)
	}
	return nil
}

func describeShard(shard settings.Shard) string {
	if shard.IsWhole() {
		return "a whole run"
	}
	return fmt.Sprintf("shard %v", shard)
}

func describeDifferences(differences []settings.Difference) string {
	texts := make([]string, len(differences))
	for i, d := range differences {
		texts[i] = d.String()
	}
	return strings.Join(texts, "; ")
}
