package settings

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"grouprecover/internal/usage"
)

// Style is the author's choices for the figures and tables. They change no result.
type Style struct {
	Labels      map[Method]string `json:"labels,omitempty"` // as typed
	Colors      map[Method]string `json:"colors,omitempty"` // as #rrggbb
	NoIntervals bool              `json:"no_intervals,omitempty"`
	NoGuides    bool              `json:"no_guides,omitempty"`
	XScale      string            `json:"x_scale,omitempty"`
	PhaseAxes   string            `json:"phase_axes,omitempty"`
}

// The values of XScale, and that of PhaseAxes which is not the default.
const (
	Linear   = "linear"
	Log      = "log"
	DeltaRho = "delta-rho"
)

// The style's settings that messages name.
const (
	OptionLabel usage.Option = "label"
	OptionColor usage.Option = "color"
)

var styleFields = []Field{
	{OptionLabel, "NAME=TEXT", `a method's name in figures and tables, such as 'mine=\ell_{2,p}-IRLS'`, OfStyle | Incidental | Repeats,
		byMethod{words(parseName), func(r *Request) *map[Method]string { return &r.Style.Labels }}},
	{OptionColor, "NAME=#RRGGBB", "a method's colour", OfStyle | Incidental | Repeats,
		byMethod{words(parseColor), func(r *Request) *map[Method]string { return &r.Style.Colors }}},
	{"no-intervals", "", "draw no bands or error bars", OfStyle | Incidental,
		switchAt(func(r *Request) *bool { return &r.Style.NoIntervals })},
	{"no-guides", "", "draw no line for the theory or for the limit of success", OfStyle | Incidental,
		switchAt(func(r *Request) *bool { return &r.Style.NoGuides })},
	{"x-scale", "NAME", "of the iteration and time axes: linear or log", OfStyle | Incidental,
		one(oneOf(Linear, Log), func(r *Request) *string { return &r.Style.XScale })},
	{"phase-axes", "NAME", "m-k (default), or delta-rho for m/n and non-zero entries/m", OfStyle | Incidental,
		one(oneOf("m-k", DeltaRho), func(r *Request) *string { return &r.Style.PhaseAxes })},
}

// IsZero reports whether the author has chosen nothing.
func (style Style) IsZero() bool {
	return !slices.ContainsFunc(styleFields, func(f Field) bool { return f.Text(Request{Settings: Settings{Style: style}}) != "" })
}

var colorForm = regexp.MustCompile(`^#?([0-9a-fA-F]{6})$`)

func parseColor(text string) (string, error) {
	if digits := colorForm.FindStringSubmatch(text); digits != nil {
		return "#" + strings.ToLower(digits[1]), nil
	}
	return "", fmt.Errorf("%q is not a colour such as #d55e00", text)
}

// byMethod is a setting that gives some methods a value each.
type byMethod struct {
	domain[string]
	at func(*Request) *map[Method]string
}

func (v byMethod) text(r *Request) string {
	var entries []string
	for _, name := range slices.Sorted(maps.Keys(*v.at(r))) {
		entries = append(entries, string(name)+"="+(*v.at(r))[name])
	}
	return strings.Join(entries, ",")
}

func (v byMethod) valid(r *Request) bool {
	return !slices.ContainsFunc(slices.Collect(maps.Values(*v.at(r))), func(value string) bool { return !v.holds(value) })
}

// A comma starts the next entry only straight before NAME=, and not within brackets, so that a
// label may be "IRLS, p=1" or "IRLS (p=1,q=2)".
var bracketsOrNextEntry = regexp.MustCompile(`\([^()]*\)|\{[^{}]*\}|,[\w:./+-]+=`)

// set adds to the values that the run has. It takes a name that is no method of the run, so that
// several runs can share a config.
func (v byMethod) set(r *Request, text string) error {
	values := map[Method]string{}
	maps.Copy(values, *v.at(r))
	for _, entry := range splitEntries(text, bracketsOrNextEntry) {
		typed, value, ok := strings.Cut(entry, "=")
		if typed = strings.TrimSpace(typed); !ok || typed == "" {
			return fmt.Errorf("%q does not start with a method and =", entry)
		}
		name, err := r.parseMethod(typed)
		if err != nil {
			name = Method(typed)
		}
		if values[name], err = v.parse(strings.TrimSpace(value)); err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
	}
	*v.at(r) = values
	return nil
}

func (v byMethod) join(r, earlier *Request) {
	if theirs := maps.Clone(*v.at(earlier)); len(theirs) > 0 {
		maps.Copy(theirs, *v.at(r))
		*v.at(r) = theirs
	}
}

// Restyle returns a stored run's settings with the style of the source laid over its own, and with
// only those of its methods and its k that the source chooses. A config, which may be left out,
// chooses no k, and its other settings are not read.
func (src Source) Restyle(r Request) (Request, error) {
	entries := layer{}
	if src.Config != "" {
		var err error
		if entries, err = loadConfig(src.Config); err != nil {
			return r, usage.Wrap(err)
		}
	}
	flags := src.flags()
	entries.override(flags)
	if err := entries.set(&r, styleFields); err != nil {
		return r, usage.Wrap(err)
	}
	if e, ok := flags[OptionK]; ok {
		var asked Request
		if err := (layer{OptionK: e}).set(&asked, fields); err != nil {
			return r, usage.Wrap(err)
		}
		if asked.KPercent != nil {
			r.KPercent = asked.KPercent
			for _, groups := range r.GroupCount {
				asked.K = append(asked.K, shares(r.KPercent, groups, false)...)
			}
		}
		ks := slices.DeleteFunc(slices.Clone(r.K), func(k int) bool { return !slices.Contains(asked.K, k) })
		if len(ks) == 0 {
			return r, usage.Errorf("%s: the run has none of these, but %s", e.origin, FormatCounts(r.K))
		}
		r.K = ks
	}
	if e, ok := entries[OptionMethod]; ok {
		methods, err := r.Choose(e.text)
		if err != nil {
			return r, usage.Errorf("%s: %w", e.origin, err)
		}
		r.Methods = methods
	}
	return r, nil
}
