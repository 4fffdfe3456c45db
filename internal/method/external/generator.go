package external

import (
	"bufio"
	"cmp"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"

	"grouprecover/internal/linalg"
	"grouprecover/internal/method/solver"
)

// GeneratorName stands for a Generator in the log, and in the files of Environment.
const GeneratorName = string(asProblem)

// Generator is the user's function that draws problems. It runs in processes of its own, which
// no solver shares. Workers may share it, each with a Drawer.
type Generator struct {
	program  *program
	Params   []solver.Param
	Takes    []string // the facts that it names, of rng, k, m, group_count, group_size and intra
	Revision string   // the file's SHA-256
	Sources  solver.Sources
}

// Drawer draws one worker's problems. It must be closed.
type Drawer struct {
	session
	arrays []*linalg.Columns
	reader *bufio.Reader
}

// OpenGenerator loads a file in Python or Octave with a function that returns A, x and groups.
func OpenGenerator(ctx context.Context, file string, options Options) (*Generator, error) {
	p := &program{Options: options, role: asProblem, name: GeneratorName}
	child, err := p.open(ctx, file)
	if err != nil {
		return nil, err
	}
	child.finish()
	m := p.method()
	takes := slices.DeleteFunc(slices.Clone(child.declared), func(word string) bool { return word == "compiles" || declaresParam(word) })
	return &Generator{p, child.params(""), takes, m.Revision, m.Sources}, nil
}

// NewDrawer returns a Drawer whose process starts with its first problem.
func (g *Generator) NewDrawer() *Drawer { return &Drawer{session: session{program: g.program}} }

// Draw is the request for one problem.
type Draw struct {
	K, M, GroupCount, GroupSize int
	Intra                       float64
	Seed                        uint64
	Params                      solver.Params
	// The most real values that A may store, and that any other array or a side of A may have.
	MostEntries, MostValues float64
}

// Draw returns A, x, groups and perhaps b, which are valid until the next call. Only A may be
// sparse. A vector is one column, and nothing else is checked of their shapes and values.
func (d *Drawer) Draw(ctx context.Context, r Draw) ([]*linalg.Columns, error) {
	facts := []float64{
		float64(r.K), float64(r.M), float64(r.GroupCount), float64(r.GroupSize), r.Intra,
		float64(r.Seed >> 32), float64(uint32(r.Seed)), r.MostEntries, r.MostValues,
	}
	err := d.request(ctx, facts, r.Params)
	if errors.As(err, new(killed)) { // the signal may have come from outside
		err = d.request(ctx, facts, r.Params)
	}
	if err = cmp.Or(d.watch.check(), err); err != nil {
		return nil, err
	}
	file, err := os.Open(filepath.Join(d.child.dir, answerFile))
	if err != nil {
		return nil, noRoom(err)
	}
	defer func() { _ = file.Close() }()
	return d.readArrays(file, r)
}

func (d *Drawer) request(ctx context.Context, facts []float64, params solver.Params) error {
	if err := d.revive(ctx); err != nil {
		return err
	}
	if err := d.child.write(slices.Values([][]float64{facts})); err != nil {
		return err
	}
	d.child.send(assignments(params)...)
	_, _, err := d.child.await(ctx, 0, 0, "done")
	return err
}

// readArrays reads their count, and then each array: its rows, its columns, 1 if it is complex, and
// the number of its entries if it is sparse or else −1. A sparse one has the row of each entry, then
// the column of each, and then the values. The bridges leave out what follows a header past the limits.
func (d *Drawer) readArrays(file io.Reader, r Draw) ([]*linalg.Columns, error) {
	if d.reader == nil {
		d.reader = bufio.NewReaderSize(file, bufferBytes)
	}
	d.reader.Reset(file)
	var count float64
	if err := binary.Read(d.reader, binary.LittleEndian, &count); err != nil {
		return nil, noRoom(err)
	}
	for i, name := range []string{"A", "x", "groups", "b"}[:int(count)] {
		var header [4]float64
		if err := d.readValues(header[:]); err != nil {
			return nil, err
		}
		rows, cols, parts, stored := header[0], header[1], 1+header[2], header[3]
		size, most := parts*rows*cols, r.MostValues
		if stored >= 0 {
			size = parts * stored
		}
		if name == "A" {
			most = r.MostEntries
		}
		if size > most || max(rows, cols) > r.MostValues {
			return nil, fmt.Errorf("%s is %.0f × %.0f, which is past the limit of %.0f stored values and %.0f on a side", name, rows, cols, most, r.MostValues)
		}
		if i == len(d.arrays) {
			d.arrays = append(d.arrays, new(linalg.Columns))
		}
		c := d.arrays[i]
		*c = linalg.Columns{Rows: int(rows), Cols: int(cols), Complex: parts == 2, Values: slices.Grow(c.Values[:0], int(size))[:int(size)]}
		if stored >= 0 {
			if err := d.readPlaces(c, int(stored)); err != nil {
				return nil, err
			}
		}
		if err := d.readValues(c.Values); err != nil {
			return nil, err
		}
	}
	return d.arrays[:int(count)], nil
}

// readPlaces reads where the entries of a sparse matrix lie. They come column by column.
func (d *Drawer) readPlaces(c *linalg.Columns, entries int) error {
	places := c.Values[:entries]
	c.Index, c.Starts = make([]int32, entries), make([]int, c.Cols+1)
	if err := d.readValues(places); err != nil {
		return err
	}
	for k, row := range places {
		c.Index[k] = int32(row)
	}
	err := d.readValues(places)
	for j := range c.Starts {
		c.Starts[j], _ = slices.BinarySearch(places, float64(j))
	}
	return err
}

func (d *Drawer) readValues(values []float64) error {
	for piece := range slices.Chunk(values, bufferBytes/8) {
		encoded, err := d.reader.Peek(8 * len(piece))
		if err != nil {
			return noRoom(fmt.Errorf("the problem's file in %s is cut short: %w", d.child.dir, err))
		}
		decode(piece, encoded)
		_, _ = d.reader.Discard(len(encoded)) // they are in the buffer
	}
	return nil
}
