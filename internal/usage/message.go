package usage

import (
	"fmt"
	"slices"
	"strings"
)

// Message is an error or a note that keeps its advice apart from its cause, so that a caller can
// replace the advice without parsing any text. It prints as "cause; advice; more advice".
type Message struct {
	Cause  error
	Advice []Advice
}

// Advice is one thing that the user can do.
type Advice struct {
	Text   string
	Option Option // the first that Text names, if any
}

// Messagef is fmt.Errorf, except that an argument which is a Message is formatted without its
// advice. That advice becomes the new Message's.
func Messagef(format string, args ...any) Message {
	var advice []Advice
	for i, arg := range args {
		if inner, ok := arg.(Message); ok {
			args[i], advice = inner.Cause, append(advice, inner.Advice...)
		}
	}
	return Message{fmt.Errorf(format, args...), advice}
}

// Advise returns m with more advice, whose Option is the first Option among args.
func (m Message) Advise(format string, args ...any) Message {
	advice := Advice{Text: fmt.Sprintf(format, args...)}
	for _, arg := range args {
		if option, ok := arg.(Option); ok && advice.Option == "" {
			advice.Option = option
		}
	}
	return Message{m.Cause, append(slices.Clip(m.Advice), advice)}
}

// ReplaceAdvice returns m with another text for the advice on each of the given options.
func (m Message) ReplaceAdvice(replacements map[Option]string) Message {
	advice := slices.Clone(m.Advice)
	for i := range advice {
		if text, ok := replacements[advice[i].Option]; ok {
			advice[i] = Advice{Text: text}
		}
	}
	return Message{m.Cause, slices.Compact(advice)}
}

func (m Message) Error() string {
	clauses := []string{m.Cause.Error()}
	for _, advice := range m.Advice {
		clauses = append(clauses, advice.Text)
	}
	return strings.Join(clauses, "; ")
}

func (m Message) Unwrap() error { return m.Cause }
