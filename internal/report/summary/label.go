package summary

import (
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"grouprecover/internal/experiment/settings"
	"grouprecover/internal/method/solver"
	"grouprecover/internal/output/markup"
)

// The functions here that take some dimensions leave out those parameters, since the figure or the
// table shows them in another way.

// Identity returns the row of the method that an entry amounts to. For 2:log with c = 0.3 that is
// 2:log:0.3, so that it has one label and one colour however it was spelt.
func (r *Run) Identity(e Entry, shown ...settings.Dimension) solver.Method {
	o := r.origin(e)
	c, isFamily := o.row.Param(solver.ShapeParam)
	if !isFamily || o.row.Penalty == nil {
		return o.row
	}
	value := c.In(e.Params)
	if i := slices.IndexFunc(o.parameters, isShapeParam); i >= 0 && !o.parameters[i].Varies() {
		value = o.parameters[i].Values[0]
	} else if i >= 0 && (r.Grid != nil || slices.ContainsFunc(shown, isShapeParam)) {
		return o.row
	}
	return o.source.Settings.Lookup(e.Method + settings.Method(":"+value))
}

func isShapeParam(d settings.Dimension) bool { return d.OfMethod && d.Name == solver.ShapeParam }

// Label names an entry by the author's label, or else by its own, such as ℓ2,1 with its subscript.
// It reports whether the label is the author's.
func (r *Run) Label(e Entry, shown ...settings.Dimension) (label string, isTyped bool) {
	row := r.Identity(e, shown...)
	if _, named := r.Style.Labels[e.Method]; named || row.Name == r.Row(e).Name {
		return r.title(r.Row(e)) + r.Detail(e, shown...), named
	}
	_, isTyped = r.Style.Labels[settings.Method(row.Name)]
	shape := slices.DeleteFunc(r.Varied(e), func(d settings.Dimension) bool { return !isShapeParam(d) })
	return r.title(row) + r.Detail(e, slices.Concat(shown, shape)...), isTyped
}

func (r *Run) title(row solver.Method) string {
	if typed, ok := r.Style.Labels[settings.Method(row.Name)]; ok {
		return markup.Parse(typed)
	}
	text := markup.Plain(row.Label.Text)
	if row.Label.Norm != "" {
		text = strings.TrimSpace(markup.Norm(row.Label.Norm) + " " + strings.TrimSpace(text))
	}
	return text
}

// Detail is what follows a method's name to tell an entry from the others, as in ", p = 0.5".
func (r *Run) Detail(e Entry, shown ...settings.Dimension) (text string) {
	for _, d := range Without(r.Varied(e), shown...) {
		text += ", " + equation(d, d.Of(settings.Key{Variant: e.Variant}))
	}
	if e.Mark != "" {
		text += ", " + e.Mark
	}
	return markup.Plain(text)
}

// told follows the name of a method that knows something of the true signal, as in " (told k)".
func (r *Run) told(e Entry) string {
	if told := r.Row(e).Told; told != 0 {
		return " (told " + told.String() + ")"
	}
	return ""
}

// Legend names an entry and what it was told, since a figure gets copied without its notes. The
// author's own label stands alone, and ToldNote says the rest.
func (r *Run) Legend(e Entry, shown ...settings.Dimension) string {
	label, isTyped := r.Label(e, shown...)
	if isTyped {
		return label
	}
	return label + r.told(e)
}

// Name names an entry in a table or in prose, as in "omp (told k)" or "mine, p = 0.5".
func (r *Run) Name(e Entry) string {
	label, _ := r.Label(e, r.Axes...)
	return label + r.told(e)
}

// NameAsRun is Name with a shape's C as a parameter, if the run gave it as one. CSV files have it.
func (r *Run) NameAsRun(e Entry) string {
	return r.title(r.Row(e)) + r.Detail(e, r.Axes...) + r.told(e)
}

// Spelling is Name with the method as the command line spells it.
func (r *Run) Spelling(e Entry) string { return string(e.Method) + r.Detail(e, r.Axes...) + r.told(e) }

// Titles names some of the run's methods in prose, as in "omp, bp and sbl".
func (r *Run) Titles(methods ...settings.Method) string {
	var titles []string
	for _, m := range methods {
		titles = append(titles, r.title(r.Settings.Lookup(m)))
	}
	return List(titles)
}

// List joins words as prose does: "a, b and c".
func List(words []string) string {
	if last := len(words) - 1; last > 0 {
		return strings.Join(words[:last], ", ") + " and " + words[last]
	}
	return strings.Join(words, "")
}

// Add appends a value to a list that lacks it.
func Add[T comparable](list []T, value T) []T {
	if slices.Contains(list, value) {
		return list
	}
	return append(list, value)
}

// Joined joins the parts that are not empty.
func Joined(separator string, parts ...string) string {
	return strings.Join(slices.DeleteFunc(slices.Clone(parts), func(part string) bool { return part == "" }), separator)
}

// sentence gives some methods a verb in its singular or its plural, and is empty for none.
func (r *Run) sentence(methods []settings.Method, singular, plural string) string {
	switch len(methods) {
	case 0:
		return ""
	case 1:
		return r.Titles(methods...) + " " + singular + "."
	}
	return r.Titles(methods...) + " " + plural + "."
}

// ToldNote is the small print that says what the methods are told, where their legends do not.
func (r *Run) ToldNote() string {
	byFacts := map[solver.Told][]settings.Method{}
	for _, m := range r.MethodsThat(func(m solver.Method) bool { return m.Told != 0 && r.Style.Labels[settings.Method(m.Name)] != "" }) {
		told := r.Settings.Lookup(m).Told
		byFacts[told] = append(byFacts[told], m)
	}
	var sentences []string
	for _, facts := range slices.Sorted(maps.Keys(byFacts)) {
		sentences = append(sentences, r.sentence(byFacts[facts], "is told "+facts.String(), "are told "+facts.String()))
	}
	return strings.Join(sentences, " ")
}

// LambdaNote is the sentence that says which methods take no λ, where others do.
func (r *Run) LambdaNote() string {
	takers := r.MethodsThat(TakesLambda)
	if takers == nil {
		return ""
	}
	return r.sentence(r.MethodsThat(func(m solver.Method) bool { return !slices.Contains(takers, settings.Method(m.Name)) }), "takes no λ", "take no λ")
}

// TimingNote is the sentence that says when an interpreter is timed against compiled code.
func (r *Run) TimingNote() string {
	interpreted := r.MethodsThat(func(m solver.Method) bool {
		own, _ := r.Settings.Solver(settings.Method(m.Name))
		return slices.Contains([]string{".py", ".m"}, strings.ToLower(filepath.Ext(own.Path)))
	})
	if len(interpreted) == 0 || len(interpreted) == len(r.Methods) {
		return ""
	}
	return "An interpreter, running " + r.Titles(interpreted...) + ", is timed against compiled code, so the times compare implementations as well as algorithms."
}

// Header heads a dimension's column or axis.
func Header(d settings.Dimension) string { return WithUnit(d.Symbol, d.Unit) }

// WithUnit puts a unit, if there is one, in brackets after a name.
func WithUnit(name, unit string) string {
	if unit != "" {
		return name + " (" + unit + ")"
	}
	return name
}

// equation gives a dimension a value, as in "SNR = 20 dB".
func equation(d settings.Dimension, value string) string {
	return Joined(" ", d.Symbol, "=", ValueText(value), d.Unit)
}

// Describe names a subset by its values of some dimensions, as in "m = 128, λ = 0.1".
func (s Subset) Describe(dimensions ...settings.Dimension) string {
	parts := make([]string, len(dimensions))
	for i, d := range dimensions {
		parts[i] = equation(d, s.Value(d))
	}
	return strings.Join(parts, ", ")
}
