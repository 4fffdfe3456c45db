package prox

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"
)

// shapes are those of P:SHAPE:C. A line here gives one both norms, in every command and its tests.
// A shape has a file of its own only where that makes a solve over 10% faster than its formula does.
var shapes = []*shapeFamily{
	logFamily,
	withFormula("exp", "1 - exp(-t)"),
	tl1Family,
	atanFamily,
	cappedFamily,
	cappedHalfFamily,
	mcpFamily,
	scadFamily,
}

// Family is the penalties that are spelt NAME:VALUE with one name.
type Family struct {
	Name string
	// With returns the member with this value, or says what the value must be.
	With func(value float64) (Penalty, error)
	// Label and Usual are set for a shape, whose value a run can choose as it does λ.
	Label Label
	Usual float64
	// Formula is the canonical text of a user's shape, and "" for any other family.
	Formula string

	examples []string // of VALUE
}

// families is the one table of penalties.
var families = slices.Concat([]Family{
	{Name: "2", With: func(q float64) (Penalty, error) { return newPower(2, q) }, examples: []string{"1", "2/3", "1/2"}},
	{Name: "1", With: func(q float64) (Penalty, error) { return newPower(1, q) }, examples: []string{"1", "2/3", "1/2"}},
	{Name: "hu", With: newHu},
	{Name: "sgl", With: newSparseGroup, examples: []string{"0.5"}},
}, withBothNorms(shapes))

func withBothNorms(shapes []*shapeFamily) (list []Family) {
	for _, p := range []int{2, 1} {
		for _, f := range shapes {
			member := shaped{p: p, family: f}
			list = append(list, Family{
				Name: member.familyName(), With: func(c float64) (Penalty, error) { return f.of(p, c) },
				Label: member.familyLabel(), Usual: f.usual, Formula: f.formula, examples: []string{decimal(f.usual)},
			})
		}
	}
	return list
}

// FamilyOf is [Shapes.FamilyOf] among the built-in penalties.
func FamilyOf(name string) (Family, bool) { return Shapes{}.FamilyOf(name) }

// FamilyOf returns the family of a name such as 1:log, in any letter case, and whether there is one.
func (s Shapes) FamilyOf(name string) (Family, bool) {
	name = strings.ToLower(strings.Join(strings.Fields(name), ""))
	for _, f := range slices.Concat(families, withBothNorms(s.own)) {
		if name == f.Name || f.Usual > 0 && f.Label.Norm == "" && name == "2:"+f.Name {
			return f, true
		}
	}
	return Family{}, false
}

// Examples spells the usual members of every family whose prox is exact, for completion and tests.
func Examples() (list []string) {
	for _, f := range families {
		for _, value := range f.examples {
			list = append(list, f.Name+":"+value)
		}
	}
	return list
}

// Forms says how penalties are spelt, in two lines of help.
func Forms() string {
	return "P:Q such as 1:1/2, sgl:ALPHA, or P:SHAPE:C such as 1:log:1, with the shapes\n" + Shapes{}.names()
}

func (s Shapes) names() string {
	var names []string
	for _, f := range slices.Concat(shapes, s.own) {
		names = append(names, f.name)
	}
	return strings.Join(names, ", ")
}

// Parse is [Shapes.Parse] among the built-in penalties.
func Parse(text string) (Penalty, error) { return Shapes{}.Parse(text) }

// Parse reads a penalty such as 1:1/2, 1:log:1 or mcp:3.
func (s Shapes) Parse(text string) (Penalty, error) {
	if f, ok := s.FamilyOf(text); ok && f.Usual > 0 {
		return nil, fmt.Errorf("penalty %q lacks its last number, as in %s:%g", text, f.Name, f.Usual)
	}
	colon := strings.LastIndex(text, ":")
	if colon < 0 {
		return nil, fmt.Errorf("penalty %q is not of the form P:Q, P:SHAPE:C or NAME:VALUE, such as 1:1/2, 1:log:1 or mcp:3", text)
	}
	f, ok := s.FamilyOf(text[:colon])
	if !ok {
		return nil, fmt.Errorf("penalty %q: p must be 1 or 2, as in 1:1/2 or 1:log:1, or the name hu or sgl; the shapes are %s, and %s adds one", text, s.names(), ShapeOption)
	}
	value, err := ParseFraction(text[colon+1:])
	if err != nil {
		if word := strings.TrimSpace(text[colon+1:]); (f.Name == "1" || f.Name == "2") && strings.IndexFunc(word, unicode.IsLetter) == 0 {
			return nil, fmt.Errorf("penalty %q: %s is neither a q nor a shape; the shapes are %s, and %s adds one", text, word, s.names(), ShapeOption)
		}
		value = math.NaN() // the family says what it takes
	}
	penalty, err := f.With(value + 0) // −0 + 0 is 0
	if err != nil {
		return nil, fmt.Errorf("penalty %q: %w", text, err)
	}
	return penalty, nil
}

// ParseFraction reads a decimal, or a quotient of two such as 2/3.
func ParseFraction(text string) (float64, error) {
	top, bottom, isFraction := strings.Cut(text, "/")
	value, err := strconv.ParseFloat(strings.TrimSpace(top), 64)
	if err != nil || !isFraction {
		return value, err
	}
	divisor, err := strconv.ParseFloat(strings.TrimSpace(bottom), 64)
	return value / divisor, err
}

func decimal(v float64) string { return strconv.FormatFloat(v, 'g', -1, 64) }
