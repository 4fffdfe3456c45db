package settings

import (
	"cmp"
	"slices"
	"strings"
)

// value is a setting's place in a request. A flag and a config key are read by the same set.
type value interface {
	text(*Request) string // as it is typed; "" where the setting has no value
	set(r *Request, text string) error
	valid(*Request) bool
	// Choices lists the values to offer in shell completion.
	Choices() []string
}

// scalar is a setting with one value.
type scalar[T cmp.Ordered] struct {
	domain[T]
	at func(*Request) *T
}

func one[T cmp.Ordered](d domain[T], at func(*Request) *T) scalar[T] { return scalar[T]{d, at} }

func (v scalar[T]) text(r *Request) string { return v.format(*v.at(r)) }
func (v scalar[T]) valid(r *Request) bool  { return v.holds(*v.at(r)) }

func (v scalar[T]) set(r *Request, text string) (err error) {
	*v.at(r), err = v.parse(text)
	return err
}

// several is a setting that takes a list, which has no repeats.
type several[T cmp.Ordered] struct {
	domain[T]
	at func(*Request) *[]T
}

func list[T cmp.Ordered](d domain[T], at func(*Request) *[]T) several[T] { return several[T]{d, at} }

func (v several[T]) text(r *Request) string {
	if counts, ok := any(*v.at(r)).([]int); ok {
		return FormatCounts(counts)
	}
	return strings.Join(v.formatAll(*v.at(r)), ",")
}

func (v several[T]) set(r *Request, text string) (err error) {
	*v.at(r), err = v.parseList(text)
	return err
}

func (v several[T]) valid(r *Request) bool { return v.isList(*v.at(r)) }

// join keeps the order of the earlier request, in a list that has the user's order.
func (v several[T]) join(r, earlier *Request) {
	if joined := v.arrange(slices.Concat(*v.at(earlier), *v.at(r))); len(joined) > len(*v.at(r)) {
		*v.at(r) = joined
	}
}

// joinIfBoth is join for a list that describes a union only if every request has it.
func (v several[T]) joinIfBoth(r, earlier *Request) {
	if *v.at(r) == nil || *v.at(earlier) == nil {
		*v.at(r) = nil
		return
	}
	v.join(r, earlier)
}

// columnList is the setting of N.
type columnList struct{ several[int] }

func (v columnList) join(r, earlier *Request) { v.joinIfBoth(r, earlier) }

// switchAt is a setting that is on or off.
type switchAt func(*Request) *bool

// On is the text of a switch that is on.
const On = "true"

func (switchAt) valid(*Request) bool { return true }
func (switchAt) Choices() []string   { return nil }

func (at switchAt) text(r *Request) string {
	if *at(r) {
		return On
	}
	return ""
}

func (at switchAt) set(r *Request, text string) error {
	word, err := oneOf(On, "false").parse(text)
	*at(r) = word == On
	return err
}
