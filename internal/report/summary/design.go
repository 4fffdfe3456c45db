package summary

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"grouprecover/internal/experiment/settings"
	"grouprecover/internal/method/solver"
	"grouprecover/internal/output/markup"
	"grouprecover/internal/prox"
	"grouprecover/internal/synth"
)

// Filling says in words what share of an active group is non-zero.
func Filling(intra float64) string {
	switch intra {
	case 1:
		return "full groups"
	case 0.5:
		return "half-empty groups"
	}
	return fmt.Sprintf("groups %.4g%% full", 100*intra)
}

// HasGeneratedGroups reports whether intra says how full the groups are, as it does unless the user gives the signals.
func (r *Run) HasGeneratedGroups() bool {
	return len(r.Settings.SignalFiles) == 0 && r.Settings.Problem.IsZero()
}

// Design lists what all the run's problems and solves share, and its counts of trials.
func (r *Run) Design() string {
	least, most := r.Settings.Trials, 0
	for _, c := range r.cells {
		least, most = min(least, len(c.records)), max(most, len(c.records))
	}
	switch {
	case r.IsSearch():
		return fmt.Sprintf("%s, searched to ±%g with up to %d trials at each %s", r.DesignOfTrial(), r.Settings.Locate, most, r.Settings.Searched)
	case least < most:
		return fmt.Sprintf("%s, trials = %d to %d", r.DesignOfTrial(), least, most)
	}
	return fmt.Sprintf("%s, trials = %d", r.DesignOfTrial(), cmp.Or(most, least))
}

// DesignOfTrial is Design without the number of trials.
func (r *Run) DesignOfTrial() string {
	s := r.Settings
	var parts []string
	add := func(applies bool, text string) {
		if applies {
			parts = append(parts, text)
		}
	}
	add(!s.Problem.IsZero() && !r.IsMarked("problem"), "problems from "+s.Problem.Base())
	for _, d := range Without(s.Dimensions(), settings.DimK) {
		add(!d.Varies() && !r.IsMarked(d.Option), r.phrase(d))
		add(d.Is(settings.DimM) && d.Varies() && d.Derived, "m = "+s.Text(settings.OptionM)+" of n")
	}
	add(r.HasAxis(settings.DimIntra), "intra is the non-zero share of an active group")
	add(s.Complex && !r.IsMarked("complex"), "complex values")
	add(s.Normalize && !r.IsMarked(settings.OptionNormalize), "columns scaled to length 1")
	add(s.HasPicture() && !r.IsMarked(settings.OptionBasis), s.Text(settings.OptionBasis)+" basis")
	parts = slices.Concat(parts, r.formulas(), r.fixedParameters())
	if r.Grid != nil {
		parts = append(parts, "each method at its own best "+r.ChosenAmong()+", chosen on other trials")
	}
	if len(r.K) == 1 {
		parts = append(parts, fmt.Sprintf("k = %d", r.K[0]))
	} else if len(r.KPercent) == 1 {
		parts = append(parts, fmt.Sprintf("k = %g%% of the groups", r.KPercent[0]))
	}
	return Joined(", ", parts...)
}

// Formula returns the definition of an entry's shape, as in "e=erf(t)", if the user typed it.
func (r *Run) Formula(e Entry) string { return prox.Definition(r.Row(e).Penalty) }

// formulas lists the typed shapes, each with its mark where one method has several.
func (r *Run) formulas() (parts []string) {
	for _, e := range r.Entries {
		text := r.Formula(e)
		if text == "" {
			continue
		}
		if slices.ContainsFunc(r.Entries, func(other Entry) bool { return other.Method == e.Method && r.Formula(other) != text }) {
			text += " (" + e.Mark + ")"
		}
		parts = Add(parts, markup.Plain("shape "+text))
	}
	return parts
}

// fixedParameters names λ if the methods share one, and then the values at which single methods
// are held, as in "p = 1 in mine and yours". A shape's C is in its label.
func (r *Run) fixedParameters() (parts []string) {
	if lambda := r.Settings.SharedLambda(); len(lambda.Values) == 1 && !r.HasOwnLambda && r.MethodsThat(TakesLambda) != nil {
		parts = append(parts, equation(lambda, lambda.Values[0]))
	}
	var settled []string
	holders := map[string][]string{} // the labels of the methods that have each
	for _, e := range r.Entries {
		parameters := r.origin(e).parameters
		label, _ := r.Label(e, parameters...)
		for _, d := range parameters {
			isOwn := d.Option == settings.OptionParam || d.Is(settings.DimLambda) && r.HasOwnLambda
			isInLabel := isShapeParam(d) && r.Row(e).Penalty != nil && r.Style.Labels[e.Method] == ""
			if text := equation(d, d.Values[0]); isOwn && !d.Varies() && !isInLabel {
				settled, holders[text] = Add(settled, text), Add(holders[text], label)
			}
		}
	}
	for _, text := range settled {
		parts = append(parts, text+" in "+List(holders[text]))
	}
	return parts
}

// phrase describes a dimension of the problems by its first value, and is empty where that would say nothing.
func (r *Run) phrase(d settings.Dimension) string {
	s, value := r.Settings, d.Values[0]
	switch file, isFile := strings.CutPrefix(value, "file:"); {
	case d.Is(settings.DimMatrixKind) && !s.Matrix.IsZero():
		return "matrix from " + s.Matrix.Base()
	case d.Is(settings.DimGroupSize) && !s.Groups.IsZero():
		return "groups from " + s.Groups.Base()
	case value == "", d.Is(settings.DimVectors) && value == "1", d.Is(settings.DimNoise) && value == string(synth.GaussianNoise):
		return ""
	case d.Is(settings.DimIntra) && !r.HasGeneratedGroups():
		return ""
	case d.Is(settings.DimVectors):
		return value + " vectors with one support"
	case d.Is(settings.DimIntra):
		return Filling(s.Intra[0])
	case d.Is(settings.DimSignal) && isFile:
		return "signals from " + file
	case d.Kind == settings.Word || d.Is(settings.DimGroupCount):
		return value + " " + d.Symbol
	}
	return equation(d, value)
}

// Protocol names a request's protocol and the solver settings in which it departs from that.
// The test of success is left out, since it is always named beside the protocol.
func Protocol(s settings.Request) string {
	pure := settings.Default(s.Mode, s.Protocol)
	s.Criterion, s.Threshold = pure.Criterion, pure.Threshold
	own := ownIteration(s)
	if s.Protocol == settings.Neutral { // which leaves λ to be tuned
		s.Lambda, own = pure.Lambda, Without(own, settings.DimLambda)
	}
	changed := s.Overrides()
	for _, d := range own {
		changed = append(changed, d.Name+" set by method")
	}
	return Joined(" with ", string(s.Protocol), strings.Join(changed, ", "))
}

// statusWords say what a protocol is to the paper.
var statusWords = map[settings.Protocol]string{
	settings.Paper: "reconstruction", settings.AsPrinted: "printed settings", settings.Tuned: "not a reproduction", settings.Neutral: "neutral",
}

func status(s settings.Request) string {
	if Protocol(s) != string(s.Protocol) {
		return statusWords[s.Protocol] + " (modified)"
	}
	return statusWords[s.Protocol]
}

// followsProtocol reports whether the protocol says how a method is run, as it does for a penalty.
func followsProtocol(m solver.Method) bool { return m.Penalty != nil || TakesLambda(m) }

// Protocols has a sentence for each protocol that some method follows.
func (r *Run) Protocols(sentence func(settings.Request) string) (sentences []string) {
	for _, source := range r.Sources {
		if slices.ContainsFunc(r.Entries, func(e Entry) bool { return r.Source(e) == source && followsProtocol(r.Row(e)) }) {
			sentences = Add(sentences, sentence(source.Settings))
		}
	}
	return sentences
}

// ProtocolCaption names the protocols and their status, as in "Protocol paper, reconstruction".
func (r *Run) ProtocolCaption() string {
	return strings.Join(r.Protocols(func(s settings.Request) string {
		if s.Protocol == settings.Neutral { // which has nothing to do with the paper
			return "Protocol " + Protocol(s)
		}
		return "Protocol " + Protocol(s) + ", " + status(s)
	}), ". ")
}

// Terms is the sentence that gives the protocols and the test.
func (r *Run) Terms() string {
	if protocols := r.ProtocolCaption(); protocols != "" {
		return fmt.Sprintf("%s; success is %s.", protocols, r.Test)
	}
	return fmt.Sprintf("Success is %s.", r.Test)
}

// Title is the run's name. It is empty for several runs, and for the default name where that would
// suggest the paper's experiment and the run is another.
func (r *Run) Title() string {
	s := r.Settings
	papers := settings.Default(s.Mode, s.Protocol).Points()[0]
	isPapers := s.Protocol != settings.Neutral && r.ProtocolCaption() != "" && slices.Contains(r.Sources[0].Requests.Points(), papers)
	if len(r.Sources) > 1 || s.Name == settings.DefaultConfig && !isPapers {
		return ""
	}
	return markup.Plain(s.Name)
}
