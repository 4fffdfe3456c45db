package runfolder

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"
	"strings"

	"grouprecover/internal/experiment/record"
	"grouprecover/internal/experiment/settings"
	"grouprecover/internal/input/textenc"
	"grouprecover/internal/method/solver"
	"grouprecover/internal/usage"
)

// readRows returns the whole rows of a file whose header starts with these columns, in its order,
// and all of its columns. A dimension or a parameter that the file lacks has the run's first value.
// A last line without its line feed was torn by a crash, and is left out even if it parses: it
// may have lost digits.
func (m Manifest) readRows(path, header string) (records []record.Record, columns layout, err error) {
	file, err := os.Open(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil, nil
	} else if err != nil {
		return nil, nil, usage.Wrap(err)
	}
	defer func() { _ = file.Close() }()

	var (
		excluding, solve = m.Requests.Excluding(), solveOf(m.Settings)
		oldest           = m.Requests[0]
		blank            = record.Record{Key: settings.Key{Problem: settings.Problem{Point: oldest.Points()[0]}}}
		params           = map[settings.Method]solver.Params{}
		reader           = bufio.NewReader(textenc.Unmarked(file))
	)
	for _, v := range slices.Backward(oldest.Variants()) {
		params[v.Method] = v.Params
	}
	for number := 1; ; number++ {
		line, err := reader.ReadString('\n')
		line = strings.TrimSpace(line)
		switch torn := errors.Is(err, io.EOF); {
		case err != nil && !torn:
			return nil, nil, err
		case torn && (number > 1 || m.isCutHeader(line)):
			return records, columns, nil
		case number == 1:
			columns = layoutOf(line)
			if !strings.HasPrefix(line, header) || strings.Contains(line, "\r") {
				return nil, nil, usage.Errorf("%s:1: the header is not grouprecover's, which starts with %s", path, header)
			}
			if columns == nil {
				return nil, nil, usage.Errorf("%s:1: the header has a column that this program does not know; remove it if it is yours, or use a newer grouprecover", path)
			}
		case line != "":
			records = append(records, blank)
			row := &records[len(records)-1]
			err := columns.parseRow(row, line)
			if !columns.has("params") {
				row.Params = params[row.Method]
			}
			key := solve(row.Key)
			if option := excluding(&key); err == nil && option != "" {
				err = fmt.Errorf("it lies outside the setting %s of %s", option.Key(), manifestFile)
			}
			if err != nil {
				return nil, nil, usage.Errorf("%s:%d: damaged row: %w; delete the line and run the experiment again", path, number, err)
			}
		}
	}
}

// readTimes gives the sorted records their times.
func (m Manifest) readTimes(path string, records []record.Record) error {
	times, _, err := m.readRows(path, timesHeader2)
	for _, timed := range times {
		if i, found := record.Find(records, timed.Key); found {
			records[i].Seconds = timed.Seconds
		}
	}
	return err
}
