package model

import (
	"fmt"
	"slices"
	"strings"

	"grouprecover/internal/fit/selection"
	"grouprecover/internal/input/format/grid"
	"grouprecover/internal/linalg"
	"grouprecover/internal/output/table"
)

const (
	interceptName = "(intercept)"
	maxListed     = 40 // the most rows of coefficients that are printed with their zeros
)

// Printout returns the table of coefficients and the lines to print above it. In the aligned format, a
// long table leaves out the zeros.
func (s *Solution) Printout(format table.Format) (*table.Table, []string) {
	brief := format == table.Aligned && len(s.Columns) > maxListed
	var notes []string
	line := func(label, format string, args ...any) {
		notes = append(notes, fmt.Sprintf("%-14s", label)+fmt.Sprintf(format, args...))
	}
	line("Data", "%s", describeData(s.data, s.problem))
	line("Model", "%s", describeTerms(s.data, s.problem))
	if s.Method != nil {
		line("Method", "%s", s.title())
	} else {
		line("Penalty", "%s", s.title())
	}
	for _, definition := range s.Shapes {
		line("Shape", "%s", definition)
	}
	line("Objective", "%.10g%s", s.Objective, s.objectiveNote())
	line("Converged", "%s", s.describeConvergence())
	line("Active groups", "%d of %d%s", len(s.ActiveGroups), len(s.data.GroupLabels), listAfterColon(s.ActiveGroups))
	if s.EstimatedError != nil {
		line("Assumed", "%s", describeAssumptions(s.result.Assumptions))
		line("Accuracy", "an estimated error of %.2g, relative to the length of x; it takes the matrix A as exact", *s.EstimatedError)
	}
	if s.RelativeError != nil {
		line("Error", "%.3g, relative to the true x; %s", *s.RelativeError, s.describeSupportError())
	}
	if s.Scores != nil {
		var scores strings.Builder
		_ = s.scoreTable().Write(&scores, table.Aligned) // a Builder cannot fail
		notes = append(notes, "", strings.TrimSuffix(scores.String(), "\n"))
	}
	if brief {
		notes = append(notes, "", fmt.Sprintf("%d of %d coefficients are not zero; the formats csv and json list all.", len(s.result.Fit.Support), len(s.Columns)))
	}
	return s.coefficients(brief), notes
}

// title says how the fit was made.
func (s *Solution) title() string {
	if s.Method == nil {
		return s.Penalty + ", " + s.describeChoice()
	}
	title := s.Method.Name
	if s.Method.Params != "" {
		title += ", with " + s.Method.Params
	}
	if s.Method.Told != "" {
		title += ", told " + s.Method.Told
	}
	return title
}

func (s *Solution) describeChoice() string {
	lambda := fmt.Sprintf("λ = %.6g", s.Lambda)
	switch s.ChosenBy {
	case selection.Recovery:
		if s.result.Penalty == nil {
			return "the recovery that needs no λ and no penalty"
		}
		return "by the tuned recovery, which needs no λ"
	case selection.Minimum:
		return fmt.Sprintf("%s, the least error in %d-fold cross-validation (%s)", lambda, s.Folds, s.foldSource())
	case selection.OneError:
		return fmt.Sprintf("%s, by the one-standard-error rule in %d-fold cross-validation (%s)", lambda, s.Folds, s.foldSource())
	case selection.BIC, selection.EBIC:
		return lambda + ", the least " + s.scoreName()
	case selection.ActiveGroups:
		return lambda + ", for the number of groups"
	default:
		return lambda
	}
}

// foldSource says where the folds came from.
func (s *Solution) foldSource() string {
	switch {
	case s.Seed == nil:
		return "a fold for each label"
	case s.FoldLabels > 0:
		return fmt.Sprintf("%d labels, seed %d", s.FoldLabels, *s.Seed)
	}
	return fmt.Sprintf("seed %d", *s.Seed)
}

func (s *Solution) objectiveNote() string {
	switch {
	case s.ChosenBy == selection.Recovery:
		return ", the loss alone"
	case s.Refit:
		return ", the loss alone after refitting the chosen columns"
	case s.Standardize:
		return ", with the penalty on standardized coefficients"
	}
	return ""
}

func (s *Solution) describeConvergence() string {
	answer := map[bool]string{true: "yes", false: "no"}[s.Converged]
	switch {
	case s.Method != nil && s.Converged:
		return "yes, by the method's own test, which does not show that x is right"
	case s.Method != nil:
		return "not known; the method stopped and makes no claim"
	case len(s.Assumptions) > 0 && s.Converged:
		return "yes, to an x that explains the response under the assumed model"
	case s.ChosenBy == selection.Recovery && s.Converged:
		return "yes, to a sparse x that explains the response"
	case s.Gap == nil:
		return answer
	case s.result.Penalty.Convex():
		return fmt.Sprintf("%s; relative duality gap %.2g", answer, *s.Gap)
	case s.Converged:
		return fmt.Sprintf("yes, to a stationary point (gap %.2g), which need not be the global minimum", *s.Gap)
	}
	return fmt.Sprintf("no; gap %.2g", *s.Gap)
}

func describeAssumptions(assumptions []selection.Assumption) string {
	if len(assumptions) == 0 {
		return "a sparse x and white noise"
	}
	var phrases []string
	for _, a := range assumptions {
		phrases = append(phrases, fmt.Sprintf("%s (%s)", a.Name, a.Meaning))
	}
	return strings.Join(phrases, ", ")
}

func (s *Solution) describeSupportError() string {
	found, truth := groupNorms(s.data, s.x), groupNorms(s.data, s.truth)
	missed, extra := 0, 0
	for g := range found {
		if truth[g] > 0 && found[g] == 0 {
			missed++
		} else if found[g] > 0 && truth[g] == 0 {
			extra++
		}
	}
	return fmt.Sprintf("%s missed, %d extra", grid.Count(missed, "group"), extra)
}

func (s *Solution) scoreName() string {
	if s.ChosenBy.CrossValidates() {
		return "cross-validated " + s.loss.DevianceName()
	}
	return strings.ToUpper(string(s.ChosenBy))
}

// scoreColumn names the score in a table.
func (s *Solution) scoreColumn() string {
	if s.ChosenBy.CrossValidates() {
		return "cv_error"
	}
	return string(s.ChosenBy)
}

func (s *Solution) newScoreTable() *table.Table {
	return table.New("penalty", "lambda", "groups", "nonzero", s.scoreColumn(), "standard_error", "unconverged_fits", "chosen")
}

func addScore(t *table.Table, s Score, chosen bool) {
	t.Add(table.Text(s.Penalty), table.Float(s.Lambda), table.Int(s.Groups), table.Int(s.Nonzero),
		table.Float(s.Score), optional(s.Error), table.Int(s.Unconverged), table.Bool(chosen))
}

// scoreTable has a row for each penalty.
func (s *Solution) scoreTable() *table.Table {
	t := s.newScoreTable()
	for _, row := range s.Scores {
		addScore(t, row, row.Penalty == s.Penalty)
	}
	return t
}

// curveTable has a row for each penalty and λ.
func (s *Solution) curveTable() *table.Table {
	t := s.newScoreTable()
	for _, c := range s.result.Curves {
		for i := range c.Points {
			addScore(t, scoreOf(selection.Curve{Penalty: c.Penalty, Points: c.Points[i : i+1]}), i == c.Chosen && c.Penalty == s.result.Penalty)
		}
	}
	return t
}

func (s *Solution) coefficients(brief bool) *table.Table {
	l := s.layout().forDisplay(s.problem, true)
	t := table.New(append([]string{"column", "group"}, l.headings("coefficient")...)...)
	if s.truth != nil {
		t.Columns = append(t.Columns, l.headings("true")...)
	}
	add := func(column, group table.Cell, values []float64) {
		cells := make([]table.Cell, len(t.Columns))
		cells[0], cells[1] = column, group
		copy(cells[2:], table.Floats(l.displayed(values)...)) // the intercept has no true value
		t.Add(cells...)
	}
	if s.HasIntercept {
		add(table.Text(interceptName), table.Cell{}, s.result.Fit.Intercepts)
	}
	var columns []int
	for j := range s.Columns {
		if !brief || !linalg.IsZero(l.row(s.x, j)) || s.truth != nil && !linalg.IsZero(l.row(s.truth, j)) {
			columns = append(columns, j)
		}
	}
	if brief {
		sortByGroup(columns, s.data)
	}
	for _, j := range columns {
		values := l.row(s.x, j)
		if s.truth != nil {
			values = slices.Concat(values, l.row(s.truth, j))
		}
		add(table.Text(s.Columns[j]), table.Text(s.Groups[j]), values)
	}
	return t
}

func listAfterColon(names []string) string {
	if len(names) == 0 {
		return ""
	}
	return ": " + joinNames(names, maxListed)
}

// joinNames joins up to limit names, and counts the rest.
func joinNames(names []string, limit int) string {
	if len(names) > limit {
		return fmt.Sprintf("%s and %d more", strings.Join(names[:limit], ", "), len(names)-limit)
	}
	return strings.Join(names, ", ")
}
