package runfolder

import (
	"fmt"
	"maps"
	"path/filepath"
	"slices"

	"grouprecover/internal/experiment/settings"
	"grouprecover/internal/usage"
)

// SuiteStore is a suite that is being computed, and the locks on its folders.
type SuiteStore struct {
	*Suite
	Stores []*Store
	lock   lock
}

// SuitePlans returns the plan of each run of a reproduction in dir.
func SuitePlans(dir string, r settings.Reproduction, kernel string) ([]Plan, error) {
	runs, err := r.Runs()
	var plans []Plan
	for _, name := range slices.Sorted(maps.Keys(runs)) {
		plans = append(plans, Plan{Dir: filepath.Join(dir, name), Request: runs[name], Kernel: kernel, alone: true})
	}
	return plans, err
}

// OpenSuite is Open for the plans of a reproduction in dir. It checks every folder before
// it makes or changes any.
func OpenSuite(dir string, r settings.Reproduction, plans []Plan) (*SuiteStore, error) {
	if err := checkSuite(dir, r); err != nil {
		return nil, err
	}
	unfinished := false
	for _, plan := range plans {
		run, err := plan.Peek()
		if err != nil {
			return nil, err
		}
		unfinished = unfinished || run.Left() > 0
	}
	held, err := lockDir(dir)
	if err != nil {
		return nil, err
	}
	suite := &SuiteStore{Suite: &Suite{Dir: dir, Reproduction: r, Runs: map[string]*Run{}}, lock: held}
	if err := suite.open(plans, unfinished); err != nil {
		suite.Close()
		return nil, err
	}
	return suite, nil
}

func (s *SuiteStore) open(plans []Plan, unfinished bool) error {
	for _, plan := range plans {
		plan.renew = unfinished // the verdicts compare one run with another
		store, err := Open(plan)
		if err != nil {
			return err
		}
		s.Stores = append(s.Stores, store)
		s.Runs[filepath.Base(plan.Dir)] = store.Run
	}
	removeLeftovers(s.Dir)
	return s.SaveManifest()
}

// checkSuite gives the refusals of the suite as a whole, in the words of its own flags.
func checkSuite(dir string, r settings.Reproduction) error {
	if !IsSuite(dir) {
		return checkUnused(dir)
	}
	var stored suiteManifest
	if err := readJSON(dir, suiteFile, &stored); err != nil {
		return err
	}
	var difference string
	switch {
	case stored.Protocol != r.Protocol:
		difference = fmt.Sprintf("%s %s, not %s", settings.OptionProtocol, stored.Protocol, r.Protocol)
	case stored.Seed != r.Seed:
		difference = fmt.Sprintf("%s %d, not %d", settings.OptionSeed, stored.Seed, r.Seed)
	case r.Quick && !stored.Quick:
		difference = "the full grid, not that of " + settings.OptionQuick.String()
	default:
		return nil
	}
	return usage.Errorf("%s holds a reproduction with %s\nNothing was changed; give another %s", dir, difference, OptionOut)
}

// Close releases every folder.
func (s *SuiteStore) Close() {
	for _, store := range s.Stores {
		store.Close()
	}
	s.lock.release()
}
