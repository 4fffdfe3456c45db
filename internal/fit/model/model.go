// Package model is a fit as the user sees it, with the data's names: its saved form, which
// predict reads back, and its tables and figures.
package model

import (
	"math"
	"strings"

	"gonum.org/v1/gonum/floats"

	"grouprecover/internal/fit/loss"
	"grouprecover/internal/fit/regress"
	"grouprecover/internal/fit/selection"
	"grouprecover/internal/input/dataset"
	"grouprecover/internal/output/table"
	"grouprecover/internal/version"
)

// Model is what solve prints as JSON and saves as fit.json.
type Model struct {
	FormatVersion int    `json:"format_version"`
	Program       string `json:"program_version"`

	Loss        string           `json:"loss"`
	Penalty     string           `json:"penalty"`
	Shapes      []string         `json:"shapes,omitempty"` // the user's, each as NAME=FORMULA
	Method      *selection.Named `json:"method,omitempty"` // then Penalty is its name
	Lambda      float64          `json:"lambda"`
	ChosenBy    selection.Rule   `json:"chosen_by"`
	Folds       int              `json:"folds,omitempty"`
	FoldLabels  int              `json:"fold_labels,omitempty"` // how many the user gave
	Seed        *uint64          `json:"seed,omitempty"`        // nil where the folds were not drawn
	Standardize bool             `json:"standardize"`
	NonNegative bool             `json:"nonnegative,omitempty"`
	Real        bool             `json:"real,omitempty"` // x is, though the data are complex
	Refit       bool             `json:"refit"`
	Rows        int              `json:"rows"`
	Response    string           `json:"response"`
	Responses   []string         `json:"responses,omitempty"`   // where there are several
	Levels      []string         `json:"levels,omitempty"`      // of a response of classes; the positive one is last
	RowWeights  string           `json:"row_weights,omitempty"` // the table's column, if it was one
	HasOffset   bool             `json:"has_offset,omitempty"`
	Offset      string           `json:"offset,omitempty"` // likewise

	Objective      float64  `json:"objective"`
	Converged      bool     `json:"converged"`
	Gap            *float64 `json:"gap"` // nil where nothing was penalised
	Iterations     int      `json:"iterations"`
	ActiveGroups   []string `json:"active_groups"`
	RelativeError  *float64 `json:"rel_error,omitempty"`       // ‖x − x̄‖/‖x̄‖, where x̄ is known
	EstimatedError *float64 `json:"estimated_error,omitempty"` // a recovery's own estimate of that
	Assumptions    []string `json:"model,omitzero"`            // what that estimate and x assume beyond a sparse x and white noise
	Scores         []Score  `json:"scores,omitempty"`
	Warnings       []string `json:"warnings,omitempty"`

	HasIntercept bool `json:"has_intercept"`
	Coefficients
	Columns []string            `json:"columns"`
	Groups  []string            `json:"groups"`            // the label of each column
	Weights map[string]*float64 `json:"weights,omitempty"` // nil for Inf
	Factors []dataset.Factor    `json:"factors,omitempty"`

	loss loss.Loss
}

func (m *Model) layout() layout {
	l := layout{responses: m.Responses, parts: 1}
	if m.Responses == nil {
		l.responses = []string{m.Response}
	}
	if m.XImag != nil {
		l.parts = 2
	}
	return l
}

// Score is one penalty's result at its chosen λ.
type Score struct {
	Penalty     string   `json:"penalty"`
	Lambda      float64  `json:"lambda"`
	Groups      int      `json:"groups"`
	Nonzero     int      `json:"nonzero"`
	Score       float64  `json:"score"`
	Error       *float64 `json:"standard_error,omitempty"`
	Unconverged int      `json:"unconverged_fits"` // on the whole path, in any fold
}

// Solution is a Model together with its data and selection, which its tables and figures need.
type Solution struct {
	Model
	data     *dataset.Dataset
	problem  regress.Problem
	result   *selection.Result
	x, truth []float64 // by row of the layout; truth may be nil
}

// New labels a result with the data's names. It does not read the matrix's values.
func New(data *dataset.Dataset, p regress.Problem, req selection.Request, result *selection.Result) *Solution {
	f, l := result.Fit, layoutOf(data)
	s := &Solution{data: data, problem: p, result: result, x: f.X(len(data.Columns)), truth: l.byRow(data.Truth)}
	s.Model = Model{
		Program: version.String(), Loss: p.Loss.String(), loss: p.Loss,
		Penalty: result.Name(), Method: result.Method, Lambda: f.Lambda, ChosenBy: req.Rule, Folds: req.FoldCount(), FoldLabels: len(data.FoldLabels),
		Standardize: p.Standardize, NonNegative: p.NonNegative, Real: p.FreeParts() < l.parts, Refit: req.Refit,
		Rows: len(data.RowNumbers), Response: strings.Join(data.ResponseNames, ","), Levels: data.Levels,
		RowWeights: data.RowWeightsName, HasOffset: p.Offset != nil, Offset: data.OffsetName,
		Objective: f.Objective, Converged: f.Status == regress.Converged, Iterations: f.Iterations, Warnings: result.Warnings,
		ActiveGroups: groupLabels(data, f.Active), HasIntercept: p.Intercept, Coefficients: l.split(f.Intercepts, s.x),
		Columns: data.Columns, Groups: groupLabels(data, data.Group), Factors: data.Factors,
	}
	if len(l.responses) > 1 {
		s.Responses = l.responses
	}
	s.FormatVersion = s.oldestFormatVersion()
	if req.Folds > 0 {
		s.Seed = &req.Seed
	}
	if f.Lambda > 0 {
		s.Gap = finiteOrNil(f.Gap)
	}
	if req.Rule == selection.Recovery {
		s.EstimatedError = finiteOrNil(result.EstimatedError)
	}
	if s.EstimatedError != nil {
		s.Assumptions = []string{}
		for _, a := range result.Assumptions {
			s.Assumptions = append(s.Assumptions, a.Name)
		}
	}
	if s.truth != nil {
		s.RelativeError = finiteOrNil(floats.Distance(s.x, s.truth, 2) / floats.Norm(s.truth, 2))
	}
	if floats.Min(p.Weights) != 1 || floats.Max(p.Weights) != 1 {
		s.Weights = map[string]*float64{}
		for g, weight := range p.Weights {
			s.Weights[data.GroupLabels[g]] = finiteOrNil(weight)
		}
	}
	for _, c := range result.Curves {
		s.Scores = append(s.Scores, scoreOf(c))
	}
	return s
}

func scoreOf(c selection.Curve) Score {
	at := c.Points[c.Chosen]
	s := Score{c.Penalty.String(), at.Fit.Lambda, len(at.Fit.Active), len(at.Fit.Support), at.Score, finiteOrNil(at.Error), 0}
	for _, p := range c.Points {
		s.Unconverged += len(p.Unconverged)
		if p.Fit.Status != regress.Converged {
			s.Unconverged++
		}
	}
	return s
}

func groupLabels(data *dataset.Dataset, groups []int) []string {
	names := make([]string, len(groups))
	for i, g := range groups {
		names[i] = data.GroupLabels[g]
	}
	return names
}

// finiteOrNil returns nil for NaN and ±Inf, which JSON cannot hold.
func finiteOrNil(x float64) *float64 {
	if math.IsNaN(x) || math.IsInf(x, 0) {
		return nil
	}
	return &x
}

func optional(x *float64) table.Cell {
	if x == nil {
		return table.Cell{}
	}
	return table.Float(*x)
}
