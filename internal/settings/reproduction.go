package settings

import (
	"strconv"

	"grouprecover/internal/shell"
)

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
		words = append(words, "--quick")
	}
	return shell.Join(append(words,
		"--protocol", string(r.Protocol), "--trials", strconv.Itoa(r.Trials), "--seed", formatSeed(r.Seed))...)
}
