package settings

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"grouprecover/internal/method/solver"
)

// maxList is the most values in one list.
const maxList = 10_000

var (
	// A range has a stride unless its ends are whole.
	wholeRange   = regexp.MustCompile(`^(-?\d+)\s*-\s*(-?\d+)()$`)
	stridedRange = regexp.MustCompile(`^(-?\d*\.?\d+)\s*-\s*(-?\d*\.?\d+)\s*:\s*(\d*\.?\d+)$`)
	// 0,001 and 1,024 would otherwise pass as lists of two values.
	commaInNumber = regexp.MustCompile(`\d,0\d`)
)

// expandRange spells the members of a range such as 1-32, 1-40:2 or 0.1-0.5:0.1. It returns nil for
// any other entry of a list.
func expandRange(text string) (members []string, err error) {
	parts := wholeRange.FindStringSubmatch(text)
	if parts == nil {
		if parts = stridedRange.FindStringSubmatch(text); parts == nil {
			return nil, nil
		}
	}
	first, _ := solver.ParseNumber(parts[1])
	last, _ := solver.ParseNumber(parts[2])
	stride, _ := solver.ParseNumber(cmp.Or(parts[3], "1"))
	steps := math.Floor((last-first)/stride + 1e-9)
	switch {
	case stride == 0:
		return nil, fmt.Errorf("in the range %s, the stride must be above 0", text)
	case first > last:
		return nil, fmt.Errorf("the range %s is empty; put the smaller number first", text)
	case !(steps < maxList):
		return nil, errLongList
	}
	_, firstDecimals, _ := strings.Cut(parts[1], ".")
	_, strideDecimals, _ := strings.Cut(parts[3], ".")
	for i := range int(steps) + 1 { // rounded, so that 0.1 + 0.2 is 0.3
		members = append(members, strconv.FormatFloat(first+float64(i)*stride, 'f', max(len(firstDecimals), len(strideDecimals)), 64))
	}
	return members, nil
}

func span(first, last, stride int) (values []int) {
	for x := first; x <= last; x += stride {
		values = append(values, x)
	}
	return values
}

var errLongList = fmt.Errorf("a list holds at most %d values", maxList)

// parseList reads entries between commas. It is the one parser of every list, whatever its values.
func (d domain[T]) parseList(text string) ([]T, error) {
	if text == "" {
		return nil, errors.New("the list is empty; give at least one value")
	}
	if commaInNumber.MatchString(text) {
		return nil, fmt.Errorf("%.40q has a comma inside a number; write 0.001 or 1024, and keep commas for lists", text)
	}
	var list []T
	for entry := range strings.SplitSeq(text, ",") {
		values, err := d.parseEntry(strings.TrimSpace(entry))
		if err != nil {
			return nil, err
		}
		list = append(list, values...)
		if len(list) > maxList {
			return nil, errLongList
		}
	}
	return d.arrange(list), nil
}

func (d domain[T]) parseEntry(text string) ([]T, error) {
	members, err := expandRange(text)
	if err != nil {
		return nil, err
	}
	if members == nil {
		x, err := d.parse(text)
		if err != nil && d.kind() == Count {
			err = fmt.Errorf("%w, nor a range such as 1-32 or 1-40:2", err)
		}
		return []T{x}, err
	}
	values := make([]T, len(members))
	for i, member := range members {
		if values[i], err = d.parse(member); err != nil {
			return nil, fmt.Errorf("in the range %s, %w", text, err)
		}
	}
	return values, nil
}

// arrange puts a list in order and keeps the first of any repeats.
func (d domain[T]) arrange(list []T) []T {
	if d.order != nil {
		slices.SortFunc(list, d.order)
	}
	seen := map[T]bool{}
	return slices.DeleteFunc(list, func(x T) bool {
		repeated := seen[x]
		seen[x] = true
		return repeated
	})
}

// isList reports whether parseList can give these values.
func (d domain[T]) isList(values []T) bool {
	return len(values) > 0 && slices.Equal(values, d.arrange(slices.DeleteFunc(slices.Clone(values), func(x T) bool { return !d.holds(x) })))
}

// FormatCounts spells an ascending list as flags and sbatch read it, with ranges for
// four or more evenly spaced values and for three consecutive ones.
func FormatCounts(counts []int) string {
	var entries []string
	for len(counts) > 0 {
		n := min(2, len(counts))
		stride := counts[n-1] - counts[0]
		for n < len(counts) && counts[n]-counts[n-1] == stride {
			n++
		}
		switch {
		case n >= 3 && stride == 1:
			entries = append(entries, fmt.Sprintf("%d-%d", counts[0], counts[n-1]))
		case n >= 4:
			entries = append(entries, fmt.Sprintf("%d-%d:%d", counts[0], counts[n-1], stride))
		default:
			entries, n = append(entries, strconv.Itoa(counts[0])), 1
		}
		counts = counts[n:]
	}
	return strings.Join(entries, ",")
}

// splitEntries cuts a list of KEY=VALUE, whose values may hold commas, at each match of next that
// starts with a comma. Any other match only keeps the commas within it from counting.
func splitEntries(text string, next *regexp.Regexp) (entries []string) {
	start := 0
	for _, match := range next.FindAllStringIndex(text, -1) {
		if comma := match[0]; text[comma] == ',' {
			entries = append(entries, strings.TrimSpace(text[start:comma]))
			start = comma + 1
		}
	}
	return append(entries, strings.TrimSpace(text[start:]))
}

func sortedKeys[K cmp.Ordered, V any](set map[K]V) []K { return slices.Sorted(maps.Keys(set)) }
