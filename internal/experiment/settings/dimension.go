package settings

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"
	"unique"

	"grouprecover/internal/method/solver"
	"grouprecover/internal/usage"
)

// Dimension is anything that varies among the solves of a run: k, another setting of the problems,
// an argument of the user's problem, or a parameter of a method. Its values are text, each in its
// one spelling.
type Dimension struct {
	solver.Param // whose Name is that of the dimension's column
	Symbol, Unit string
	Option       usage.Option // the flag that sets it
	OfMethod     bool
	Kind         Kind
	Success      int // +1 if success rises along it, −1 if success falls, and 0 if that is unknown

	// Values are those that a request gives it, in ascending order. The value "" stands for a setting
	// that is not used, or for a default that only the user's code knows.
	Values []string
	// Derived says that in this request its value follows from the other dimensions.
	Derived bool

	get     func(*Key) string
	set     func(key *Key, value string) error
	compare func(a, b string) int
}

// Kind says what the values of a dimension are.
type Kind int

// The kinds.
const (
	Any   Kind = iota // numbers and words, as a parameter may have
	Count             // whole numbers
	Real
	Word
)

// The dimensions that other packages name. They have no Values.
var (
	DimK          = declared(OptionK)
	DimM          = declared(OptionM)
	DimGroupCount = declared(OptionGroupCount)
	DimGroupSize  = declared(OptionGroupSize)
	DimIntra      = declared(OptionIntra)
	DimSigma      = declared(OptionSigma)
	DimSNR        = declared(OptionSNR)
	DimMatrixKind = declared(OptionMatrixKind)
	DimSignal     = declared(OptionSignal)
	DimVectors    = declared(OptionVectors)
	DimNoise      = declared(OptionNoise)
	DimLambda     = declared(OptionLambda)

	// DimN is the number of columns. A key has no field for it, so With does nothing.
	DimN = Dimension{
		Param: solver.Param{Name: OptionN.Key()}, Symbol: "n", Option: OptionN, Kind: Count, Success: -1, compare: CompareValues,
		get: func(key *Key) string { return strconv.Itoa(key.GroupCount * key.GroupSize) },
		set: func(*Key, string) error { return nil },
	}
)

func declared(option usage.Option) Dimension {
	d, _ := fieldOf(option).Dimension()
	return d
}

// Of returns the key's value, with the default filled in.
func (d Dimension) Of(key Key) string { return cmp.Or(d.get(&key), d.Default) }

// Number returns the key's value as a number, or NaN for a word.
func (d Dimension) Number(key Key) float64 {
	if x, err := strconv.ParseFloat(d.Of(key), 64); err == nil {
		return x
	}
	return math.NaN()
}

// Set gives the key a value; "" clears it. It fails if the dimension cannot have that value.
func (d Dimension) Set(key *Key, value string) error {
	if value == d.Default {
		value = ""
	}
	return d.set(key, value)
}

// With is Set on a copy of the key, for a value that is known to be valid.
func (d Dimension) With(key Key, value string) Key {
	_ = d.Set(&key, value)
	return key
}

// Is reports whether two dimensions are the same but for their values. A user's parameter that is
// called lambda is not the iteration's.
func (d Dimension) Is(other Dimension) bool {
	return d.Name == other.Name && d.OfMethod == other.OfMethod && d.Shared == other.Shared
}

// Varies reports whether the dimension has several values.
func (d Dimension) Varies() bool { return len(d.Values) > 1 }

func (d Dimension) having(values []string) Dimension {
	d.Values = values
	return d
}

// product returns every key that results from giving first one value of each dimension. The last
// dimension changes fastest.
func product(first Key, dimensions []Dimension) []Key {
	keys := []Key{first}
	for _, d := range dimensions {
		extended := make([]Key, 0, len(keys)*len(d.Values))
		for _, key := range keys {
			for _, value := range d.Values {
				extended = append(extended, d.With(key, value))
			}
		}
		keys = extended
	}
	return keys
}

// productSize is len(product), for one that may be too large to list.
func productSize(dimensions []Dimension) float64 {
	size := 1.0
	for _, d := range dimensions {
		size *= float64(len(d.Values))
	}
	return size
}

// fieldDimension returns the dimension of a typed field of a key.
func fieldDimension[T cmp.Ordered](d Dimension, values domain[T], at func(*Key) *T) Dimension {
	d.Kind = values.kind()
	d.Parse = func(text string) (string, error) {
		x, err := values.parse(text)
		return values.format(x), err
	}
	d.get = func(key *Key) string { return values.format(*at(key)) }
	d.set = func(key *Key, text string) (err error) {
		x := values.unset
		if text != "" {
			x, err = values.parse(text)
		}
		*at(key) = unique.Make(x).Value() // a substring would keep its line of a file alive
		return err
	}
	d.compare = CompareValues
	if d.Kind == Word {
		d.compare = func(a, b string) int {
			x, _ := values.parse(a)
			y, _ := values.parse(b)
			return values.order(x, y)
		}
	}
	return d
}

// paramDimension returns the dimension of a parameter among the Params of a key.
func paramDimension(p solver.Param, at func(*Key) *solver.Params) Dimension {
	name := p.Name
	d := Dimension{Param: p, Symbol: name, Option: OptionParam, compare: CompareValues}
	d.get = func(key *Key) string {
		value, _ := at(key).Get(name)
		return value
	}
	d.set = func(key *Key, value string) error {
		*at(key) = at(key).With(name, value)
		return nil
	}
	return d
}

// CompareValues orders the values of a parameter: numbers as they ascend, and then words.
func CompareValues(a, b string) int {
	number := func(text string) float64 {
		if x, err := strconv.ParseFloat(text, 64); err == nil {
			return x
		}
		return math.Inf(1)
	}
	return cmp.Or(cmp.Compare(number(a), number(b)), strings.Compare(a, b))
}

// compareParams orders sets of values by the first name, in alphabetical order, on which they differ.
func compareParams(a, b solver.Params) int {
	if a == b {
		return 0
	}
	var names []string
	for name := range (a + ";" + b).All {
		names = append(names, name)
	}
	slices.Sort(names)
	for _, name := range names {
		x, _ := a.Get(name)
		y, _ := b.Get(name)
		if x != y {
			return CompareValues(x, y)
		}
	}
	return 0
}
