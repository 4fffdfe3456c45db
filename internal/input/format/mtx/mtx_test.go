package mtx

import (
	"slices"
	"strings"
	"testing"

	"grouprecover/internal/input/format/array/arraytest"
	"grouprecover/internal/linalg"
)

const start = "%%MatrixMarket matrix "

func read(text string) (*linalg.Columns, error) {
	data, err := Read(strings.NewReader(text), int64(len(text)))
	return data.Matrix, err
}

var forms = map[string][]complex128{
	"array complex general\n2 2\n1 2\n0 0\n3 0\n0 -4\n":          {1 + 2i, 3, 0, -4i},
	"array complex hermitian\n2 2\n1 0\n2 3\n4 0\n":              {1, 2 - 3i, 2 + 3i, 4},
	"coordinate complex symmetric\n2 2 1\n2 1 2 3\n":             {0, 2 + 3i, 2 + 3i, 0},
	"coordinate complex skew-symmetric\n2 2 1\n2 1 2 3\n":        {0, -2 - 3i, 2 + 3i, 0},
	"array real general\n2 2\n1\n2\n3\n4\n":                      {1, 3, 2, 4},
	"ARRAY Real Symmetric\r\n% note\r\n\r\n2 2\r\n1\r\n2\r\n3D0": {1, 2, 2, 3},
	"array integer skew-symmetric\n2 2\n5\n":                     {0, -5, 5, 0},
	"coordinate real general\n2 2 3\n1 2 1.5\n1 2 1\n2 1 -1\n":   {0, 2.5, -1, 0},
	"coordinate pattern symmetric\n2 2 2\n1 1\n1 2\n":            {1, 1, 1, 0},
	"coordinate real general\n2 2 0\n":                           {0, 0, 0, 0},
}

func TestForms(t *testing.T) {
	for text, want := range forms {
		if got, err := read(start + text); err != nil || !Is(strings.NewReader(start+text)) || !slices.Equal(arraytest.ByRow(got), want) || got.Sparse() != strings.HasPrefix(text, "coordinate") {
			t.Errorf("%q: got %v, %v", text, got, err)
		}
	}
}

func TestRefusals(t *testing.T) {
	for text, want := range map[string]string{
		"array complex general\n1 1\n1\n":                  "an imaginary part",
		"array real upper\n":                               `"upper"`,
		"array pattern general\n":                          "coordinate form",
		"array real general\n4000 4000\n1\n":               "line 2: the header claims",
		"coordinate real general\n99999 99999 100000001\n": "past the limit",
		"array real symmetric\n2 3\n":                      "cannot be symmetric",
		"array real general\n2 1\n1\n":                     "ends after 1 of its 2",
		"array real general\n1 1\n1\n2\n":                  "line 4: there are more",
		"array real general\n1 1\n1,5\n":                   `line 3: "1,5" is not a number`,
		"coordinate real general\n2 2 1\n0 1 1\n":          "counting from 1",
		"coordinate real general\n2 2 1\n1 1\n":            "expected one value",
		"coordinate real symmetric\n2 2 2\n1 2 1\n2 1 1\n": "both sides",
		"coordinate real skew-symmetric\n2 2 1\n1 1 1\n":   "diagonal",
	} {
		if _, err := read(start + text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}

func FuzzRead(f *testing.F) {
	for text := range forms {
		f.Add(start + text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if m, err := read(text); (m == nil) == (err == nil) {
			t.Errorf("got %v and %v", m, err)
		}
	})
}
