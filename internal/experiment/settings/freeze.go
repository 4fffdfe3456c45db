package settings

import (
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"

	"grouprecover/internal/usage"
)

// OptionBestFrom names a tuning run, whose best values each method takes.
const OptionBestFrom usage.Option = "best-from"

// Freeze gives each method the values of its best variant in a tuning run, as if by --param. It
// returns a line for each method, which says what the method takes.
//
// The request's own --param wins. So does a shared flag such as --iterations, unless the tuning
// run compared several values of that parameter.
func (r *Request) Freeze(tuning Request, best map[Method]Variant) (lines []string) {
	protocol := Default(r.Mode, r.Protocol)
	for _, name := range r.Methods {
		variant, isTuned := best[name]
		var taken []string
		for _, d := range tuning.Parameters(name) {
			key, value := paramKeyOf(name, d.Name), d.Of(Key{Variant: variant})
			p, err := r.declaration(name, d.Name)
			_, isGiven := r.Params[key]
			if !isTuned || isGiven || value == "" || err != nil {
				continue
			}
			if option := usage.Option(d.Name); !d.Varies() && p.Shared && r.Text(option) != protocol.Text(option) {
				continue
			}
			isUsual := slices.Equal(r.parameter(name, p).Values, []string{value})
			if d.Varies() || !isUsual {
				values, _ := respell([]string{value}, p) // it was stored with the tuning run
				*r, taken = r.WithParam(key, values...), append(taken, d.Symbol+" = "+value)
			}
		}
		switch {
		case !slices.Contains(tuning.Methods, name):
			lines = append(lines, fmt.Sprintf("%s is not in %s, so it keeps its defaults", name, r.BestFrom))
		case !isTuned:
			lines = append(lines, fmt.Sprintf("warning: %s keeps its defaults, since none of its values in %s was run on all the problems of the others; "+
				"run them all on the same problems", name, r.BestFrom))
		case taken == nil:
			lines = append(lines, fmt.Sprintf("%s takes nothing from %s", name, r.BestFrom))
		default:
			lines = append(lines, fmt.Sprintf("%s takes %s from %s", name, strings.Join(taken, ", "), r.BestFrom))
		}
	}
	r.BestFrom = ""
	return lines
}

func parseFolder(text string) (string, error) {
	if text == "" {
		return "", errors.New("name a folder")
	}
	return text, nil
}

func isFolder(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}
