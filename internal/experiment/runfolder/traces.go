package runfolder

import (
	"bufio"
	"encoding/binary"
	"errors"
	"hash/crc64"
	"io"
	"io/fs"
	"math"
	"os"
	"path/filepath"

	"grouprecover/internal/experiment/record"
	"grouprecover/internal/usage"
)

// traceFile is a file with a row of numbers for each solve of a convergence run. A row is a tag,
// the numbers and a checksum, each a little-endian word of eight bytes. As text the traces of the
// paper's experiment would take 120 MB.
type traceFile struct {
	name string
	of   func(*record.Record) *[]float64
}

var (
	errorTraces = traceFile{tracesFile, func(r *record.Record) *[]float64 { return &r.Trace }}
	clockTraces = traceFile{clocksFile, func(r *record.Record) *[]float64 { return &r.Clock }}
)

const word = 8

var crcTable = crc64.MakeTable(crc64.ECMA)

// traceTag ties a trace to its row of trials.csv. The two files cannot be replaced in one
// step, so their order cannot be trusted after a crash.
func traceTag(columns layout, r *record.Record) uint64 {
	return crc64.Checksum(columns.appendRow(nil, r), crcTable)
}

func (f traceFile) rows(columns layout) rowFile {
	return rowFile{f.name, "", func(row []byte, r *record.Record) []byte {
		if *f.of(r) == nil {
			return row
		}
		start := len(row)
		row = binary.LittleEndian.AppendUint64(row, traceTag(columns, r))
		for _, x := range *f.of(r) {
			row = binary.LittleEndian.AppendUint64(row, math.Float64bits(x))
		}
		return binary.LittleEndian.AppendUint64(row, crc64.Checksum(row[start:], crcTable))
	}}
}

// traceOwners finds records by their tags. The traces are written first, so after a crash they
// may already have the tags of a layout with more columns than trials.csv has.
func traceOwners(records []record.Record, stored, current layout) map[uint64]*record.Record {
	owners := make(map[uint64]*record.Record, len(records))
	for i, columns := range []layout{stored, layoutOf(trialsHeader2), current} {
		if i > 0 && len(columns) <= len(stored) {
			continue
		}
		for j := range records {
			owners[traceTag(columns, &records[j])] = &records[j]
		}
	}
	return owners
}

// read gives each owner its trace. One whose trace is absent, torn or damaged keeps nil.
func (f traceFile) read(dir string, length int, owners map[uint64]*record.Record) error {
	file, err := os.Open(filepath.Join(dir, f.name))
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	} else if err != nil {
		return usage.Wrap(err)
	}
	defer func() { _ = file.Close() }()

	reader := bufio.NewReader(file)
	row := make([]byte, (length+2)*word)
	body, checksum := row[:len(row)-word], row[len(row)-word:]
	for {
		if _, err := io.ReadFull(reader, row); errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
			return nil
		} else if err != nil {
			return err
		}
		owner := owners[binary.LittleEndian.Uint64(row)]
		if owner == nil || crc64.Checksum(body, crcTable) != binary.LittleEndian.Uint64(checksum) {
			continue
		}
		trace := make([]float64, length)
		for i := range trace {
			trace[i] = math.Float64frombits(binary.LittleEndian.Uint64(body[(i+1)*word:]))
		}
		*f.of(owner) = trace
	}
}
