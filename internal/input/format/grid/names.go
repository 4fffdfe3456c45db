package grid

import (
	"fmt"
	"strings"

	"github.com/agnivade/levenshtein"
	"golang.org/x/text/cases"
	"golang.org/x/text/unicode/norm"
)

// Normalize collapses runs of spaces and composes accents (NFC).
func Normalize(name string) string { return norm.NFC.String(strings.Join(strings.Fields(name), " ")) }

// Fold returns a key under which names are equal if they differ only in spacing, case or width.
func Fold(name string) string { return cases.Fold().String(Normalize(norm.NFKC.String(name))) }

// Index finds names: exactly if it can, and otherwise by a looser key.
type Index struct {
	names        []string
	looseKey     func(string) string
	exact, loose map[string][]int
}

// NewIndex indexes names by position, with Fold as the looser key.
func NewIndex(names []string) *Index { return NewIndexBy(names, Fold) }

// NewIndexBy indexes names by position.
func NewIndexBy(names []string, looseKey func(string) string) *Index {
	index := &Index{names, looseKey, make(map[string][]int, len(names)), make(map[string][]int, len(names))}
	for j, name := range names {
		exact, loose := Normalize(name), looseKey(name)
		index.exact[exact], index.loose[loose] = append(index.exact[exact], j), append(index.loose[loose], j)
	}
	return index
}

// Matches returns every position that the name could mean.
func (x *Index) Matches(name string) []int {
	if found := x.exact[Normalize(name)]; found != nil {
		return found
	}
	return x.loose[x.looseKey(name)]
}

// Find returns the one column that the name means.
func (x *Index) Find(name string) (int, error) {
	switch found := x.Matches(name); len(found) {
	case 0:
		return 0, fmt.Errorf("no column is named %.60q; %s", name, x.suggest(name))
	case 1:
		return found[0], nil
	default:
		return 0, fmt.Errorf("%.60q could mean column %d or column %d; give them different names", name, found[0]+1, found[1]+1)
	}
}

func (x *Index) suggest(name string) string {
	const longest = 100 // the distance takes quadratic time
	name = Fold(name)
	best, maxDistance := "", min(2, len(name)/3)
	for _, candidate := range x.names {
		if max(len(name), len(candidate)) > longest {
			continue
		}
		if distance := levenshtein.ComputeDistance(name, Fold(candidate)); distance <= maxDistance {
			best, maxDistance = candidate, distance-1
		}
	}
	if best != "" {
		return fmt.Sprintf("did you mean %q?", best)
	}
	return "the columns are " + List(x.names)
}

// List formats names for a message, leaving out the middle of a long list.
func List(names []string) string {
	const shown = 4 // at each end
	var parts []string
	for i, name := range names {
		if i < shown || i >= len(names)-shown || len(names) == 2*shown+1 {
			parts = append(parts, fmt.Sprintf("%.40s", name))
		} else if i == shown {
			parts = append(parts, "…")
		}
	}
	return strings.Join(parts, ", ")
}
