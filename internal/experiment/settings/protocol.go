package settings

import (
	"slices"

	"grouprecover/internal/method/proximal"
	"grouprecover/internal/method/solver"
)

// Protocol names how the proximal methods are run and when a solve counts as a success.
type Protocol string

// The protocols. Status says what each one is.
const (
	Paper     Protocol = "paper"
	AsPrinted Protocol = "as-printed"
	Tuned     Protocol = "tuned"
	Neutral   Protocol = "neutral"
)

// Protocols lists every protocol, the default first.
func Protocols() []Protocol { return []Protocol{Paper, Neutral, AsPrinted, Tuned} }

// paperLambda gives the picture that the paper describes.
const paperLambda = 0.05

// Status says where the request's protocol comes from. It belongs beside every result.
func (r Request) Status() string {
	const reconstruction = "a reconstruction that the authors have not confirmed"
	switch {
	case r.Protocol == AsPrinted:
		return "the paper's printed settings, with the sign of the gradient step mended"
	case r.Protocol == Tuned:
		return "this project's own solver under the paper's strict test; not a reproduction of the paper"
	case r.Protocol == Neutral:
		return "by default accelerated proximal gradient with restart and a falling λ"
	case r.hasOwnLambda():
		return reconstruction + ", here with another λ"
	}
	return reconstruction + "; its λ was chosen to give the paper's picture, so agreement with the paper is not independent confirmation"
}

// hasOwnLambda reports whether some method under Paper has another λ than the protocol's.
func (r Request) hasOwnLambda() bool {
	return slices.ContainsFunc(r.Methods, func(name Method) bool {
		return slices.ContainsFunc(r.Parameters(name), func(d Dimension) bool {
			return d.Is(DimLambda) && !slices.Equal(d.Values, []string{solver.Spell(paperLambda)})
		})
	})
}

func (p Protocol) applyTo(r *Request) {
	r.Protocol, r.Threshold = p, 0.005
	for _, shared := range proximal.Params {
		*r = r.WithParam(shared.Name)
	}
	switch p {
	case AsPrinted:
		r.Lambda, r.Criterion = []float64{1}, Error
	case Tuned:
		r.Lambda, r.Criterion = nil, Error
	case Neutral:
		r.Lambda, r.Criterion = []float64{0.001}, Error
		*r = r.WithParam(proximal.Step.Name, "auto").WithParam(proximal.Momentum.Name, "restart").WithParam(proximal.Continuation.Name, "auto")
	default:
		r.Lambda, r.Criterion = []float64{paperLambda}, SquaredError
	}
}

// Overrides lists where the run departs from its protocol, as in "lambda 0.1".
func (r Request) Overrides() []string {
	pure := r
	r.Protocol.applyTo(&pure)
	var changed []string
	for _, f := range fields {
		if f.Role&byProtocol != 0 && f.text(&r) != f.text(&pure) {
			changed = append(changed, f.Option.Key()+" "+f.text(&r))
		}
	}
	return changed
}

// Criterion says when a solve is a success.
type Criterion string

// The criteria, with e = ‖x − x̄‖/‖x̄‖.
const (
	Error        Criterion = "error"         // e is below the threshold
	SquaredError Criterion = "squared-error" // e² is below the threshold
	Support      Criterion = "support"       // the k largest groups of x are non-zero, and are the true ones
)

// Criteria lists every criterion.
func Criteria() []Criterion { return []Criterion{Error, SquaredError, Support} }

// ParseCriterion reads the name of a criterion.
func ParseCriterion(text string) (Criterion, error) { return oneOf(Criteria()...).parse(text) }
