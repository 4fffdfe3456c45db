package regress

import (
	"reflect"
	"runtime"
	"testing"
)

func TestAFitDoesNotDependOnTheCores(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	const rows, active = 1000, 70 // enough for every share
	p, penalty := gaussian(rows, 100, active, 1, 0.05), parse(t, "2:1")
	var paths [][]Fit
	for _, cores := range []int{1, 3} {
		runtime.GOMAXPROCS(cores)
		paths = append(paths, path(t, p, penalty, Grid{Count: 3, Ratio: 0.01}, PathTolerance))
	}
	last := paths[1][2]
	if !reflect.DeepEqual(paths[0], paths[1]) || rows*len(last.Support) < maxChunks*minChunkEntries {
		t.Errorf("the fits differ, or %d columns are too few to share", len(last.Support))
	}
	verify(t, p, penalty, last)
}
