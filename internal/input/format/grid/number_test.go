package grid

import "testing"

func TestSpellings(t *testing.T) {
	for cell, want := range map[string]struct {
		x           float64
		punctuation punctuation
	}{
		"12": {12, noMark}, "-1e3": {-1000, noMark}, "TRUE": {1, noMark}, "1 234": {1234, noMark}, "１２": {12, noMark},
		".5": {0.5, pointOnly}, "0.125": {0.125, pointOnly}, "1234.567": {1234.567, pointOnly}, "1.5D-01": {0.15, pointOnly},
		"1,234,567": {1234567, pointOnly}, "-1'234.5": {-1234.5, pointOnly}, "1.2e3": {1200, pointOnly},
		"0,125": {0.125, commaOnly}, "\u22121,5E+01": {-15, commaOnly}, "1.234.567": {1234567, commaOnly},
		"1.234": {1.234, maybePoint}, "-12,345": {-12.345, maybeComma},
	} {
		if x, punctuation := parseNumber(cell); x != want.x || punctuation != want.punctuation {
			t.Errorf("%q: got %v and %v, want %v", cell, x, punctuation, want)
		}
	}
	for _, cell := range []string{"", "-", "e", "1_000", "0x1p2", "nan", "Inf", "1,2,3", "1.2.3", "12,34.5", "1 2", "5%", "2024-05-01", "1d2"} {
		if IsNumber(cell) {
			t.Errorf("%q was read as a number", cell)
		}
	}
}

func TestExactNameWinsOverFolded(t *testing.T) {
	index := NewIndex([]string{"Ab", "aB", "Straße 1"})
	for name, want := range map[string]int{"Ab": 0, " aB": 1, "STRASSE\u00a0 1": 2} {
		if got, err := index.Find(name); got != want || err != nil {
			t.Errorf("%q: got %d, %v", name, got, err)
		}
	}
	if got, err := index.Find("ab"); err == nil {
		t.Errorf("an ambiguous name gave column %d", got)
	}
}
