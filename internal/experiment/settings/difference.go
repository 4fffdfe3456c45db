package settings

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"grouprecover/internal/synth"
	"grouprecover/internal/usage"
)

// Difference is a setting on which two runs disagree, with its value in each.
type Difference struct {
	Option       usage.Option
	Ours, Theirs string
	Grows        bool // the setting chooses solves and changes none, so the runs can share a folder
}

func (d Difference) String() string {
	if d.Option == OptionSolver && !d.Grows { // whose method it is
		return d.Ours + ", not " + d.Theirs
	}
	return fmt.Sprintf("%s %s, not %s", d.Option.Key(), cmp.Or(d.Ours, "unset"), cmp.Or(d.Theirs, "unset"))
}

// Differences compares two runs. Their incidental settings, the order of their methods and the
// paths of their files do not count.
func (r Request) Differences(other Request) []Difference {
	if r.Mode != other.Mode {
		return []Difference{{"command", string(r.Mode), string(other.Mode), false}}
	}
	if r.Protocol != other.Protocol { // what follows from this would only bury it
		return []Difference{{OptionProtocol, string(r.Protocol), string(other.Protocol), false}}
	}
	if ours, theirs := r.TraceLength(), other.TraceLength(); ours != theirs {
		return []Difference{{OptionIterations, strconv.Itoa(ours), strconv.Itoa(theirs), false}}
	}
	if slices.Equal(slices.Sorted(slices.Values(r.Methods)), slices.Sorted(slices.Values(other.Methods))) {
		other.Methods = r.Methods
	}
	differences := r.loadedDifferences(other)
	for _, file := range r.SignalFiles { // a list can grow, but a signal in it cannot change
		if theirs, ok := other.SignalFile(synth.Signal(file.Name)); ok && theirs.SHA256 != file.SHA256 {
			differences = append(differences, Difference{OptionSignal, file.Base() + " of " + contents(file), contents(theirs), false})
		}
	}
	r, other = r.WithPaths(contents), other.WithPaths(contents)
	for _, f := range fields {
		if ours, theirs := f.text(&r), f.text(&other); ours != theirs && f.Role&Incidental == 0 {
			differences = append(differences, Difference{f.Option, ours, theirs, f.Role&chooses != 0 && (f.Role&exclusive == 0 || ours != "" && theirs != "")})
		}
	}
	return differences
}

func contents(f File) string { return "sha256 " + f.ShortHash() }
