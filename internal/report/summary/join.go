package summary

import (
	"cmp"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"grouprecover/internal/experiment/runfolder"
	"grouprecover/internal/experiment/settings"
	"grouprecover/internal/usage"
)

// Join sets folders side by side, judged by the test of the first. Their lists of k, methods and
// parameters are joined, and a solve that several have counts once. Any other setting in which
// they differ becomes an axis, or else the Mark of the entries that depend on it.
func Join(folders ...*runfolder.Run) (*Run, error) {
	r := &Run{IsWhole: true, origins: map[Entry]*origin{}}
	var all settings.Union
	for _, folder := range folders {
		shown := folder.Shown()
		r.Sources, all = append(r.Sources, shown), append(all, shown.Settings)
		r.IsWhole = r.IsWhole && shown.Shard.IsWhole() && shown.Missing() == 0
		r.hasOwnK = r.hasOwnK || slices.ContainsFunc(shown.Requests, func(s settings.Request) bool { return s.N != nil || s.KPercent != nil })
		if !shown.Settings.SearchesAlike(all[0]) {
			return nil, usage.Errorf("%s and %s differ in what %s searches, so they share no figure", folders[0].Dir, folder.Dir, settings.OptionLocate)
		}
		if shown.Settings.Mode != all[0].Mode {
			return nil, usage.Errorf("%s is from %s and %s from %s, so they share no figure", folders[0].Dir, all[0].Mode, folder.Dir, shown.Settings.Mode)
		}
	}
	if i := slices.IndexFunc(all, usesLambda); i >= 0 { // the λ of a run that uses none is no difference
		for j, s := range all {
			if !usesLambda(s) {
				all[j].Lambda = all[i].Lambda
			}
		}
	}
	var err error
	if r.Marked, err = markedFields(all); err != nil {
		return nil, err
	}
	r.requests, r.Settings, r.HasOwnLambda = all, hull(all), slices.ContainsFunc(all, hasOwnLambda)
	for _, d := range Without(r.Settings.Dimensions(), settings.DimK) {
		switch {
		case !d.Varies() || r.IsMarked(d.Option):
		case d.Derived:
			r.Derived = append(r.Derived, d)
		default:
			r.Axes = append(r.Axes, d)
		}
	}
	if lambda := r.Settings.SharedLambda(); lambda.Varies() && !r.IsMarked(settings.OptionLambda) && !r.HasOwnLambda {
		r.Axes = append(r.Axes, lambda)
	}
	view := View{K: r.Settings.K, KPercent: r.Settings.KPercent, Style: r.Settings.Style, Test: TestOf(all[0])}
	for _, source := range r.Sources {
		for _, m := range source.Settings.Methods {
			view.Methods = Add(view.Methods, m)
			r.addOrigin(source, m)
		}
	}
	return r.Through(view), nil
}

// addOrigin describes a method of a source, unless an earlier source gives it the same mark. Its
// parameters have the values of all the sources that do.
func (r *Run) addOrigin(source *runfolder.Run, m settings.Method) {
	e := Entry{settings.Variant{Method: m}, r.mark(source, m)}
	if r.origins[e] != nil {
		return
	}
	alike := settings.Union{r.requests[slices.Index(r.Sources, source)]}
	for i, other := range r.Sources {
		if other != source && r.mark(other, m) == e.Mark {
			alike = append(alike, r.requests[i])
		}
	}
	r.origins[e] = &origin{source, source.Settings.Lookup(m), hull(alike).Parameters(m), status(source.Settings)}
}

// hull joins the lists of some requests. Of any other setting it has the first one's value.
func hull(all settings.Union) settings.Request {
	reversed := slices.Clone(all)
	slices.Reverse(reversed)
	return reversed.Hull()
}

func hasOwnLambda(s settings.Request) bool {
	return slices.ContainsFunc(ownIteration(s), settings.DimLambda.Is)
}

// ownIteration lists the parameters of the paper's iteration that are set for some method alone.
func ownIteration(s settings.Request) (own []settings.Dimension) {
	for _, m := range s.Methods {
		for _, d := range Without(s.Parameters(m), own...) {
			if d.Shared && d.Option == settings.OptionParam {
				own = append(own, d)
			}
		}
	}
	return own
}

func usesLambda(s settings.Request) bool {
	return slices.ContainsFunc(s.Methods, func(m settings.Method) bool { return TakesLambda(s.Lookup(m)) })
}

// markedFields returns the settings whose differences go into the legend. A dimension goes there
// too if no run varies it, unless the figures would otherwise have nothing along x.
func markedFields(all settings.Union) (marked []settings.Field, err error) {
	hasX := slices.ContainsFunc(all, func(s settings.Request) bool {
		return s.Mode == settings.Converge || !slices.Equal(s.K, all[0].K) || len(s.Lambda) > 1 || slices.ContainsFunc(s.Dimensions(), settings.Dimension.Varies)
	})
	for _, f := range settings.Fields() {
		d, isDimension := f.Dimension()
		counts := f.Option == settings.OptionProtocol || f.Role&settings.OfProblem != 0 && f.Option != settings.OptionK ||
			f.Option == settings.OptionLambda && !slices.ContainsFunc(all, hasOwnLambda)
		if !counts || !slices.ContainsFunc(all, func(s settings.Request) bool { return fieldText(f, s, all) != fieldText(f, all[0], all) }) {
			continue
		}
		varied := isDimension && slices.ContainsFunc(all, func(s settings.Request) bool { return len(valuesIn(s, d)) > 1 })
		joins := isDimension && !slices.ContainsFunc(all, func(s settings.Request) bool { return !joinable(f, s, all) })
		switch {
		case varied && !joins:
			return nil, usage.Errorf("one run varies %s, and another does not use it or has another file of the same name; report them apart", f.Option)
		case varied || joins && !hasX:
			hasX = true
		default:
			marked = append(marked, f)
		}
	}
	return marked, nil
}

// valuesIn returns a request's values of λ or of a dimension of the problems, unless those follow from others.
func valuesIn(s settings.Request, d settings.Dimension) []string {
	all := append(s.Dimensions(), s.SharedLambda())
	if i := slices.IndexFunc(all, d.Is); i >= 0 && !all[i].Derived {
		return all[i].Values
	}
	return nil
}

// joinable reports whether a run's values of a setting can share an axis with those of others.
func joinable(f settings.Field, s settings.Request, others settings.Union) bool {
	for _, other := range others {
		other.Protocol = s.Protocol // which would hide every other difference
		if slices.ContainsFunc(s.Differences(other), func(d settings.Difference) bool { return d.Option == f.Option && !d.Grows }) {
			return false
		}
	}
	return f.Text(s) != ""
}

// fieldText spells a setting, with a file as its name and the start of its hash. The user's problem
// goes with each file that it loaded, and of which one of the others has another version.
func fieldText(f settings.Field, s settings.Request, others settings.Union) string {
	version := func(file settings.File) string { return fmt.Sprintf("%s#%.4s", filepath.Base(file.Path), file.SHA256) }
	text := f.Text(s.WithPaths(version))
	for _, name := range slices.Sorted(maps.Keys(s.ProblemLoaded)) {
		hash := s.ProblemLoaded[name]
		if f.Option == settings.OptionProblem && slices.ContainsFunc(others, func(other settings.Request) bool { return cmp.Or(other.ProblemLoaded[name], hash) != hash }) {
			text += " + " + version(settings.File{Path: name, SHA256: hash})
		}
	}
	return text
}

// mark names what sets a method of one source apart from the same method of the others: their
// marked settings, and what computed its rows.
func (r *Run) mark(source *runfolder.Run, m settings.Method) string {
	if len(r.Sources) == 1 {
		return ""
	}
	s, row := source.Settings, source.Settings.Lookup(m)
	var parts []string
	for _, f := range r.Marked {
		text := fieldText(f, s, r.requests)
		switch d, isDimension := f.Dimension(); {
		case f.Option == settings.OptionLambda && !TakesLambda(row), f.Option == settings.OptionProtocol && !followsProtocol(row):
		case f.Option == settings.OptionProtocol:
			parts = append(parts, text)
		case text == "":
		case f.Placeholder == "":
			parts = append(parts, f.Option.Key())
		case isDimension && d.Kind != settings.Word:
			parts = append(parts, equation(d, text))
		default:
			parts = append(parts, f.Option.Key()+" "+text)
		}
	}
	for _, other := range r.Sources {
		ours, isOurs := source.Provenance[m]
		theirs, isTheirs := other.Provenance[m]
		if !isOurs || !isTheirs || followsProtocol(row) && other.Settings.Protocol != s.Protocol {
			continue
		}
		for _, d := range ours.Differences(theirs) {
			text := "in " + cmp.Or(source.Dir, s.Name) // two versions of the code
			switch d.Option {
			case settings.OptionSolver:
				text = d.Ours
			case settings.OptionSolverTimeout, settings.OptionPrecision:
				text = d.Option.Key() + " " + d.Ours
			}
			parts = Add(parts, text)
		}
	}
	return strings.Join(parts, ", ")
}

// SameProblems reports whether the entries at a point all solved the same problems.
func (r *Run) SameProblems() bool {
	return !slices.ContainsFunc(r.Marked, func(f settings.Field) bool { return f.Role&settings.OfProblem != 0 })
}

// IsMarked reports whether the entries differ in one of some settings.
func (r *Run) IsMarked(options ...usage.Option) bool {
	return slices.ContainsFunc(r.Marked, func(f settings.Field) bool { return slices.Contains(options, f.Option) })
}
