package grid

import (
	"errors"
	"math"
	"regexp"
	"strconv"
	"strings"

	"golang.org/x/text/width"
)

// Decimal is the decimal mark of a file.
type Decimal string

// The decimal marks. The zero Decimal leaves the mark to be detected.
const (
	Point Decimal = "point"
	Comma Decimal = "comma"
)

// ParseDecimal reads a decimal mark as the user names it.
func ParseDecimal(mark string) (Decimal, error) {
	if d, ok := map[Decimal]Decimal{".": Point, Point: Point, ",": Comma, Comma: Comma}[Decimal(mark)]; ok {
		return d, nil
	}
	return "", errors.New("use point or comma")
}

// punctuation is what a number's points and commas imply about the decimal mark.
type punctuation uint8

const (
	notNumber        punctuation = iota
	noMark                       // 12 or 1e5
	pointOnly                    // 0.5 or 1,234.5
	commaOnly                    // 0,5 or 1.234,5
	maybePoint                   // 1.234, which is 1234 where the mark is a comma
	maybeComma                   // 1,234
	punctuationCount             // the number of the above
)

// parseNumber reads a cell, taking an ambiguous point or comma as the decimal mark. It accepts no NaN,
// infinity or hexadecimal, but 1e999 overflows to an infinity.
func parseNumber(cell string) (float64, punctuation) {
	if x, ok := parsePlain(cell); ok {
		return x, punctuationOf(cell, '.', pointOnly, maybePoint)
	}
	switch {
	case strings.EqualFold(cell, "true"):
		return 1, noMark
	case strings.EqualFold(cell, "false"):
		return 0, noMark
	}
	if plain := strings.Replace(cell, ",", ".", 1); plain != cell && !strings.HasSuffix(cell, ",") {
		if x, ok := parsePlain(plain); ok {
			return x, punctuationOf(cell, ',', commaOnly, maybeComma)
		}
	}
	if !strings.ContainsFunc(cell, func(r rune) bool { return '0' <= r && r <= '9' || '０' <= r && r <= '９' }) {
		return 0, notNumber
	}
	if typed := typography.Replace(width.Fold.String(cell)); typed != cell {
		return parseNumber(typed)
	}
	return parseGrouped(cell)
}

// typography undoes a word processor's minus signs and spaces, and Fortran's exponents.
var typography = strings.NewReplacer(
	"\u2212", "-", "\u2013", "-", "\u00a0", " ", "\u202f", " ", "\u2009", " ", "\u2019", "'",
	"D+", "e+", "D-", "e-", "d+", "e+", "d-", "e-",
)

func parsePlain(cell string) (float64, bool) {
	for i := range len(cell) {
		if c := cell[i]; (c < '0' || c > '9') && c != '.' && c != '-' && c != '+' && c != 'e' && c != 'E' {
			return 0, false
		}
	}
	x, err := strconv.ParseFloat(cell, 64)
	return x, err == nil || math.IsInf(x, 0)
}

// punctuationOf classifies a number with at most one mark.
func punctuationOf(cell string, mark byte, certain, ambiguous punctuation) punctuation {
	at := strings.IndexByte(cell, mark)
	switch {
	case at < 0:
		return noMark
	case len(cell)-at == 4 && hasThousandsGroups(cell, string(mark)):
		return ambiguous
	}
	return certain
}

// parseGrouped reads a number with unambiguous thousands separators: 1,234.5, 1.234.567, 1 234,5 or 1'234.
func parseGrouped(cell string) (float64, punctuation) {
	for _, form := range []struct {
		separator, mark string
		punctuation     punctuation
	}{
		{",", ".", pointOnly}, {".", ",", commaOnly},
		{" ", ".", pointOnly}, {" ", ",", commaOnly}, {"'", ".", pointOnly}, {"'", ",", commaOnly},
	} {
		whole, fraction, marked := strings.Cut(cell, form.mark)
		if !hasThousandsGroups(whole, form.separator) {
			continue
		}
		x, ok := parsePlain(strings.ReplaceAll(whole, form.separator, "") + "." + fraction)
		if ok && !marked && (form.separator == " " || form.separator == "'") {
			return x, noMark
		} else if ok {
			return x, form.punctuation
		}
	}
	return 0, notNumber
}

// hasThousandsGroups reports whether s is an integer with the separator before each group of three digits.
func hasThousandsGroups(s, separator string) bool {
	lead, rest, ok := strings.Cut(strings.TrimLeft(s, "+-"), separator)
	if !ok || len(lead) > 3 || !isDigits(lead) || lead[0] == '0' {
		return false
	}
	for group := range strings.SplitSeq(rest, separator) {
		if len(group) != 3 || !isDigits(group) {
			return false
		}
	}
	return true
}

func isDigits(s string) bool {
	return s != "" && !strings.ContainsFunc(s, func(r rune) bool { return r < '0' || r > '9' })
}

// IsNumber reports whether the cell is a number under either decimal mark.
func IsNumber(cell string) bool {
	_, punctuation := parseNumber(cell)
	return punctuation != notNumber
}

// complexNumber matches what NumPy, MATLAB, R and Julia write. A lone 2i could be a label.
var complexNumber = regexp.MustCompile(strings.ReplaceAll(`^\(?([-+]?N *[-+] *N|[-+]?\d\.N)(i|j|im)\)?$`, "N", `\d+(\.\d*)?([eE][-+]?\d+)?`))

// IsComplex reports whether the cell is a complex number, which no table can hold.
func IsComplex(cell string) bool { return complexNumber.MatchString(cell) }

// IsMissing reports whether the cell is empty or one of the usual marks for no value.
func IsMissing(cell string) bool {
	switch strings.ToLower(cell) {
	case "", "na", "n/a", "nan", "-nan", "<na>", "#n/a", "null", ".", "?":
		return true
	}
	return false
}

func isInfinity(cell string) bool {
	if strings.HasPrefix(cell, "+") || strings.HasPrefix(cell, "-") {
		cell = cell[1:]
	}
	return strings.EqualFold(cell, "inf") || strings.EqualFold(cell, "infinity")
}

// isWord reports whether the cell could be a name, and not a value.
func isWord(cell string) bool {
	return !IsMissing(cell) && !isInfinity(cell) && !IsNumber(cell) && cell != Uncalculated
}
