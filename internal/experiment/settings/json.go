package settings

import (
	"encoding/json"
	"strconv"

	"grouprecover/internal/method/proximal"
	"grouprecover/internal/method/solver"
)

// tagged is Settings without the methods below.
type tagged Settings

// stored is the settings in run.json. A single step and a single count of iterations stand
// outside params, where scripts read them.
type stored struct {
	tagged
	Step       float64 `json:"step,omitempty"`
	AutoStep   bool    `json:"auto_step,omitempty"`
	Iterations int     `json:"iterations,omitempty"`
}

const autoStep = "auto"

// MarshalJSON implements json.Marshaler.
func (s Settings) MarshalJSON() ([]byte, error) {
	var out stored
	r := Request{Settings: s}
	if steps := r.Shared(proximal.Step); len(steps) == 1 && r.Protocol != Tuned {
		out.Step, _ = strconv.ParseFloat(steps[0], 64) // 0 for auto
		out.AutoStep, r = steps[0] == autoStep, r.WithParam(proximal.Step.Name)
	}
	if counts := r.Shared(proximal.Iterations); len(counts) == 1 {
		out.Iterations, _ = strconv.Atoi(counts[0]) // checked with the settings
		r = r.WithParam(proximal.Iterations.Name)
	}
	out.tagged = tagged(r.Settings)
	return json.Marshal(out)
}

// UnmarshalJSON gives a setting that an older folder lacks the only value that it could run.
func (s *Settings) UnmarshalJSON(data []byte) error {
	in := stored{tagged: tagged(defaultsForOldFolders())}
	in.Precision = Double
	err := json.Unmarshal(data, &in)
	r := Request{Settings: Settings(in.tagged)}
	if in.AutoStep {
		r = r.WithParam(proximal.Step.Name, autoStep)
	} else if in.Step != 0 {
		r = r.WithParam(proximal.Step.Name, solver.Spell(in.Step))
	}
	if in.Iterations != 0 {
		r = r.WithParam(proximal.Iterations.Name, strconv.Itoa(in.Iterations))
	}
	if !r.Problem.IsZero() {
		r.Signal, r.Vectors = nil, nil
	}
	if r.Searched == "" {
		r.chooseSearched()
	}
	*s = r.Settings
	return err
}
