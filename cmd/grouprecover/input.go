package main

import (
	"context"
	"errors"
	"strconv"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"grouprecover/internal/input/dataset"
	"grouprecover/internal/input/format/delimited"
	"grouprecover/internal/input/format/grid"
	"grouprecover/internal/input/textenc"
	"grouprecover/internal/usage"
)

// inputFlags declares the flags that name a problem's data, for solve and path.
func inputFlags(cmd *cobra.Command, src *dataset.Source) {
	section(cmd, "Data", func(f *pflag.FlagSet) {
		f.StringVar(&src.Response, dataset.ResponseOption.Key(), "", "`NAMES`: the table's column to fit, or several")
		f.StringSliceVar(&src.Ignore, dataset.IgnoreOption.Key(), nil, "`NAMES`: columns to leave out")
		f.StringVar(&src.Matrix, dataset.MatrixOption.Key(), "", "`FILE[:NAME]`: the matrix, in place of a table")
		f.StringVar(&src.RHS, dataset.RHSOption.Key(), "", "`FILE[:NAME]`: its response")
		f.IntVar(&src.GroupSize, dataset.GroupSizeOption.Key(), 0, "groups of `N` adjacent columns (default: each its own)")
		f.StringVar(&src.Groups, dataset.GroupsOption.Key(), "", "`FILE`: a label for each column, or rows of column,group[,weight]")
		f.StringSliceVar(&src.Factors, dataset.FactorOption.Key(), nil, "`NAMES`: columns of numbers that stand for categories")
		f.StringVar(&src.RowWeights, dataset.RowWeightsOption.Key(), "", "`NAME`: a column or file of weights; 2 counts a row twice")
		f.StringVar(&src.Offset, dataset.OffsetOption.Key(), "", "`NAME`: a column or file to add to each row's linear predictor")
	})
	readingFlags(cmd, &src.Options)
	columnsFlag(cmd, &src.Options)
	seeAlso(cmd, "inspect", "Reading")
}

// readingFlags declares the flags that override how a file is read.
func readingFlags(cmd *cobra.Command, options *dataset.Options) {
	section(cmd, "Reading", func(f *pflag.FlagSet) {
		f.BoolVar(&options.DropIncomplete, dataset.DropIncompleteOption.Key(), false, "drop rows with a missing or non-numeric cell")
		parsedFlag(f, grid.HeaderOption, &options.Header, parseHeader, "`LINE`: the line of the column names, or none")
		parsedFlag(f, grid.DelimiterOption, &options.Delimiter, delimited.ParseDelimiter, "`CHAR`: comma, semicolon, tab, space or a character")
		parsedFlag(f, grid.DecimalOption, &options.Decimal, grid.ParseDecimal, "`MARK`: point or comma")
		parsedFlag(f, delimited.EncodingOption, &options.Encoding, textenc.Lookup, "`NAME`: a code page, such as windows-1250")
	})
	complete(cmd, grid.HeaderOption.Key(), "1", "none")
	complete(cmd, grid.DelimiterOption.Key(), "comma", "semicolon", "tab", "space")
	complete(cmd, grid.DecimalOption.Key(), "point", "comma")
	complete(cmd, delimited.EncodingOption.Key(), "utf-8", "windows-1250", "windows-1251", "windows-1252", "shift_jis", "gbk", "big5", "euc-kr")
}

func parsedFlag[T any](f *pflag.FlagSet, option usage.Option, value *T, parse func(string) (T, error), help string) {
	f.Func(option.Key(), help, func(text string) (err error) {
		*value, err = parse(text)
		return err
	})
}

// columnsFlag declares --columns, which predict lacks: its saved fit gives the matrix's width.
func columnsFlag(cmd *cobra.Command, options *dataset.Options) {
	section(cmd, "Reading", func(f *pflag.FlagSet) {
		f.IntVar(&options.Columns, dataset.ColumnsOption.Key(), 0, "`N`: the width of a LIBSVM file (default: to its largest index)")
	})
}

func parseHeader(value string) (int, error) {
	if value == "none" {
		return grid.NoHeader, nil
	}
	line, err := strconv.Atoi(value)
	if err != nil || line < 1 {
		return 0, errors.New("give a line number, counting from 1, or none")
	}
	return line, nil
}

// loadDataset reads the problem that inputFlags and the command's argument, if any, name.
func (a *app) loadDataset(cmd *cobra.Command, args []string, src dataset.Source) (*dataset.Dataset, error) {
	if len(args) > 0 {
		src.File = args[0]
	}
	if cmd.Flags().Changed(dataset.GroupSizeOption.Key()) && src.GroupSize == 0 {
		return nil, usage.Errorf("--group-size is 0; give 1 or more")
	}
	src.Stdin = a.stdin
	d, err := interruptible(cmd.Context(), func() (*dataset.Dataset, error) { return dataset.Load(src) })
	if err == nil {
		a.showNotes(d.Notes)
	}
	return d, err
}

// loadRows calls load, which Ctrl-C can interrupt, and shows the notes on the rows.
func (a *app) loadRows(cmd *cobra.Command, load func() (*dataset.Rows, error)) (*dataset.Rows, error) {
	rows, err := interruptible(cmd.Context(), load)
	if err == nil {
		a.showNotes(rows.Notes)
	}
	return rows, err
}

// showNotes reports dropped rows and guesses even under --quiet: they change the result.
func (a *app) showNotes(notes []string) {
	for _, note := range notes {
		a.say("note: %s", note)
	}
}

// interruptible returns as soon as ctx ends, since a read from a terminal or a pipe
// cannot be cancelled. The process then exits, and the read with it.
func interruptible[T any](ctx context.Context, read func() (*T, error)) (*T, error) {
	var (
		result *T
		err    error
		done   = make(chan struct{})
	)
	go func() {
		defer close(done)
		result, err = read()
	}()
	select {
	case <-done:
		return result, err
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}
