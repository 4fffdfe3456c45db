package settings

import (
	"fmt"
	"strconv"
	"strings"

	"grouprecover/internal/output/shell"
	"grouprecover/internal/usage"
)

// OptionQuick asks for a reproduction on few problems.
const OptionQuick usage.Option = "quick"

// The run folders that `reproduce` makes.
const (
	RunInter      = "inter"
	RunIntra      = "intra"
	RunIntraNoisy = "intra-noisy"

	RunConvergeInter      = "converge-inter"
	RunConvergeIntra      = "converge-intra"
	RunConvergeIntraNoisy = "converge-intra-noisy"

	// A few trials of inter under AsPrinted, with the oracle.
	RunAsPrinted = "as-printed"

	// The exact ℓ1,q operators beside those of Hu et al., under Paper.
	RunHuInter = "hu-inter"
	RunHuIntra = "hu-intra"

	// Only under Tuned: Paper on the same problems.
	RunPaperInter      = "paper-inter"
	RunPaperIntra      = "paper-intra"
	RunPaperIntraNoisy = "paper-intra-noisy"
)

// Reproduction is what `reproduce` was asked for.
type Reproduction struct {
	Protocol Protocol `json:"protocol"`
	Quick    bool     `json:"quick"`
	Trials   int      `json:"trials"`
	Seed     uint64   `json:"seed"`
}

// Command returns the shell command that repeats the reproduction.
func (r Reproduction) Command() string {
	words := []string{"grouprecover", "reproduce"}
	if r.Quick {
		words = append(words, OptionQuick.String())
	}
	return shell.Join(append(words,
		OptionProtocol.String(), string(r.Protocol), OptionTrials.String(), strconv.Itoa(r.Trials), OptionSeed.String(), fmt.Sprint(r.Seed))...)
}

// NewReproduction reads the flags protocol, trials and seed, as Source holds them.
func NewReproduction(flags map[string]string, quick bool) (Reproduction, error) {
	request, _, err := Source{Config: DefaultConfig, Flags: flags}.Resolve(Sweep)
	if err != nil {
		return Reproduction{}, err
	}
	if _, given := flags["trials"]; quick && !given {
		request.Trials = quickTrials
		if request.Protocol == Tuned {
			request.Trials = quickTunedTrials
		}
	}
	return Reproduction{request.Protocol, quick, request.Trials, request.Seed}, nil
}

const (
	quickTrials      = 6 // the fewest that can give a verdict
	quickTunedTrials = 3 // a tuned solve costs several times as much
	asPrintedTrials  = 20
)

// Runs returns the settings of each run, by the name of its folder. The problems of a
// quick reproduction are among those of the full one, which can so go on from it.
func (r Reproduction) Runs() (map[string]Request, error) {
	runs := map[string]Request{}
	for _, p := range r.parts() {
		flags := map[string]string{
			"protocol": string(p.protocol), "method": strings.Join(Names(p.methods), ","),
			"trials": strconv.Itoa(p.trials), "seed": fmt.Sprint(r.Seed), "k": FormatCounts(p.k),
		}
		request, _, err := Source{Config: p.config, Flags: flags}.Resolve(p.mode)
		if err != nil {
			return nil, err
		}
		runs[p.folder] = request
	}
	return runs, nil
}

// part is one run of a reproduction.
type part struct {
	folder, config string
	mode           Mode
	protocol       Protocol
	methods        []Method
	k              []int
	trials         int
}

func (r Reproduction) parts() []part {
	var (
		fourK   = Default(Converge, Paper).K
		huK     = []int{13, 19, 22, 26}
		huPairs = []Method{"1:2/3", "hu:2/3", "1:1/2", "hu:1/2"}
	)
	parts := []part{
		{RunAsPrinted, RunInter, Sweep, AsPrinted, append(PaperMethods(), Oracle), fourK, min(r.Trials, asPrintedTrials)},
		{RunHuInter, RunInter, Sweep, Paper, huPairs, huK, r.Trials},
		{RunHuIntra, RunIntra, Sweep, Paper, huPairs, huK, r.Trials},
	}
	methods := PaperMethods()
	switch r.Protocol {
	case Tuned:
		methods = append(methods, AMP, Oracle)
	case Neutral: // the oracle shows where no method can pass the strict test
		methods = append(methods, Oracle)
	}
	for _, setting := range []struct{ config, converge, paper string }{
		{RunInter, RunConvergeInter, RunPaperInter},
		{RunIntra, RunConvergeIntra, RunPaperIntra},
		{RunIntraNoisy, RunConvergeIntraNoisy, RunPaperIntraNoisy},
	} {
		k := r.sweepK(setting.config)
		parts = append(parts,
			part{setting.config, setting.config, Sweep, r.Protocol, methods, k, r.Trials},
			part{setting.converge, setting.config, Converge, r.Protocol, methods, fourK, r.Trials})
		if r.Protocol == Tuned {
			parts = append(parts, part{setting.paper, setting.config, Sweep, Paper, PaperMethods(), k, r.Trials})
		}
	}
	return parts
}

// sweepK reaches past the k at which the last method stops succeeding.
func (r Reproduction) sweepK(config string) []int {
	last, quickStride := 32, 3
	switch {
	case r.Protocol == Tuned && config == RunInter:
		last, quickStride = 36, 5
	case r.Protocol == Tuned:
		last, quickStride = 48, 7
	case r.Protocol == Neutral:
		last = 40
	}
	if r.Quick {
		return span(1, last, quickStride)
	}
	return span(1, last, 1)
}
