package settings

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"grouprecover/internal/method/external"
	"grouprecover/internal/method/solver"
	"grouprecover/internal/synth"
	"grouprecover/internal/usage"
)

// OptionProblem names the user's function that draws the problems. A run with one has no value for
// a setting that the function decides, and so the setting's column is empty.
const OptionProblem usage.Option = "problem"

// generatorSettings are those that the user's function decides, unless it names them as arguments.
var generatorSettings = []struct {
	option usage.Option
	clear  func(*Request)
}{
	{OptionK, func(r *Request) { r.K = nil }},
	{OptionM, func(r *Request) { r.M = nil }},
	{OptionGroupCount, func(r *Request) { r.GroupCount = nil }},
	{OptionGroupSize, func(r *Request) { r.GroupSize = nil }},
	{OptionIntra, func(r *Request) { r.Intra = nil }},
}

// replacedByGenerator are the settings that it always decides.
var replacedByGenerator = []usage.Option{
	OptionMatrixKind, OptionSignal, OptionVectors, "complex", OptionMatrix, OptionGroups, OptionNormalize, OptionBasis,
}

// Generator returns the user's function, if the request has one and comes from Resolve.
func (r Request) Generator() *external.Generator { return r.supplied.generator }

// WithSamples returns the request with the specs of some drawn problems, by which it is sized.
func (r Request) WithSamples(specs []synth.Spec) Request {
	r.supplied.samples = specs
	return r
}

// loadGenerator leaves the request only the settings that the user's function takes. It refuses any
// other that the user gave together with the function.
func (r *Request) loadGenerator(open func(path string, given []string) (*external.Generator, error), given layer) error {
	for _, option := range replacedByGenerator {
		if given.has(option) {
			return fmt.Errorf("%s: with %s, your function decides that; leave it out", given.origin(option), OptionProblem)
		}
	}
	if r.IsOwn(problemName) {
		return fmt.Errorf("with %s, no solver can be named %s; choose another name", OptionProblem, problemName)
	}
	g, err := open(r.Problem.Path, r.paramNames(problemName))
	if err != nil {
		return err
	}
	if g.Revision != r.Problem.SHA256 {
		return fmt.Errorf("%s changed while it was being read; give the command again", r.Problem.Path)
	}
	r.supplied.generator, r.MatrixKind, r.Signal, r.Vectors = g, nil, nil, nil
	// Shares and --n are turned into whole numbers before the function is called.
	needs := map[usage.Option]usage.Option{}
	if r.KPercent != nil {
		needs[OptionK], needs[OptionGroupCount] = OptionK, OptionK
	}
	if r.MPercent != nil {
		needs[OptionM], needs[OptionGroupCount], needs[OptionGroupSize] = OptionM, OptionM, OptionM
	}
	if r.N != nil {
		needs[OptionGroupCount], needs[OptionGroupSize] = OptionN, OptionN
	}
	for _, s := range generatorSettings {
		name := strings.ReplaceAll(s.option.Key(), "-", "_")
		switch {
		case slices.Contains(g.Takes, name):
		case given.has(s.option):
			return fmt.Errorf("%s: %s has no argument %s; add one, or leave the setting out", given.origin(s.option), r.Problem.Base(), name)
		case needs[s.option] == OptionN && slices.ContainsFunc(g.Params, func(p solver.Param) bool { return p.Name == OptionN.Key() }):
			return fmt.Errorf("%s: %s has an argument n of its own; set it with %s %s.n=LIST", OptionN, r.Problem.Base(), OptionParam, problemName)
		case needs[s.option] != "":
			return fmt.Errorf("%s %s needs an argument %s in %s; add one, or set a size of its own with %s %s.KEY=LIST",
				needs[s.option], r.Text(needs[s.option]), name, r.Problem.Base(), OptionParam, problemName)
		default:
			s.clear(r)
		}
	}
	return r.respellParams()
}

// problemFile is the setting of the user's function.
type problemFile struct{ fileAt }

func (problemFile) join(r, earlier *Request) { r.addProblemLoaded(earlier.ProblemLoaded) }

// NoteProblemLoaded adds the files that the user's function has loaded so far to ProblemLoaded, and
// reports whether that is news.
func (r *Request) NoteProblemLoaded() bool {
	return r.supplied.generator != nil && r.addProblemLoaded(r.supplied.generator.Sources.Loaded())
}

// addProblemLoaded replaces the map, which copies of r share.
func (r *Request) addProblemLoaded(files map[string]string) (isNews bool) {
	before := r.ProblemLoaded
	r.ProblemLoaded = JoinLoaded(before, files)
	return !maps.Equal(before, r.ProblemLoaded)
}

// loadedDifferences lists the files that the user's function has loaded in r, and of which the other
// request has another version. One that is about to run has the version that is now on disk.
func (r Request) loadedDifferences(other Request) (differences []Difference) {
	for _, name := range sortedKeys(r.ProblemLoaded) {
		theirs, isKnown := other.ProblemLoaded[name]
		if g := other.supplied.generator; g != nil {
			theirs, isKnown = g.Sources.Hash(name), r.Problem.SHA256 == other.Problem.SHA256
		}
		if ours := r.ProblemLoaded[name]; isKnown && ours != theirs {
			differences = append(differences, Difference{OptionProblem, name + " of " + contents(File{SHA256: ours}), contents(File{SHA256: cmp.Or(theirs, "missing")}), false})
		}
	}
	return differences
}
