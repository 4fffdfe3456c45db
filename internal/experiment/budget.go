package experiment

import (
	"fmt"
	"slices"
	"strings"

	"grouprecover/internal/experiment/runfolder"
	"grouprecover/internal/experiment/settings"
	"grouprecover/internal/machine"
	"grouprecover/internal/usage"
)

const (
	// recordBytes covers a record and its part in the summary, and wordBytes one error of
	// a trace. Both allow for the garbage collector, which lets the heap double.
	recordBytes = 800
	wordBytes   = 16
	// programBytes is what the program needs to start and to draw a figure.
	programBytes = 100e6
)

// Budget is how many workers a job gets, and the memory that it will then use.
type Budget struct {
	Workers       int
	Bytes         float64
	ShortOfMemory bool // more workers were wanted than fit
}

// NewBudget gives the plans as many of the wanted workers as have problems to solve and
// fit in memory bytes. It refuses plans that do not fit with one worker.
func NewBudget(wanted int, memory float64, plans ...runfolder.Plan) (Budget, error) {
	var records, worker float64
	fixed := programBytes
	problems := 1
	var writers []string
	for _, plan := range plans {
		request, size := plan.Request, plan.Work().Size()
		words := request.TraceLength()
		if request.Timing { // the time of each iteration too
			words *= 2
		}
		records += float64(size.Solves) * float64(recordBytes+wordBytes*words)
		bytes, names := workerBytes(request)
		worker, writers = max(worker, bytes), append(writers, names...)
		if !request.Matrix.IsZero() { // as it was read, beside each worker's own form of it
			fixed += request.LargestSpecs()[0].DenseBytes()
		}
		problems = max(problems, size.Problems)
	}
	if need := fixed + records + worker; need > memory {
		culprit, advice := "one problem needs", fmt.Sprintf("lower %s, %s or %s", settings.OptionM, settings.OptionGroupCount, settings.OptionGroupSize)
		if len(writers) > 0 {
			advice = fmt.Sprintf("leave out %s, for which the fast transform is written out, or %s", strings.Join(writers, ", "), advice)
		}
		if records > worker {
			culprit, advice = "the results need", fmt.Sprintf("lower %s, or shorten a list or the trace", settings.OptionTrials)
		}
		return Budget{}, usage.Errorf("%s about %s of memory, and this machine has %s; %s",
			culprit, machine.FormatBytes(need), machine.FormatBytes(memory), advice)
	}
	wanted = min(wanted, problems)
	workers := max(1, int(min(float64(wanted), (memory-fixed-records)/worker)))
	return Budget{workers, fixed + records + float64(workers)*worker, workers < wanted}, nil
}

// workerBytes is the memory of one worker, whose solvers keep what the largest problem needed.
// It also names the methods for which a fast transform is written out.
func workerBytes(request settings.Request) (problem float64, writers []string) {
	byAlgorithm := map[string]float64{}
	specs := request.LargestSpecs()
	for _, name := range request.Methods {
		m := request.Lookup(name)
		for _, spec := range specs {
			bytes := spec.Bytes()
			if settings.WritesOut(m, spec) {
				bytes += spec.DenseBytes()
				writers = append(writers, string(name))
			}
			problem = max(problem, bytes)
			byAlgorithm[m.Algorithm] = max(byAlgorithm[m.Algorithm], m.Bytes(settings.ProblemSize(m, spec)))
		}
	}
	for _, bytes := range byAlgorithm {
		problem += bytes
	}
	return problem, slices.Compact(writers)
}
