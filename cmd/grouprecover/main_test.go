package main

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"grouprecover/internal/sharedtest"
)

// statusVariable names a file in which the program leaves what Linux knows of its memory.
const statusVariable = "GROUPRECOVER_TEST_STATUS"

// TestMain puts the program on PATH as grouprecover, for scripts and for exec.Command.
func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"grouprecover": func() {
		exit := run()
		if path := os.Getenv(statusVariable); path != "" {
			status, _ := os.ReadFile("/proc/self/status")
			_ = os.WriteFile(path, status, 0o666) // the test notices its absence
		}
		os.Exit(exit)
	}})
}

// TestScripts runs testdata/script/*.txtar. Scripts find the shared material at $SHARED,
// behind the condition [shared], and may run a solver behind [python].
func TestScripts(t *testing.T) {
	shared, err := filepath.Abs("../../../shared")
	if err != nil {
		t.Fatal(err)
	}
	testdata, err := filepath.Abs("testdata")
	if err != nil {
		t.Fatal(err)
	}
	testscript.Run(t, testscript.Params{
		Dir:                 "testdata/script",
		RequireExplicitExec: true,
		Cmds:                map[string]func(*testscript.TestScript, bool, []string){"exits": exits, "copydir": copydir, "extends": extends, "sametraces": sameTraces},
		Setup: func(env *testscript.Env) error {
			env.Setenv("SHARED", shared)
			env.Setenv("TESTDATA", testdata)
			env.Setenv("GROUPRECOVER_KERNEL", os.Getenv("GROUPRECOVER_KERNEL"))
			env.Setenv("GROUPRECOVER_PYTHON", sharedtest.FindPython())
			return nil
		},
		Condition: func(name string) (bool, error) {
			if name == "python" {
				return sharedtest.FindPython() != "" || os.Getenv("CI") != "", nil
			}
			if name != "shared" {
				return false, errors.New("unknown condition " + name)
			}
			_, err := os.Stat(shared)
			if os.Getenv("CI") != "" {
				return true, err
			}
			return err == nil, nil
		},
	})
}

// copydir FROM TO copies a tree.
func copydir(ts *testscript.TestScript, _ bool, args []string) {
	ts.Check(os.CopyFS(ts.MkAbs(args[1]), os.DirFS(ts.MkAbs(args[0]))))
}

// extends NEW OLD checks that one CSV is the other with more columns at the end.
func extends(ts *testscript.TestScript, _ bool, args []string) {
	got, want := strings.Split(ts.ReadFile(args[0]), "\n"), strings.Split(ts.ReadFile(args[1]), "\n")
	if len(got) != len(want) {
		ts.Fatalf("%d lines, want %d", len(got), len(want))
	}
	for i := range want {
		if !strings.HasPrefix(got[i]+",", want[i]+",") {
			ts.Fatalf("line %d is %s, want %s", i+1, got[i], want[i])
		}
	}
}

// sametraces NEW OLD LENGTH compares the errors of two files of traces, but not the words that tie
// each to the text of its row.
func sameTraces(ts *testscript.TestScript, _ bool, args []string) {
	length, err := strconv.Atoi(args[2])
	ts.Check(err)
	errorsOf := func(name string) (errs []byte) {
		for row := range slices.Chunk([]byte(ts.ReadFile(name)), 8*(length+2)) {
			errs = append(errs, row[8:len(row)-8]...)
		}
		return errs
	}
	if got := errorsOf(args[0]); len(got) == 0 || !slices.Equal(got, errorsOf(args[1])) {
		ts.Fatalf("the traces differ")
	}
}

// exits STATUS PROGRAM ARGS... is exec with an exact exit status.
func exits(ts *testscript.TestScript, negated bool, args []string) {
	if negated || len(args) < 2 {
		ts.Fatalf("usage: exits STATUS PROGRAM ARGS...")
	}
	status := 0
	err := ts.Exec(args[1], args[2:]...)
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		status = exit.ExitCode()
	} else {
		ts.Check(err)
	}
	if strconv.Itoa(status) != args[0] {
		ts.Fatalf("exit status %d, want %s", status, args[0])
	}
}
