package settings

import (
	"strconv"

	"grouprecover/internal/method/proximal"
	"grouprecover/internal/output/shell"
	"grouprecover/internal/synth"
)

// Request is what one command asks for: a grid of solves, or a search among them.
type Request struct {
	Settings
	// BestFrom is the folder of a tuning run, until Freeze has made parameters of its best values.
	BestFrom string `json:"-"`
	supplied supplied
}

// Default returns the paper's experiment without intra-group sparsity.
func Default(mode Mode, protocol Protocol) Request {
	r := Request{Settings: defaultsForOldFolders()}
	r.Mode, r.Name, r.Methods, r.Precision = mode, "inter", PaperMethods(), Mixed
	r.M, r.GroupCount, r.GroupSize = []int{256}, []int{128}, []int{8}
	r.Intra, r.Sigma, r.MatrixKind = []float64{1}, []float64{0.001}, []synth.Kind{synth.Gaussian}
	r.K, r.Trials, r.Seed = span(1, 32, 1), 100, 1
	if mode == Converge {
		r.K = []int{1, 13, 19, 26}
	}
	protocol.applyTo(&r)
	return r
}

// TraceLength returns the number of errors in each record's trace: the most iterations that any
// method is given.
func (r Request) TraceLength() (most int) {
	if r.Mode != Converge {
		return 0
	}
	lists := [][]string{r.Shared(proximal.Iterations)}
	for _, name := range r.Methods {
		if own, given := r.Params[paramKeyOf(name, proximal.Iterations.Name)]; given && r.Lookup(name).Takes(proximal.Iterations.Name) {
			lists = append(lists, own)
		}
	}
	for _, ascending := range lists {
		last, _ := strconv.Atoi(ascending[len(ascending)-1]) // checked with the settings
		most = max(most, last)
	}
	return most
}

// Args returns the command and flags that give this request. Every setting is spelt
// out, so they need no config file. A switch is one word.
func (r Request) Args() []string {
	args := []string{string(r.Mode)}
	for _, f := range fields {
		switch value := f.text(&r); {
		case value == "":
		case f.Placeholder == "":
			args = append(args, f.Option.String())
		default:
			args = append(args, f.Option.String(), value)
		}
	}
	return args
}

// Command returns the shell command that repeats the request.
func (r Request) Command() string { return "grouprecover " + shell.Join(r.Args()...) }
