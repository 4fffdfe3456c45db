package settings

import (
	"cmp"
	"fmt"
	"maps"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"grouprecover/configs"
	"grouprecover/internal/method/external"
	"grouprecover/internal/prox"
	"grouprecover/internal/usage"
)

// DefaultConfig is the config of a run that names none.
const DefaultConfig = "inter"

// Source is what the user asked for.
type Source struct {
	Config string            // an embedded config, or a file
	Flags  map[string]string // the text of each flag that was given, by key
	// OpenProblem loads the user's function, whose given arguments will have values.
	OpenProblem func(path string, given []string) (*external.Generator, error)
}

// Resolve builds checked settings. Flags override the config, which overrides its
// protocol's values and the defaults. Every error is a usage error.
func (src Source) Resolve(mode Mode) (Request, []string, error) {
	r, warnings, err := src.resolve(mode)
	return r, warnings, usage.Wrap(err)
}

func (src Source) resolve(mode Mode) (r Request, warnings []string, err error) {
	entries, err := loadConfig(src.Config)
	if err != nil {
		return r, nil, err
	}
	flags := src.flags()
	if _, embedded := configs.Text(src.Config); embedded { // it knows nothing of the user's files
		for _, option := range leftToFiles(src.Config, flags) {
			delete(entries, option)
		}
	}
	withProblem := entries // the settings that the user gave with the function in view
	if flags.has(OptionProblem) {
		withProblem = flags
		maps.DeleteFunc(entries, func(option usage.Option, _ entry) bool { return slices.Contains(replacedByGenerator, option) })
	}
	chosen := flags.has(OptionMethod) || entries.has(OptionMethod) && !flags.has(OptionSolver) && !flags.has(OptionProx)
	hasTrials := flags.has(OptionTrials) || entries.has(OptionTrials) && entries.has(OptionLocate) // a grid's count is no limit
	warnings = entries.override(flags)
	if r, err = entries.apply(mode); err != nil {
		return r, nil, err
	}
	warnings = append(warnings, r.dropUnused(chosen)...)
	if beside := filepath.Join(entries[OptionBestFrom].dir, r.BestFrom); r.BestFrom != "" && !filepath.IsAbs(r.BestFrom) && isFolder(beside) {
		r.BestFrom = beside
	}
	var notes []string
	if r.Problem.IsZero() {
		notes, err = r.readFiles(entries)
	} else if err = r.hashFiles(entries); err == nil {
		err = r.loadGenerator(src.OpenProblem, withProblem)
	}
	if err != nil {
		return r, nil, err
	}
	r.prepareSearch(hasTrials)
	if err := cmp.Or(r.checkSearch(), r.listWholeNumbers()); err != nil {
		return r, nil, err
	}
	if err := r.check(entries.origin); err != nil {
		return r, nil, err
	}
	if err := r.checkProblems(); err != nil {
		return r, nil, err
	}
	_, err = r.chooseK() // Finish chooses again, and warns
	return r, append(warnings, notes...), err
}

// ResolveMethods reads only the flags that define methods, for a command that brings its own
// problem. Without --method the methods are the user's solvers. Every error is a usage error.
func (src Source) ResolveMethods() (Request, []string, error) {
	flags := src.flags()
	r := Request{Settings: Settings{Precision: Double}}
	Paper.applyTo(&r)
	if err := flags.set(&r, fields); err != nil {
		return r, nil, usage.Wrap(err)
	}
	warnings := r.dropUnused(flags.has(OptionMethod))
	return r, warnings, usage.Wrap(r.hashFiles(flags))
}

func (src Source) flags() layer {
	flags := layer{}
	for key, text := range src.Flags {
		flags[usage.Option(key)] = entry{text: text, origin: usage.Option(key).String()}
	}
	return flags
}

// alternatives are the pairs of settings that say the same thing in two ways. A flag for one
// displaces the config's value for the other.
var alternatives = []struct {
	a, b     usage.Option
	mayAgree bool // otherwise the two cannot be given together
}{
	{OptionSNR, OptionSigma, false},
	{OptionN, OptionGroupCount, false},
	{OptionGroups, OptionGroupSize, false},
	{OptionMatrix, OptionMatrixKind, false},
	{OptionMatrix, OptionM, true},
	{OptionMatrix, OptionN, true},
	{OptionMatrix, OptionGroupCount, true},
}

// override lays flags over a config. Another protocol stands for all of its values, so
// it displaces those that the config set for its own.
func (config layer) override(flags layer) (warnings []string) {
	if flags.has(OptionProtocol) && flags.protocol() != config.protocol() {
		for _, f := range fields {
			if f.Role&byProtocol != 0 && config.has(f.Option) && !flags.has(f.Option) {
				warnings = append(warnings, fmt.Sprintf("%s is overridden by %s %s", config.origin(f.Option), OptionProtocol, flags.protocol()))
				delete(config, f.Option)
			}
		}
	}
	for _, pair := range alternatives {
		if flags.has(pair.a) {
			delete(config, pair.b)
		}
		if flags.has(pair.b) && !pair.mayAgree {
			delete(config, pair.a)
		}
	}
	// A flag for one method or parameter leaves the others theirs.
	for option, next := range map[usage.Option]*regexp.Regexp{OptionLabel: bracketsOrNextEntry, OptionColor: bracketsOrNextEntry, OptionParam: nextParam, prox.ShapeOption: nextShape} {
		if flags.has(option) && config.has(option) {
			kept := slices.DeleteFunc(splitEntries(config[option].text, next), func(text string) bool {
				key, _, _ := strings.Cut(text, "=")
				return strings.Contains(","+flags[option].text, ","+key+"=")
			})
			flags[option] = entry{text: strings.Join(append(kept, flags[option].text), ","), origin: option.String()}
		}
	}
	maps.Copy(config, flags)
	return warnings
}

func (config layer) apply(mode Mode) (Request, error) {
	r := Default(mode, config.protocol()) // an unknown one is reported below, with the other fields
	for _, pair := range alternatives {
		if config.has(pair.a) && config.has(pair.b) && !pair.mayAgree {
			return r, fmt.Errorf("%s takes the place of %s; give only one", config.origin(pair.a), config.origin(pair.b))
		}
	}
	if err := config.set(&r, fields); err != nil {
		return r, err
	}
	if len(r.SNR) > 0 {
		r.Sigma = nil
	}
	return r, nil
}

// set gives r the layer's values of some settings.
func (config layer) set(r *Request, fields []Field) error {
	for _, f := range fields {
		if e, ok := config[f.Option]; ok {
			if err := f.set(r, strings.TrimSpace(e.text)); usage.Is(err) && e.origin == f.Option.String() {
				return err // which names its flag
			} else if err != nil {
				return fmt.Errorf("%s: %w", e.origin, err)
			}
		}
	}
	return nil
}

func (config layer) has(o usage.Option) bool {
	_, ok := config[o]
	return ok
}

func (config layer) protocol() Protocol {
	return cmp.Or(Protocol(strings.ToLower(strings.TrimSpace(config[OptionProtocol].text))), Paper)
}

// origin names the place to mend a setting: where it was set, or else its flag.
func (config layer) origin(o usage.Option) string { return cmp.Or(config[o].origin, o.String()) }
