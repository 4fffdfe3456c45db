// Package runfolder stores the records of an experiment so that nothing finished is lost:
// it loads a folder, appends to it under a lock, and merges shards. docs/run-folder.md
// gives the format.
package runfolder

import (
	"cmp"
	"io"
	"path/filepath"
	"slices"

	"grouprecover/internal/experiment/record"
	"grouprecover/internal/experiment/settings"
	"grouprecover/internal/output/atomicfile"
	"grouprecover/internal/usage"
)

// The files of a run folder.
const (
	manifestFile = "run.json"
	trialsFile   = "trials.csv"
	tracesFile   = "traces.bin"
	clocksFile   = "clocks.bin"
	timesFile    = "times.csv"
	replacedFile = "trials-replaced.csv"
	inputsDir    = "inputs"
)

// The options that messages name.
const (
	OptionOut     usage.Option = "out"
	OptionPartial usage.Option = "partial"
	OptionRedo    usage.Option = "redo"
)

// Run is an experiment and the results that it has so far.
type Run struct {
	Dir string // "" for a run that is not stored
	Manifest
	Records []record.Record // sorted, with no repeats, each within the settings

	Warnings []string // on what opening or merging did to the stored rows
	columns  layout   // of trials.csv, as Load found it

	stored   *Run                    // what the folder holds, until this run is saved over it
	stale    map[settings.Key]string // stored solves to compute again once they are asked for, and why
	replaced []replacedRow           // set aside, and not yet in their file
}

// New returns a run that holds these records and is not stored anywhere.
func New(request settings.Request, kernel string, records []record.Record) *Run {
	run := &Run{Manifest: newManifest(request, settings.Shard{})}
	run.creditPending(kernel)
	record.Sort(records)
	run.Records = records
	return run
}

// Load reads a run folder, finished or not, and changes nothing in it. A damaged or
// foreign folder is a usage error.
func Load(dir string) (*Run, error) {
	manifest, err := readManifest(dir)
	if err != nil {
		return nil, err
	}
	records, columns, err := manifest.readRows(filepath.Join(dir, trialsFile), trialsHeader1)
	if err != nil {
		return nil, err
	}
	if records, err = dropRepeats(manifest.Settings, records); err != nil {
		return nil, usage.Errorf("%s: %w; delete those rows and run the experiment again", filepath.Join(dir, trialsFile), err)
	}
	if length := manifest.Settings.TraceLength(); length > 0 {
		owners := traceOwners(records, columns, manifest.trialsLayout())
		if err := cmp.Or(errorTraces.read(dir, length, owners), clockTraces.read(dir, length, owners)); err != nil {
			return nil, err
		}
		records = slices.DeleteFunc(records, func(r record.Record) bool { return r.Trace == nil })
	}
	if err := manifest.readTimes(filepath.Join(dir, timesFile), records); err != nil {
		return nil, err
	}
	return &Run{Dir: dir, Manifest: manifest, Records: withoutCopies(manifest.Settings, records), columns: columns}, nil
}

// Save writes the run to dir, over whatever is there, and makes that its Dir. It takes no
// lock: an experiment stores its records through Open.
func (r *Run) Save(dir string) error {
	if err := atomicfile.PrepareDir(dir); err != nil {
		return usage.Wrap(err)
	}
	r.Dir = dir
	// The manifest goes first, since the old rows are always within the new settings.
	if err := r.write(dir); err != nil {
		return err
	}
	rows := r.rows()
	for _, file := range r.rowFiles() {
		if err := file.write(dir, rows); err != nil {
			return err
		}
	}
	return nil
}

// rowFile is a file of the folder that has a row for each solve.
type rowFile struct {
	name, header string
	appendRow    func([]byte, *record.Record) []byte
}

// rowFiles lists them with trials.csv last, so that a row there always has its trace and its time.
func (r *Run) rowFiles() (files []rowFile) {
	trials, times := r.trialsLayout(), r.timesLayout()
	isTimed := r.Settings.Timing || exists(filepath.Join(r.Dir, timesFile))
	if r.Settings.TraceLength() > 0 {
		files = append(files, errorTraces.rows(trials))
		if isTimed {
			files = append(files, clockTraces.rows(trials))
		}
	}
	if isTimed {
		files = append(files, rowFile{timesFile, times.header(), func(row []byte, r *record.Record) []byte {
			if r.Seconds == 0 {
				return row
			}
			return times.appendRow(row, r)
		}})
	}
	return append(files, rowFile{trialsFile, trials.header(), trials.appendRow})
}

func (f rowFile) write(dir string, records []record.Record) error {
	return atomicfile.Write(filepath.Join(dir, f.name), func(w io.Writer) error {
		if _, err := io.WriteString(w, f.header); err != nil {
			return err
		}
		var row []byte
		for i := range records {
			row = f.appendRow(row[:0], &records[i])
			if _, err := w.Write(row); err != nil {
				return err
			}
		}
		return nil
	})
}
