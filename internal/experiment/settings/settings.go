// Package settings says what an experiment is: its problems, methods and protocol.
//
// [Settings] is the plain data that run.json stores. A [Request] is one command's settings, built
// from a config and flags, and lists that command's solves. A [Union] is the requests of one
// folder. A [Dimension] is anything that varies among solves, and a [Key] names one solve.
package settings

import (
	"grouprecover/internal/output/table"
	"grouprecover/internal/synth"
)

// Mode is the kind of experiment, and the name of the command that runs it.
type Mode string

// A sweep keeps the final error of each solve. A convergence run also keeps its trace.
const (
	Sweep    Mode = "sweep"
	Converge Mode = "converge"
)

// Precision is that of the products with A in the paper's iteration. Like a kernel, it changes
// a result only by rounding.
type Precision string

// The precisions.
const (
	Mixed  Precision = "mixed"
	Double Precision = "double"
)

// Settings holds everything that the results of a run depend on. Lists have no repeats,
// and all but Methods are in ascending order. Format 1 of run.json had no list of group counts or of
// kinds, and scripts read them, so a single one stands alone.
type Settings struct {
	Mode Mode   `json:"mode"`
	Name string `json:"name"` // the config's name: the user's text, for titles only

	M          []int                       `json:"m,omitempty"`
	GroupCount table.OneOrMore[int]        `json:"group_count,omitempty"`
	GroupSize  []int                       `json:"group_size,omitempty"` // empty where a file gives the groups
	Intra      []float64                   `json:"intra,omitempty"`
	Sigma      []float64                   `json:"sigma,omitempty"` // either this or SNR is empty
	SNR        []float64                   `json:"snr,omitempty"`
	MatrixKind table.OneOrMore[synth.Kind] `json:"matrix_kind,omitempty"` // empty with Matrix
	Signal     []synth.Signal              `json:"signal,omitempty"`
	Vectors    []int                       `json:"vectors,omitempty"`
	Noise      []synth.Noise               `json:"noise,omitempty"`
	Complex    bool                        `json:"complex,omitempty"` // as asked; a kind or a file can also make it so
	K          []int                       `json:"k,omitempty"`
	Trials     int                         `json:"trials"`
	Locate     float64                     `json:"locate,omitempty"`   // 0 for the whole grid
	Searched   string                      `json:"searched,omitempty"` // the dimension of a search: k or m
	Seed       uint64                      `json:"seed"`

	// These make GroupCount, K and M differ from point to point. Those three then list every
	// whole number that results.
	N        []int     `json:"n,omitempty"`
	KPercent []float64 `json:"k_percent,omitempty"` // of the groups
	MPercent []float64 `json:"m_percent,omitempty"` // of the columns

	Problem File `json:"problem,omitzero"` // the user's function that draws the problems
	// ProblemLoaded has the SHA-256 of each other file that the function has loaded, by its path from
	// the function's folder.
	ProblemLoaded map[string]string `json:"problem_loaded,omitempty"`

	Matrix      File        `json:"matrix,omitzero"`
	Groups      File        `json:"groups,omitzero"`
	SignalFiles []File      `json:"signal_files,omitempty"`
	Normalize   bool        `json:"normalize,omitempty"`
	Basis       synth.Basis `json:"basis,omitempty"` // empty without a picture

	Methods       []Method  `json:"methods"`
	Solvers       []Solver  `json:"solvers,omitempty"`        // each is used by one of Methods
	Shapes        []string  `json:"shapes,omitempty"`         // likewise; as NAME=FORMULA
	SolverTimeout float64   `json:"solver_timeout,omitempty"` // in seconds; 0 for none
	Protocol      Protocol  `json:"protocol"`
	Lambda        []float64 `json:"lambda,omitempty"` // empty under Tuned
	// Params has the values of the other parameters, under a shared one's name, under METHOD.KEY or
	// under problem.KEY. Copies of the settings share the map, so change it through WithParam.
	Params    map[string][]string `json:"params,omitempty"`
	Precision Precision           `json:"precision"`
	Criterion Criterion           `json:"criterion"`
	Threshold float64             `json:"threshold"`
	Timing    bool                `json:"timing,omitempty"`
	Style     Style               `json:"style,omitzero"`
}

// defaultsForOldFolders has the defaults of the settings that the first release lacked. A stored
// run that does not name one gets it from here.
func defaultsForOldFolders() Settings {
	return Settings{Signal: []synth.Signal{"gaussian"}, Vectors: []int{1}, Noise: []synth.Noise{synth.GaussianNoise}}
}
