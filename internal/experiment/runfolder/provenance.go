package runfolder

import (
	"cmp"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strconv"

	"grouprecover/internal/experiment/settings"
	"grouprecover/internal/method/proximal"
	"grouprecover/internal/prox"
	"grouprecover/internal/usage"
)

// Provenance is what computed the rows of one method, besides the values in their keys. A folder
// has one for each method. Resuming, merging and joined reports all go by its Differences.
type Provenance struct {
	Owner string `json:"owner,omitempty"` // "solver" or "prox" for the user's code; "" for a built-in method
	// Revision is that of the built-in method, or for a prox that of the iteration around it.
	Revision string `json:"revision,omitempty"`
	Formula  string `json:"formula,omitempty"` // of the user's shape
	File     string `json:"file,omitempty"`    // the name of the user's file
	SHA256   string `json:"sha256,omitempty"`  // of that file
	// Loaded has the SHA-256 of each other file that the user's code has loaded, by its path from
	// that file's folder. Runs share the map, so it is replaced and never changed.
	Loaded    map[string]string `json:"loaded,omitempty"`
	Callback  bool              `json:"callback,omitempty"`  // the user's solver showed its iterates to converge
	Timeout   float64           `json:"timeout,omitempty"`   // in seconds; 0 for none
	Precision string            `json:"precision,omitempty"` // both, where the rows are of both
}

// The Options of the Differences that no flag sets.
const (
	differentRevision usage.Option = "revision"
	differentFile     usage.Option = "file"
	differentCallback usage.Option = "callback"
)

// provenanceIn returns what this program would compute a method with under a request. It lacks
// the loaded files, which are known only as they are used.
func provenanceIn(request settings.Request, name settings.Method) Provenance {
	m := request.Lookup(name)
	p := Provenance{Revision: m.Revision, Formula: prox.Formula(m.Penalty)}
	if m.Takes(proximal.Step.Name) {
		p.Precision = string(request.Precision)
	}
	if own, isOwn := request.Solver(name); isOwn {
		p.Owner, p.Revision, p.File, p.SHA256 = settings.OptionSolver.Key(), "", filepath.Base(own.Path), own.SHA256
		p.Callback, p.Timeout = own.Callback && request.Mode == settings.Converge, request.SolverTimeout
		if own.Prox {
			p.Owner, p.Revision = settings.OptionProx.Key(), proximal.Revision
		}
	}
	return p
}

// Differences lists what sets the rows of two provenances apart. Only that of the precision Grows:
// such rows differ by rounding, and may share a folder.
func (p Provenance) Differences(q Provenance) (differences []settings.Difference) {
	note := func(option usage.Option, ours, theirs string) {
		if ours != theirs {
			differences = append(differences, settings.Difference{Option: option, Ours: ours, Theirs: theirs, Grows: option == settings.OptionPrecision})
		}
	}
	noteFile := func(name, ours, otherName, theirs string) {
		if ours != theirs && ours != "" {
			note(differentFile, fileVersion(name, ours), fileVersion(otherName, theirs))
		}
	}
	if note(settings.OptionSolver, p.owner(), q.owner()); differences != nil {
		return differences
	}
	noteFile(p.File, p.SHA256, q.File, q.SHA256)
	for _, name := range slices.Sorted(maps.Keys(p.Loaded)) {
		if theirs, isLoadedByBoth := q.Loaded[name]; isLoadedByBoth {
			noteFile(name, p.Loaded[name], name, theirs)
		}
	}
	note(prox.ShapeOption, p.Formula, q.Formula)
	note(differentCallback, strconv.FormatBool(p.Callback), strconv.FormatBool(q.Callback))
	note(settings.OptionSolverTimeout, p.timeout(), q.timeout())
	note(differentRevision, p.Revision, q.Revision)
	note(settings.OptionPrecision, p.Precision, q.Precision)
	return differences
}

func (p Provenance) owner() string {
	if p.Owner == "" {
		return "built in"
	}
	return "your " + p.Owner
}

func (p Provenance) timeout() string {
	if p.Timeout == 0 {
		return "none"
	}
	return fmt.Sprint(p.Timeout)
}

// fileVersion names one version of a file, as in mine.py#ab12cd34.
func fileVersion(name, hash string) string {
	return fmt.Sprintf("%s#%.8s", name, cmp.Or(hash, "missing"))
}

// conflicts is Differences without the one that only rounding causes.
func (p Provenance) conflicts(q Provenance) []settings.Difference {
	return slices.DeleteFunc(p.Differences(q), func(d settings.Difference) bool { return d.Grows })
}

// joined returns the provenance of the rows of both, which have no conflicts.
func (p Provenance) joined(q Provenance) Provenance {
	p.Loaded, p.Precision = settings.JoinLoaded(p.Loaded, q.Loaded), joinNames(p.Precision, q.Precision)
	return p
}

// isNewerThan reports whether a later release than q's computed the rows.
func (p Provenance) isNewerThan(q Provenance) bool {
	ours, _ := strconv.Atoi(p.Revision)
	theirs, _ := strconv.Atoi(q.Revision)
	return p.Owner == q.Owner && ours > theirs
}

// noteLoaded adds the files that a method of the latest request has loaded so far to its
// provenance, and reports whether that is news.
func (r *Run) noteLoaded(name settings.Method) bool {
	if !r.Request().IsOwn(name) || r.Request().Lookup(name).Sources == nil {
		return false
	}
	before := r.Provenance[name]
	r.Provenance[name] = before.joined(Provenance{Loaded: r.Request().Lookup(name).Sources.Loaded()})
	return !maps.Equal(before.Loaded, r.Provenance[name].Loaded)
}

// noteProblemLoaded is noteLoaded for the user's function that draws the problems.
func (r *Run) noteProblemLoaded() bool {
	latest := &r.Requests[len(r.Requests)-1]
	isNews := latest.NoteProblemLoaded()
	r.Settings.ProblemLoaded = latest.ProblemLoaded
	return isNews
}

// ChangedIn lists the run's methods that a request would compute with other code.
func (r *Run) ChangedIn(request settings.Request) []settings.Method {
	return slices.DeleteFunc(slices.Clone(request.Methods), func(name settings.Method) bool {
		stored, isKnown := r.Provenance[name]
		request.Protocol = r.Settings.Protocol // under another, a penalty may stand for another method
		current := provenanceIn(request, name)
		current.Callback, current.Timeout = stored.Callback, stored.Timeout // these change no finished solve
		return !isKnown || len(stored.conflicts(current)) == 0
	})
}
