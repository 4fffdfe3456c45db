package settings

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"grouprecover/internal/method/solver"
)

// domain is the set of values that a setting accepts.
type domain[T cmp.Ordered] struct {
	parse   func(string) (T, error)
	holds   func(T) bool
	order   func(a, b T) int // of a list; nil keeps the user's
	unset   T                // stands for no value, unless the domain holds it
	choices []T
}

func (d domain[T]) Choices() []string { return d.formatAll(d.choices) }

func (d domain[T]) kind() Kind {
	switch any(d.unset).(type) {
	case int:
		return Count
	case float64:
		return Real
	}
	return Word
}

func (d domain[T]) format(x T) string {
	if x == d.unset && !d.holds(x) {
		return ""
	}
	return fmt.Sprint(x)
}

func (d domain[T]) formatAll(values []T) []string {
	texts := make([]string, len(values))
	for i, x := range values {
		texts[i] = d.format(x)
	}
	return texts
}

// maxCount bounds every count, so that the product of two fits in an int.
const maxCount = 1_000_000_000

var (
	counts      = domain[int]{parse: parseCount, holds: isCount, order: cmp.Compare[int]}
	positive    = interval(math.SmallestNonzeroFloat64, math.MaxFloat64, "a finite number above 0")
	nonNegative = noise(interval(0, math.MaxFloat64, "a finite number of at least 0"))
	decibels    = noise(interval(-300, 1000, "a number of decibels from -300 to 1000"))
	fraction    = interval(math.SmallestNonzeroFloat64, 1, "a number above 0 and at most 1")
	percentages = interval(math.SmallestNonzeroFloat64, 1000, "a percentage above 0 and at most 1000")
	seconds     = domain[float64]{parse: parseSeconds, holds: isTimeout}
)

func isCount(n int) bool { return n >= 1 && n <= maxCount }

func parseCount(text string) (int, error) {
	n, err := strconv.Atoi(text)
	if err != nil || !isCount(n) {
		return 0, fmt.Errorf("%q is not a whole number from 1 to %d", text, maxCount)
	}
	return n, nil
}

// isTimeout keeps a number of seconds within a time.Duration.
func isTimeout(x float64) bool { return x > 0 && x <= 1e9 }

func parseSeconds(text string) (float64, error) {
	x, err := strconv.ParseFloat(text, 64)
	if duration, errUnit := time.ParseDuration(strings.ToLower(text)); errUnit == nil {
		x, err = duration.Seconds(), nil
	}
	if err != nil || !isTimeout(x) {
		return 0, fmt.Errorf("%q is not a time above 0, such as 30 (seconds), 500ms or 2m", text)
	}
	return x, nil
}

func interval(low, high float64, phrase string) domain[float64] {
	holds := func(x float64) bool { return x >= low && x <= high }
	return domain[float64]{holds: holds, order: cmp.Compare[float64], parse: func(text string) (float64, error) {
		x, ok := solver.ParseNumber(text)
		if !ok || !holds(x) {
			return 0, fmt.Errorf("%q is not %s", text, phrase)
		}
		return x + 0, nil // −0 is 0
	}}
}

// noise is the domain of σ or of the SNR. Either may be 0, so the one that is not used is +Inf.
func noise(d domain[float64]) domain[float64] {
	d.unset = math.Inf(1)
	return d
}

// words is the domain of whatever parse returns: each value in its one spelling.
func words[T cmp.Ordered](parse func(string) (T, error), choices ...T) domain[T] {
	return domain[T]{parse: parse, choices: choices, holds: func(x T) bool {
		spelt, err := parse(fmt.Sprint(x))
		return err == nil && spelt == x
	}}
}

func oneOf[T ~string](choices ...T) domain[T] {
	parse := solver.Words(Names(choices)...)
	return words(func(text string) (T, error) {
		word, err := parse(text)
		return T(word), err
	}, choices...)
}

// forms is the domain of words such as dct or sparse:8. A list of them is ordered by name and
// then by number.
func forms[T ~string](parse func(string) (T, error), shown []string) domain[T] {
	d := words(parse)
	for _, form := range shown {
		d.choices = append(d.choices, T(strings.TrimRightFunc(form, unicode.IsUpper)))
	}
	d.order = func(a, b T) int {
		if a == b {
			return 0
		}
		nameA, numberA, _ := strings.Cut(string(a), ":")
		nameB, numberB, _ := strings.Cut(string(b), ":")
		x, _ := strconv.ParseFloat(numberA, 64) // 0 where there is none
		y, _ := strconv.ParseFloat(numberB, 64)
		return cmp.Or(cmp.Compare(nameA, nameB), cmp.Compare(x, y), cmp.Compare(a, b))
	}
	return d
}

// Names returns the values of a string type as plain strings.
func Names[T ~string](values []T) []string {
	names := make([]string, len(values))
	for i, value := range values {
		names[i] = string(value)
	}
	return names
}

// maxName is the most characters in a run's name.
const maxName = 100

func parseName(text string) (string, error) {
	if text == "" || utf8.RuneCountInString(text) > maxName {
		return "", fmt.Errorf("a name has 1 to %d characters", maxName)
	}
	if !utf8.ValidString(text) || strings.ContainsFunc(text, unicode.IsControl) {
		return "", errors.New("a name is one line of UTF-8 text without control characters")
	}
	return text, nil
}

func parseSeed(text string) (uint64, error) {
	seed, err := strconv.ParseUint(text, 10, 64)
	if err != nil {
		return 0, fmt.Errorf("%q is not a whole number from 0 to %d", text, uint64(math.MaxUint64))
	}
	return seed, nil
}
