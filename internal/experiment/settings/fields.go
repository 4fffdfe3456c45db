package settings

import (
	"slices"
	"strings"

	"grouprecover/internal/method"
	"grouprecover/internal/prox"
	"grouprecover/internal/synth"
	"grouprecover/internal/usage"
)

// The settings that messages or rules name.
const (
	OptionK             usage.Option = "k"
	OptionM             usage.Option = "m"
	OptionGroupCount    usage.Option = "group-count"
	OptionGroupSize     usage.Option = "group-size"
	OptionN             usage.Option = "n"
	OptionIntra         usage.Option = "intra"
	OptionVectors       usage.Option = "vectors"
	OptionNoise         usage.Option = "noise"
	OptionTiming        usage.Option = "timing"
	OptionPrecision     usage.Option = "precision"
	OptionSigma         usage.Option = "sigma"
	OptionSNR           usage.Option = "snr"
	OptionMatrixKind    usage.Option = "matrix-kind"
	OptionSignal        usage.Option = "signal"
	OptionMatrix        usage.Option = "matrix"
	OptionGroups        usage.Option = "groups"
	OptionNormalize     usage.Option = "normalize"
	OptionBasis         usage.Option = "basis"
	OptionSeed          usage.Option = "seed"
	OptionTrials        usage.Option = "trials"
	OptionName          usage.Option = "name"
	OptionMethod        usage.Option = "method"
	OptionSolver        usage.Option = "solver"
	OptionProx          usage.Option = "prox"
	OptionSolverTimeout usage.Option = "solver-timeout"
	OptionParam         usage.Option = "param"
	OptionProtocol      usage.Option = "protocol"
	OptionLambda        usage.Option = "lambda"
	OptionStep          usage.Option = "step"
	OptionIterations    usage.Option = "iterations"
	OptionCriterion     usage.Option = "criterion"
	OptionThreshold     usage.Option = "threshold"
)

// Role is a set of facts about a setting.
type Role int

// The roles. A setting that is neither OfProblem nor OfSolver describes the run as a whole.
const (
	OfProblem  Role = 1 << iota // a generated problem depends on it
	OfSolver                    // it says how problems are solved or judged
	byProtocol                  // the protocol sets it, unless it is overridden
	Repeats                     // its flag may be given several times, and the values add up
	chooses                     // it says which solves a run has, and not how any comes out
	exclusive                   // a run that has it cannot share a folder with one that uses its alternative
	Incidental                  // runs that differ in it are the same run
	OfStyle                     // it says how results are drawn
)

// Field is one setting. Its flag, config key and check follow from its line of the table,
// and for a dimension so do its place in the grid and its column.
type Field struct {
	Option      usage.Option
	Placeholder string // for the value, in help; "" for a switch
	Help        string
	Role        Role
	value
}

// Text spells a run's value of the setting as it is typed, and is "" where it has none.
func (f Field) Text(r Request) string { return f.text(&r) }

// Text is Field.Text for the setting of an option.
func (r Request) Text(option usage.Option) string { return fieldOf(option).text(&r) }

func fieldOf(option usage.Option) Field {
	return fields[slices.IndexFunc(fields, func(f Field) bool { return f.Option == option })]
}

// text is empty for a list that follows from other settings, and so is not typed.
func (f Field) text(r *Request) string {
	if f.Option == OptionGroupCount && r.N != nil || f.Option == OptionK && r.hasFileK() {
		return ""
	}
	return f.value.text(r)
}

// Fields returns the table of settings. Points are sorted by their dimensions in this order.
func Fields() []Field { return fields }

var fields = slices.Concat([]Field{
	{OptionK, "LIST", "active groups, or their share such as 5%-25%:5% (default 1-32; converge: 1,13,19,26)", OfProblem | chooses, shareList{
		along(Dimension{Symbol: "k", Success: -1}, counts, func(r *Request) *[]int { return &r.K }, func(p *Point) *int { return &p.K }),
		list(percentages, func(r *Request) *[]float64 { return &r.KPercent })}},
	{OptionM, "LIST", "rows of A, or a share of its columns such as 25% (default 256)", OfProblem | chooses, shareList{
		along(Dimension{Symbol: "m", Success: 1}, counts, func(r *Request) *[]int { return &r.M }, func(p *Point) *int { return &p.M }),
		list(percentages, func(r *Request) *[]float64 { return &r.MPercent })}},
	{OptionN, "LIST", "columns of A, in place of group-count", OfProblem | chooses,
		columnList{list(counts, func(r *Request) *[]int { return &r.N })}},
	{OptionGroupCount, "LIST", "groups (default 128)", OfProblem | chooses,
		along(Dimension{Symbol: "groups", Success: -1}, counts, func(r *Request) *[]int { return (*[]int)(&r.GroupCount) }, func(p *Point) *int { return &p.GroupCount })},
	{OptionGroupSize, "LIST", "columns in a group (default 8)", OfProblem | chooses | exclusive,
		along(Dimension{Symbol: "group size", Success: -1}, counts, func(r *Request) *[]int { return &r.GroupSize }, func(p *Point) *int { return &p.GroupSize })},
	{OptionIntra, "LIST", "non-zero share of an active group (default 1)", OfProblem | chooses,
		along(Dimension{Symbol: "intra"}, fraction, func(r *Request) *[]float64 { return &r.Intra }, func(p *Point) *float64 { return &p.Intra })},
	{OptionSigma, "LIST", "root mean square of the noise (default 0.001)", OfProblem | chooses | exclusive,
		along(Dimension{Symbol: "σ", Success: -1}, nonNegative, func(r *Request) *[]float64 { return &r.Sigma }, func(p *Point) *float64 { return &p.Sigma })},
	{OptionSNR, "LIST", "signal-to-noise ratio in dB, in place of sigma", OfProblem | chooses | exclusive,
		along(Dimension{Symbol: "SNR", Unit: "dB", Success: 1}, decibels, func(r *Request) *[]float64 { return &r.SNR }, func(p *Point) *float64 { return &p.SNR })},
	{OptionMatrixKind, "LIST", strings.Join(synth.KindForms(), ", "), OfProblem | chooses | exclusive,
		along(Dimension{Symbol: "matrix"}, forms(synth.ParseKind, synth.KindForms()),
			func(r *Request) *[]synth.Kind { return (*[]synth.Kind)(&r.MatrixKind) }, func(p *Point) *synth.Kind { return &p.MatrixKind })},
	{OptionSignal, "LIST", signalForms + ", FILE[:NAME] or a picture", OfProblem | chooses,
		signalList{along(Dimension{Symbol: "signal"}, signals, func(r *Request) *[]synth.Signal { return &r.Signal }, func(p *Point) *synth.Signal { return &p.Signal })}},
	{OptionVectors, "LIST", "right-hand sides that share a support (default 1)", OfProblem | chooses,
		along(Dimension{Symbol: "vectors", Success: 1}, counts, func(r *Request) *[]int { return &r.Vectors }, func(p *Point) *int { return &p.Vectors })},
	{OptionNoise, "LIST", strings.Join(synth.NoiseForms(), ", "), OfProblem | chooses,
		along(Dimension{Symbol: "noise"}, forms(synth.ParseNoise, synth.NoiseForms()),
			func(r *Request) *[]synth.Noise { return &r.Noise }, func(p *Point) *synth.Noise { return &p.Noise })},
	{"complex", "", "complex A, signal and noise", OfProblem,
		switchAt(func(r *Request) *bool { return &r.Complex })},
	{OptionProblem, "FILE", "your own function that draws A, x and groups: a .py or .m file; --param problem.KEY=LIST sets its arguments", OfProblem,
		problemFile{func(r *Request) *File { return &r.Problem }}},
	{OptionMatrix, "FILE[:NAME]", "your own A, with a group size or a file of groups", OfProblem,
		fileAt(func(r *Request) *File { return &r.Matrix })},
	{OptionGroups, "FILE[:NAME]", "the group of each column of your own A", OfProblem,
		fileAt(func(r *Request) *File { return &r.Groups })},
	{OptionNormalize, "", "scale the columns of your own A to length 1", OfProblem,
		switchAt(func(r *Request) *bool { return &r.Normalize })},
	{OptionBasis, "NAME", "of a picture: haar (default) or dct", OfProblem,
		one(oneOf(synth.Bases()...), func(r *Request) *synth.Basis { return &r.Basis })},
	{OptionSeed, "N", "seed of the problems (default 1)", OfProblem,
		one(words(parseSeed), func(r *Request) *uint64 { return &r.Seed })},
	{OptionTrials, "N", "problems at each k (default 100; with locate, at most 1000)", chooses,
		one(counts, func(r *Request) *int { return &r.Trials })},
	{OptionLocate, "W", "search k's range, or with one k that of m, for each 50% point to within ±W", chooses,
		one(widths, func(r *Request) *float64 { return &r.Locate })},
	{OptionName, "TEXT", "title of the run (default: the config's name)", Incidental,
		one(words(parseName), func(r *Request) *string { return &r.Name })},
	{OptionSolver, "NAME=FILE", "your own method: a .py or .m file, or a program", OfSolver | Repeats | chooses,
		solverList{}},
	{OptionProx, "NAME=FILE", "your own prox(y, nu) in the paper's iteration: a .py or .m file", OfSolver | Repeats | chooses,
		solverList{prox: true}},
	{prox.ShapeOption, "NAME=FORMULA", prox.ShapeHelp, OfSolver | Repeats | chooses,
		shapeList{}},
	{OptionSolverTimeout, "TIME", "a solve of yours fails after this, such as 30s (default: none)", OfSolver | chooses,
		one(seconds, func(r *Request) *float64 { return &r.SolverTimeout })},
	{OptionMethod, "LIST", "penalties such as 1:1/2 (default: the paper's five), or " + strings.Join(method.Names(), ", ") + "; ungrouped:METHOD hides the groups", OfSolver | chooses,
		methodList{list(words(ParseMethod, CommonMethods()...), func(r *Request) *[]Method { return &r.Methods })}},
	{OptionParam, "NAME.KEY=LIST", "values for a parameter of one method, such as mine.p=0.5,0.8 or 1:log.lambda=0.01", OfSolver | Repeats | chooses,
		paramList{}},
	{OptionBestFrom, "DIR", "give each method the values that were best in this run", OfSolver | Incidental,
		one(words(parseFolder), func(r *Request) *string { return &r.BestFrom })},
	{OptionProtocol, "NAME", "paper (default; a reconstruction), neutral (for your own comparisons), as-printed or tuned", OfSolver,
		one(oneOf(Protocols()...), func(r *Request) *Protocol { return &r.Protocol })},
}, sharedFields(), []Field{
	{OptionCriterion, "NAME", "error, squared-error or support (paper: squared-error)", OfSolver | byProtocol,
		one(oneOf(Criteria()...), func(r *Request) *Criterion { return &r.Criterion })},
	{OptionThreshold, "X", "success is a criterion below this (paper: 0.005)", OfSolver | byProtocol,
		one(positive, func(r *Request) *float64 { return &r.Threshold })},
	{OptionTiming, "", "time each solve alone", OfSolver | chooses,
		switchAt(func(r *Request) *bool { return &r.Timing })},
	{OptionPrecision, "NAME", "of the iteration's products: mixed (default) or double", OfSolver | Incidental,
		one(oneOf(Mixed, Double), func(r *Request) *Precision { return &r.Precision })},
}, styleFields)
