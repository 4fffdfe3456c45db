package external

import (
	"cmp"
	_ "embed" // for the bridges
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
)

// The bridges have a folder of their own: with cgo on, Go takes a package's .m file for Objective-C.
var (
	//go:embed bridges/bridge.py
	pythonBridge []byte
	//go:embed bridges/bridge.m
	octaveBridge []byte
)

// language is a kind of file that an interpreter runs. Its bridge speaks the protocol for the
// user's function. Before the protocol's arguments it gets the role and the given parameters, the
// file to run, and the original of that file.
type language struct {
	variable, interpreter string // the variable names another interpreter
	searchPath            string // the variable that lists where it finds other files
	flags                 []string
	bridge                []byte
}

// languages is keyed by extension. Any other file is a program of its own.
var languages = map[string]language{
	".py": {"GROUPRECOVER_PYTHON", python(), "PYTHONPATH", []string{"-u"}, pythonBridge},
	".m":  {"GROUPRECOVER_OCTAVE", "octave", "OCTAVE_PATH", []string{"--no-window-system", "--quiet", "--no-history"}, octaveBridge},
}

// python returns the usual name of Python 3. A virtual environment on Windows has no python3.
func python() string {
	if runtime.GOOS == "windows" {
		return "python"
	}
	return "python3"
}

// repeatable has Python and its children order a set of strings alike in every run. They write no
// bytecode, which an edit within the same second could leave in force.
var repeatable = []string{"PYTHONHASHSEED=0", "PYTHONDONTWRITEBYTECODE=1"}

// oneThread holds the usual BLAS libraries to one thread, since every worker has a process.
var oneThread = []string{
	"OMP_NUM_THREADS=1", "OPENBLAS_NUM_THREADS=1", "MKL_NUM_THREADS=1", "BLIS_NUM_THREADS=1", "VECLIB_MAXIMUM_THREADS=1", "NUMBA_NUM_THREADS=1",
}

// keepFreed has glibc keep freed blocks of up to 32 MiB. Otherwise the memory for each A comes
// from the system page by page, which takes eight times as long as reading A.
var keepFreed = []string{"MALLOC_MMAP_THRESHOLD_=33554432", "MALLOC_TRIM_THRESHOLD_=67108864"}

func extension(file string) string { return strings.ToLower(filepath.Ext(file)) }

// locate returns the absolute path of the interpreter.
func (l language) locate() (string, error) {
	name := cmp.Or(os.Getenv(l.variable), l.interpreter)
	path, err := exec.LookPath(name)
	if err != nil {
		return "", fmt.Errorf("cannot find %s; install it, or name the interpreter in %s", name, l.variable)
	}
	return filepath.Abs(path)
}

// command returns the command that starts the program, and puts what that needs in dir.
func (p *program) command(dir string) (*exec.Cmd, error) {
	file, err := p.unedited(dir)
	if err != nil {
		return nil, noRoom(err)
	}
	args := []string{file}
	if l, ok := languages[extension(file)]; ok {
		interpreter, err := l.locate()
		if err != nil {
			return nil, err
		}
		bridge := filepath.Join(dir, "grouprecover_bridge"+extension(file))
		if err := os.WriteFile(bridge, l.bridge, 0o600); err != nil {
			return nil, noRoom(err)
		}
		request := strings.Join(append([]string{string(p.role)}, p.Given...), ",")
		args = slices.Concat([]string{interpreter}, l.flags, []string{bridge, request, file, p.path})
	} else if p.role != asSolver {
		return nil, errors.New("it is neither a .py file nor a .m file")
	} else if _, err := exec.LookPath(file); err != nil {
		return nil, fmt.Errorf("it is neither a .py file, a .m file nor an executable: %w", errors.Unwrap(err))
	}
	cmd := exec.Command(args[0], append(args[1:], filepath.Join(dir, problemFile), filepath.Join(dir, answerFile))...)
	cmd.Dir = p.folder
	// Numba's cache misses an edit to a function in another file, so each process starts an empty one.
	emptyCache := []string{"NUMBA_CACHE_DIR=" + filepath.Join(dir, "numba")}
	cmd.Env = slices.Concat(keepFreed, repeatable, cmd.Environ(), oneThread, emptyCache) // the last value of a variable counts
	return cmd, nil
}
