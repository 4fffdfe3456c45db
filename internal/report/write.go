package report

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"runtime"
	"slices"

	"golang.org/x/sync/errgroup"

	"grouprecover/internal/experiment/runfolder"
	"grouprecover/internal/output/atomicfile"
	"grouprecover/internal/output/chart"
	"grouprecover/internal/report/page"
	"grouprecover/internal/usage"
)

// checkOut keeps a report out of the folder of other results, whose own it would replace.
func checkOut(dirs []string, out string) error {
	_, errRun := os.Stat(filepath.Join(out, "run.json"))
	if out != "" && (len(dirs) > 1 || !isSameFolder(dirs[0], out)) && (errRun == nil || runfolder.IsSuite(out)) {
		return usage.Errorf("%s %s holds the results of another run; choose another folder", OptionOut, out)
	}
	return nil
}

func isSameFolder(a, b string) bool {
	first, errFirst := os.Stat(a)
	second, errSecond := os.Stat(b)
	return errFirst == nil && errSecond == nil && os.SameFile(first, second)
}

// write refuses a size that some figure cannot take before it replaces any file.
func write(ctx context.Context, opts Options, folders []folder) error {
	for _, f := range folders {
		for _, figure := range page.All[page.Figure](f.document) {
			if err := opts.styled(figure).Check(chart.PNG, opts.Size); err != nil && !figure.Blank {
				return fmt.Errorf("%s: %w", filepath.Join(f.path, figure.Name), err)
			}
		}
	}
	for _, f := range folders {
		if err := f.write(ctx, opts); err != nil {
			return err
		}
	}
	return nil
}

func (f folder) write(ctx context.Context, opts Options) error {
	dir := filepath.Join(opts.Out, f.path)
	for _, path := range []string{dir, filepath.Join(dir, tablesFolder)} {
		if err := atomicfile.PrepareDir(path); err != nil {
			return usage.Wrap(err)
		}
	}
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(writers(opts.Size))
	files := f.files(opts)
	for _, file := range files {
		group.Go(func() error {
			if err := ctx.Err(); err != nil {
				return err
			}
			return atomicfile.WriteOrRemove(filepath.Join(dir, file.name), file.fill)
		})
	}
	if err := group.Wait(); err != nil {
		return err
	}
	return replaceList(dir, files)
}

// writers is kept low because each may hold a whole PNG in memory.
func writers(size chart.Size) int {
	if size.DPI > chart.DefaultDPI || max(size.Width, size.Height) > chart.DefaultWidth {
		return 1
	}
	return min(2, runtime.GOMAXPROCS(0))
}

type file struct {
	name string
	fill func(io.Writer) error // nil for a file that an earlier report may have left, and this one lacks
}

// files lists every format always, so that none is left stale when a run grows.
func (f folder) files(opts Options) (files []file) {
	fills := map[string]func(io.Writer) error{HTMLFile: f.document.WriteHTML, markdownFile: f.document.WriteMarkdown}
	listed := *cmp.Or(f.document.Listed, &f.document)
	for _, figure := range page.All[page.Figure](listed) {
		fills[figure.Name+".csv"] = func(w io.Writer) error { return figure.Write(w, chart.CSV, opts.Size) }
		for _, format := range chart.Pictures {
			fills[format.File(figure.Name)] = nil
		}
	}
	for _, figure := range slices.DeleteFunc(page.All[page.Figure](f.document), func(f page.Figure) bool { return f.Blank }) {
		for _, format := range chart.Pictures {
			fills[format.File(figure.Name)] = func(w io.Writer) error {
				if format == chart.PNG {
					// Left to itself the collector would let dead images pile up to the size of the records.
					defer runtime.GC()
				}
				return opts.styled(figure).Write(w, format, opts.Size)
			}
		}
	}
	for _, t := range page.All[page.Table](listed) {
		fills[filepath.Join(tablesFolder, t.Name+".csv")] = t.WriteCSV
	}
	for _, t := range append(page.All[page.Table](listed), page.All[page.Table](f.document)...) {
		fills[filepath.Join(tablesFolder, t.Name+".tex")] = t.WriteLaTeX
	}
	for _, name := range slices.Sorted(maps.Keys(fills)) {
		files = append(files, file{name, fills[name]})
	}
	return files
}

func (o Options) styled(f page.Figure) chart.Figure {
	if o.NoNotes {
		f.Note = ""
	}
	return f.Figure
}
