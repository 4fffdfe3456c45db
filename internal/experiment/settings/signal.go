package settings

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"grouprecover/internal/input/dataset"
	"grouprecover/internal/synth"
)

// In the dimension of signals a file stands as this prefix and its base name, in which any character
// that a cell of trials.csv would have to quote is replaced.
const filePrefix = "file:"

var (
	unsafeInName = regexp.MustCompile(`[^\pL\pN_.:+-]`)
	signalForms  = strings.Join(synth.SignalForms(), ", ")
	signals      = forms(parseSignal, synth.SignalForms())
)

func parseSignal(text string) (synth.Signal, error) {
	if name, ok := strings.CutPrefix(text, filePrefix); ok {
		return synth.Signal(filePrefix + unsafeInName.ReplaceAllString(name, "_")), nil
	}
	return synth.ParseSignal(text)
}

// signalList is the dimension of signals, some of which may be files.
type signalList struct{ pointList[synth.Signal] }

func (v signalList) text(r *Request) string {
	entries := Names(r.Signal)
	for i, signal := range r.Signal {
		if file, ok := r.SignalFile(signal); ok {
			entries[i] = file.String()
		}
	}
	return strings.Join(entries, ",")
}

func (v signalList) set(r *Request, text string) error {
	entries := splitSignals(text)
	for i, entry := range entries {
		entry = strings.TrimSpace(entry)
		if entry == "" || synth.NamesSignal(entry) {
			continue
		}
		signal, _ := parseSignal(filePrefix + filepath.Base(entry)) // any such name is a signal
		if other, taken := r.SignalFile(signal); taken {
			return fmt.Errorf("%s and %s have the same name; rename one", other, entry)
		}
		entries[i] = string(signal)
		r.SignalFiles = append(r.SignalFiles, File{Name: string(signal), Path: entry})
	}
	slices.SortFunc(r.SignalFiles, compareNames)
	return v.pointList.set(r, strings.Join(entries, ","))
}

// splitSignals cuts a list at its commas, but for those in the path of a file.
func splitSignals(text string) (entries []string) {
	for pieces := strings.Split(text, ","); len(pieces) > 0; {
		taken := 1
		for n := 0; n < len(pieces) && !synth.NamesSignal(pieces[0]); n++ {
			if path, _ := dataset.SplitName(strings.Join(pieces[:n+1], ",")); isFile(path) {
				taken = n + 1
				break
			}
		}
		entries, pieces = append(entries, strings.Join(pieces[:taken], ",")), pieces[taken:]
	}
	return entries
}

func (v signalList) valid(r *Request) bool {
	return v.pointList.valid(r) && !slices.ContainsFunc(r.SignalFiles, func(f File) bool { return !f.valid() })
}

func (v signalList) join(r, earlier *Request) {
	v.pointList.join(r, earlier)
	for _, file := range earlier.SignalFiles {
		if _, known := r.SignalFile(synth.Signal(file.Name)); !known {
			r.SignalFiles = append(slices.Clip(r.SignalFiles), file)
			slices.SortFunc(r.SignalFiles, compareNames)
		}
	}
}

func compareNames(a, b File) int { return strings.Compare(a.Name, b.Name) }

// SignalFile returns the file that a signal comes from, if it is not drawn.
func (r Request) SignalFile(signal synth.Signal) (File, bool) {
	for _, file := range r.SignalFiles {
		if file.Name == string(signal) {
			return file, true
		}
	}
	return File{}, false
}

func isFile(path string) bool {
	info, err := os.Stat(path)
	return err == nil && !info.IsDir()
}
