package runfolder

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"grouprecover/internal/experiment/record"
)

// syncInterval bounds the work that a power cut can cost. The death of the process costs
// none, since each row is handed to the system as it is made.
const syncInterval = 10 * time.Second

// Store is a run that is being computed, and the lock on its folder. It is not safe for
// concurrent use. For a plan without a folder it keeps the records in memory only.
type Store struct {
	*Run
	lock     lock
	logs     []*log
	copiesOf func(record.Record) []record.Record
	row      []byte
	synced   time.Time
	failed   error // after a torn row nothing more may be appended
}

// log is a file of the folder, open for appending.
type log struct {
	file      *os.File
	appendRow func([]byte, *record.Record) []byte
}

// Open locks the plan's folder and reads what it holds, refusing what Peek refuses.
// Nothing that is stored changes before Begin. The caller closes the store.
func Open(p Plan) (*Store, error) { return open(p, Plan.Peek) }

func open(p Plan, read func(Plan) (*Run, error)) (*Store, error) {
	store := new(Store)
	var err error
	if p.Dir != "" {
		// A folder that will be refused is not left with a lock file in it.
		if !exists(filepath.Join(p.Dir, lockFile)) {
			if _, err := read(p); err != nil {
				return nil, err
			}
		}
		if store.lock, err = lockDir(p.Dir); err != nil {
			return nil, err
		}
	}
	if store.Run, err = read(p); err != nil {
		store.Close()
		return nil, err
	}
	return store, nil
}

// Unlocked reports whether the folder's file system has no locks, so that a second process
// there would go unnoticed.
func (s *Store) Unlocked() bool { return s.Dir != "" && s.lock.file == nil }

// Begin writes the plan's settings and files to the folder and clears away what a crash left there.
func (s *Store) Begin() error {
	if s.Dir == "" {
		return nil
	}
	removeLeftovers(s.Dir)
	if _, err := KeepFiles(s.Dir, s.Request()); err != nil {
		return err
	}
	for _, name := range s.Request().Methods {
		s.noteLoaded(name)
	}
	s.noteProblemLoaded()
	if err := s.save(); err != nil {
		return resumable(err)
	}
	s.synced, s.copiesOf = time.Now(), copiesIn(s.Requests)
	for _, f := range s.rowFiles() {
		file, err := os.OpenFile(filepath.Join(s.Dir, f.name), os.O_WRONLY|os.O_APPEND, 0)
		if err != nil {
			return err
		}
		s.logs = append(s.logs, &log{file, f.appendRow})
	}
	return nil
}

func (s *Store) save() error {
	if err := s.migrate(); err != nil {
		return err
	}
	return s.Save(s.Dir)
}

// Append stores a finished solve. Records is out of order from then until EndRound, but the
// records that it had keep their places.
func (s *Store) Append(r record.Record) error {
	if s.failed != nil {
		return s.failed
	}
	if isNews := s.noteProblemLoaded(); (s.noteLoaded(r.Method) || isNews) && s.Dir != "" { // before the row that depends on them
		if s.failed = resumable(s.write(s.Dir)); s.failed != nil {
			return s.failed
		}
	}
	due := time.Since(s.synced) >= syncInterval
	for _, l := range s.logs {
		s.row = s.row[:0]
		for _, row := range s.copiesOf(r) {
			s.row = l.appendRow(s.row, &row)
		}
		_, err := l.file.Write(s.row)
		if err == nil && due {
			err = l.file.Sync()
			s.synced = time.Now()
		}
		if err != nil {
			s.failed = resumable(err)
			return s.failed
		}
	}
	s.Records = append(s.Records, r)
	return nil
}

// EndRound sorts the records. A search may now ask for stale solves that it had not reached, so
// those are set aside.
func (s *Store) EndRound() error {
	record.Sort(s.Records)
	if len(s.stale) == 0 || !s.setAsideStale(s.Work().Asked(s.Records)) {
		return nil
	}
	return errors.Join(s.closeLogs(), s.Begin())
}

// Finish sorts the records and stores them in that order, so that the files do not depend
// on the workers or on interruptions. The folder stays locked.
func (s *Store) Finish() error {
	record.Sort(s.Records)
	if s.Dir == "" {
		return nil
	}
	// Windows cannot replace a file that is open.
	return resumable(errors.Join(s.closeLogs(), s.save()))
}

// Close releases the folder, finished or not.
func (s *Store) Close() {
	_ = s.closeLogs() // a row that did not arrive is computed again
	s.lock.release()
}

func (s *Store) closeLogs() (err error) {
	for _, l := range s.logs {
		err = errors.Join(err, l.file.Close())
	}
	s.logs = nil
	return err
}

func resumable(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%w\nThe finished trials are kept; once that is mended, the same command goes on from there", err)
}
