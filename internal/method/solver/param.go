package solver

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"grouprecover/internal/prox"
)

// Param is a parameter that a method declares. A run can give it a list of values; the solves,
// their keys, the choice of the best value and the figures follow from the declaration.
type Param struct {
	Name string
	Help string
	// Default is in force where no value is given. It is "" if only the method knows it.
	Default string
	// Parse checks a value and returns its one spelling, which holds none of ",;= or white space.
	Parse   func(text string) (string, error)
	Choices []string // to offer in shell completion
	// Shared gives the parameter a flag of its own name, which sets it for every method that
	// declares it. Any other is set for one method, as NAME.KEY.
	Shared bool
}

// ShapeParam names the last number of P:SHAPE:C, as a parameter.
const ShapeParam = "c"

// In returns the parameter's value in one solve.
func (p Param) In(values Params) string {
	if value, ok := values.Get(p.Name); ok {
		return value
	}
	return p.Default
}

// Number is In for a number. It returns 0 for a word, such as auto, and for no value.
func (p Param) Number(values Params) float64 {
	x, _ := strconv.ParseFloat(p.In(values), 64)
	return x
}

// Params holds the values of one solve's parameters, sorted by name, as in "eps=0.01;p=0.5".
type Params string

// All yields each name and its value.
func (p Params) All(yield func(name, value string) bool) {
	for pair := range strings.SplitSeq(string(p), ";") {
		if name, value, ok := strings.Cut(pair, "="); ok && !yield(name, value) {
			return
		}
	}
}

// Get returns the value of a parameter, and whether it has one.
func (p Params) Get(name string) (string, bool) {
	for key, value := range p.All {
		if key == name {
			return value, true
		}
	}
	return "", false
}

// With returns the same values with one set, or with it removed if value is "".
func (p Params) With(name, value string) Params {
	var pairs [][2]string
	for key, old := range p.All {
		if key != name {
			pairs = append(pairs, [2]string{key, old})
		}
	}
	if value != "" {
		pairs = append(pairs, [2]string{name, value})
	}
	slices.SortFunc(pairs, func(a, b [2]string) int { return strings.Compare(a[0], b[0]) })
	texts := make([]string, len(pairs))
	for i, pair := range pairs {
		texts[i] = pair[0] + "=" + pair[1]
	}
	return Params(strings.Join(texts, ";"))
}

// Spell returns the one spelling of a number. A whole number below 10¹⁵ has no exponent.
func Spell(x float64) string {
	if x == math.Trunc(x) && math.Abs(x) < 1e15 {
		return strconv.FormatInt(int64(x), 10)
	}
	return strconv.FormatFloat(x, 'g', -1, 64)
}

// ParseNumber reads a finite number, which may be a fraction such as 1/20.
func ParseNumber(text string) (x float64, ok bool) {
	x, err := prox.ParseFraction(text)
	return x, err == nil && !math.IsNaN(x) && !math.IsInf(x, 0)
}

// Numbers returns the Parse of a number for which holds is true, or of one of some words. The
// phrase describes them all, as in "a number above 0, nor auto".
func Numbers(phrase string, holds func(float64) bool, words ...string) func(string) (string, error) {
	return func(text string) (string, error) {
		if word := strings.ToLower(text); slices.Contains(words, word) {
			return word, nil
		}
		x, ok := ParseNumber(text)
		if !ok || !holds(x) {
			return "", fmt.Errorf("%q is not %s", text, phrase)
		}
		return Spell(x), nil
	}
}

// Words returns the Parse of one of some words, in any letter case.
func Words(words ...string) func(string) (string, error) {
	return func(text string) (string, error) {
		word := strings.ToLower(text)
		if !slices.Contains(words, word) {
			return "", fmt.Errorf("%q is unknown; use one of %s", text, strings.Join(words, ", "))
		}
		return word, nil
	}
}

var plainValue = regexp.MustCompile(`^[\w.+-][\w.+/-]{0,39}$`)

// AsTyped is the Parse of a parameter of the user's own whose default is a string: 1.10 is not 1.1.
// It also stands in until the user's file is loaded, since it accepts every spelling ever stored.
func AsTyped(text string) (string, error) {
	_, isNumber := ParseNumber(text)
	if !plainValue.MatchString(text) || !isNumber && strings.ContainsAny(text[:1], ".+-") {
		return "", fmt.Errorf("%q is neither a number nor a word of up to 40 letters, digits and _.+/-", text)
	}
	return text, nil
}

// AnyValue is the Parse of any other parameter of the user's own, which may be a number or a word.
// A fraction is spelt as its decimal. So a stored row with the value 1/2 is known to come from a
// release that passed it as text.
func AnyValue(text string) (string, error) {
	if x, ok := ParseNumber(text); ok {
		return Spell(x), nil
	}
	if _, err := prox.ParseFraction(text); err == nil && strings.Contains(text, "/") {
		return "", fmt.Errorf("%q is not a finite number", text)
	}
	return AsTyped(text)
}
