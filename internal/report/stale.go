package report

import (
	"os"
	"path/filepath"
	"slices"
	"strings"

	"grouprecover/internal/experiment/runfolder"
	"grouprecover/internal/output/atomicfile"
	"grouprecover/internal/report/summary"
)

// listFile names what the report in a folder consists of, a file on each line.
const listFile = ".report"

// replaceList removes the files that the last report in a folder had and this one lacks. The names
// of figures follow from what is shown, so one that is left may have other rows or another test.
func replaceList(dir string, files []file) error {
	root, err := os.OpenRoot(dir)
	if err != nil {
		return err
	}
	defer func() { _ = root.Close() }()
	var names []string
	for _, f := range files {
		if f.fill != nil {
			names = append(names, f.name)
		}
	}
	earlier, _ := root.ReadFile(listFile) // with no list, no file is known to be the report's
	for name := range strings.SplitSeq(string(earlier), "\n") {
		if !slices.Contains(names, name) {
			_ = root.Remove(name) // the user may have moved it
		}
	}
	return atomicfile.WriteBytes(filepath.Join(dir, listFile), []byte(strings.Join(names, "\n")))
}

// supplyList lists what a run's own command wrote, in a folder from a release that kept no list.
func supplyList(run *runfolder.Run) error {
	if _, err := os.Stat(filepath.Join(run.Dir, listFile)); err == nil {
		return nil
	}
	return replaceList(run.Dir, folder{document: runDocument(summary.New(run))}.files(Options{}))
}
