// Package external makes a method of the user's own solver or prox: a Python function, a function
// in Octave's language, or any program that speaks the protocol in docs/solvers.md. It
// also runs the user's function that draws problems.
package external

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"time"

	"grouprecover/internal/method/solver"
	"grouprecover/internal/prox"
	"grouprecover/internal/usage"
)

// OptionTimeout sets Options.Timeout.
const OptionTimeout usage.Option = "solver-timeout"

// interpreterBytes is about the memory of an idle interpreter.
const interpreterBytes = 64 << 20

// Options say how the user's code is run.
type Options struct {
	Timeout time.Duration // for one solve; 0 is no limit
	Timed   bool          // the seconds are reported, so they must not include compiling
	Given   []string      // the parameters to which the solves give values
	Log     io.Writer     // gets what the code prints and why it fails, in whole lines; may be nil
	Warn    func(string)  // gets each warning once, at loading or in a solve; may be nil
}

// role is what a file is loaded as. The bridges know these words.
type role string

const asSolver, asProx, asPenalty, asProblem role = "solver", "prox", "penalty", "problem"

// program is a user's file, as it was when it was opened.
type program struct {
	Options
	role       role
	name, path string
	folder     string // in which it runs; "" for this process's
	unseen     string // the folder of a task's original, if this machine lacks it
	content    []byte
	compiles   bool // on its first call, by its own word
	iterates   bool // it is a solver that can show them
	watch      *watch

	mu        sync.Mutex // for the log, warned and compiling
	warned    map[string]bool
	compiling time.Duration // the longest that a first call has taken beyond the second; 0 if unknown
}

// Open loads a solver once, to see that it can be loaded and what it declares. The method's
// revision is the file's SHA-256. Each of its solvers keeps a process, and must be closed.
func Open(ctx context.Context, name, file string, options Options) (solver.Method, error) {
	p := &program{Options: options, role: asSolver, name: name}
	child, err := p.open(ctx, file)
	if err != nil {
		return solver.Method{}, err
	}
	child.finish()
	m := p.method()
	m.Needs, m.Params, m.FinalOnly = solver.Columns, child.params(""), true
	m.Bytes = func(s solver.Shape) float64 { // A is in the file, as it is read and as the solver gets it
		return interpreterBytes + 3*8*(float64(s.Rows)*float64(s.Cols)+s.Values())
	}
	m.New = func() solver.Solver { return &ownSolver{session{program: p}} }
	for _, word := range child.declared {
		switch {
		case word == "k":
			m.Told |= solver.K
		case word == "sigma":
			m.Told |= solver.Sigma
		case word == "callback":
			m.FinalOnly = false
		case word != "compiles" && !declaresParam(word):
			return solver.Method{}, p.unloadable(file, fmt.Errorf("it asks to be told %q; a solver can be told only k and sigma", word))
		}
	}
	p.iterates = !m.FinalOnly
	return m, nil
}

// method returns what the methods of a solver and of a prox have in common.
func (p *program) method() solver.Method {
	hash := sha256.Sum256(p.content)
	return solver.Method{
		Name: p.name, Label: prox.Label{Text: p.name}, Revision: hex.EncodeToString(hash[:]),
		Sources: p.watch, Algorithm: "user's " + p.name,
	}
}

// open reads the file, and starts its first process.
func (p *program) open(ctx context.Context, file string) (child *process, err error) {
	if p.path, err = filepath.Abs(file); err != nil {
		return nil, err
	}
	if p.content, err = os.ReadFile(file); err != nil {
		return nil, p.unloadable(file, err)
	}
	p.findOriginal()
	p.watch, p.warned = newWatch(p.path), map[string]bool{}
	child, err = p.start(ctx)
	switch {
	case ctx.Err() != nil && err != nil:
		return nil, ctx.Err()
	case isAborted(err):
		return nil, fmt.Errorf("cannot start %s: %w", file, err)
	case err != nil:
		return nil, p.unloadable(file, err)
	}
	p.compiles = child.declares("compiles")
	return child, nil
}

func (p *program) unloadable(file string, err error) error {
	if p.role == asProblem {
		return usage.Errorf("cannot load the problem from %s: %w", file, err)
	}
	return usage.Errorf("cannot load the %s %s from %s: %w", p.role, p.name, file, err)
}

// warn passes on a warning, unless another of the program's processes has given it.
func (p *program) warn(text string) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.Warn != nil && !p.warned[text] {
		p.warned[text] = true
		p.Warn(p.name + ": " + text)
	}
}

// log writes each line of text under the method's name. Workers share the writer.
func (p *program) log(text string) {
	if p.Log == nil {
		return
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	for line := range strings.Lines(text) {
		_, _ = fmt.Fprintf(p.Log, "%s: %s\n", p.name, strings.TrimRight(line, "\r\n")) // a full log must not fail a solve
	}
}
