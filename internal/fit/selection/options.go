package selection

import (
	"fmt"

	"grouprecover/internal/fit/regress"
	"grouprecover/internal/usage"
)

// The settings that this package's messages name.
const (
	CVOption           usage.Option = "cv"
	FoldsOption        usage.Option = "folds"
	SelectOption       usage.Option = "select"
	ActiveGroupsOption usage.Option = "active-groups"
	RatioOption        usage.Option = "lambda-ratio"
	IterationsOption   usage.Option = "iterations"
	StandardizeOption  usage.Option = "standardize"
	InterceptOption    usage.Option = "intercept"
)

// Advice names the flags that set λ, for messages about problems to which a recovery does not apply.
var Advice = fmt.Sprintf("pass %v 5 to choose λ by cross-validation, or %v bic, %v K or %v X", CVOption, SelectOption, ActiveGroupsOption, regress.LambdaOption)

// convergenceAdvice says what can help a fit that ended with this status without converging.
func convergenceAdvice(d *regress.Design, status regress.Status) string {
	standardize := ""
	if d.HasUnevenColumns() {
		standardize = fmt.Sprintf(", or pass %v", StandardizeOption)
	}
	switch status {
	case regress.Unbounded:
		return "without a penalty the loss has no minimum"
	case regress.Stalled:
		return "no step lowers the objective any further, so more iterations cannot help. x may well be the minimum: " +
			"rounding keeps the gap open where λ is tiny beside the response or a column. To close it, take a larger λ" + standardize
	}
	return fmt.Sprintf("raise %v%s", IterationsOption, standardize)
}

// unconverged returns the fits to all rows that did not converge, and the greatest of their statuses.
func unconverged(points []Point) (fits []regress.Fit, status regress.Status) {
	for _, p := range points {
		if p.Fit.Status != regress.Converged {
			fits, status = append(fits, p.Fit), max(status, p.Fit.Status)
		}
	}
	return fits, status
}
