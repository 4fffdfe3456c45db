// Package report turns stored records into the tables that commands print and into a
// folder's figures, tables and page. It runs no solver.
//
// This package chooses what to say. Below it, stats and summary compute, verdict judges
// the paper's claims, correction works its examples, figure plots and page typesets.
package report

import (
	"context"

	"grouprecover/internal/experiment/runfolder"
	"grouprecover/internal/report/page"
	"grouprecover/internal/report/summary"
)

// The names of what a report writes, besides its figures.
const (
	HTMLFile     = "report.html"
	markdownFile = "report.md"
	tablesFolder = "tables"
)

// WriteRun writes a stored run's figures, tables and page into its folder.
func WriteRun(ctx context.Context, run *runfolder.Run) error {
	return write(ctx, Options{Out: run.Dir}, []folder{{document: runDocument(summary.New(run))}})
}

// WriteSuite writes the nine figures, the tables and the page of a reproduction into its
// folder, and those of each run into the run's.
func WriteSuite(ctx context.Context, stored *runfolder.Suite) error {
	s, err := newSuite(stored, summary.Test{})
	if err != nil {
		return err
	}
	return write(ctx, Options{Out: stored.Dir}, s.folders())
}

// folder is a document and where it goes, below the output folder.
type folder struct {
	path     string
	document page.Document
}

func (s *suite) folders() []folder {
	folders := []folder{{document: s.document()}}
	for _, name := range s.names() {
		folders = append(folders, folder{name, runDocument(s.runs[name])})
	}
	return folders
}
