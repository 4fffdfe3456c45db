package external

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"time"

	"grouprecover/internal/method/solver"
	"grouprecover/internal/prox/refute"
)

const (
	// loadLimit is how long a program may take to be ready, unless a solve may take longer.
	loadLimit = time.Minute
	// exitLimit is how long it may take to end by itself when its input ends.
	exitLimit = time.Second
	// A scheduler signals the solver and this program together. signalLag is how long ours may
	// take to come, so that an interrupted solve is not stored as a failed one.
	signalLag = 200 * time.Millisecond
	// signalExit plus the number of a signal is the exit code of a process that the signal ended.
	signalExit = 128
)

// aborted is a fault of this program or of the machine, and not of the user's code.
type aborted struct{ error }

func (a aborted) Unwrap() error { return a.error }

func isAborted(err error) bool { return errors.As(err, new(aborted)) }

// killed is the end of a process by a signal that may have come from outside.
type killed struct{ error }

// process is a running program, with a folder of its own for the two files.
type process struct {
	dir      string
	isOctave bool     // which catches signals, and then exits with 1
	declared []string // the words after "ready"
	input    io.WriteCloser
	output   *output
	kill     func()        // ends it and all that it started
	exited   chan struct{} // closed when it has ended, and code is set
	code     int

	problem *os.File
	encoded []byte // on its way to the problem's file
	written int64  // the size of that file
}

// start runs the program and waits until it is ready.
func (p *program) start(ctx context.Context) (*process, error) {
	temporary, _ := filepath.Abs(os.TempDir()) // the solver may change its folder
	dir, err := os.MkdirTemp(temporary, "grouprecover-solver-")
	if err != nil {
		return nil, noRoom(err)
	}
	child := &process{dir: dir, isOctave: extension(p.path) == ".m", exited: make(chan struct{})}
	if err = p.launch(child); err != nil {
		_ = os.RemoveAll(dir)
		return nil, err
	}
	limit := max(loadLimit, p.Timeout)
	_, declared, err := child.await(ctx, limit, limit, "ready")
	if err != nil {
		err = cmp.Or(child.checkRoom(0), err)
		child.finish()
		return nil, err
	}
	child.declared = strings.Fields(declared)
	return child, nil
}

func (p *program) launch(child *process) error {
	cmd, err := p.command(child.dir)
	if err != nil {
		return err
	}
	printed, printer, err := os.Pipe() // exec's own pipe would make Wait wait for the solver's children
	if err != nil {
		return aborted{err}
	}
	defer func() { _ = printer.Close() }()
	cmd.Stdout, cmd.Stderr = printer, printer
	child.output = follow(printed, p.log, map[string]func(string){
		"reads":   p.watch.reads,
		"writes":  p.watch.writes,
		"warning": p.warn,
	})
	if child.input, err = cmd.StdinPipe(); err != nil {
		return aborted{err}
	}
	if child.kill, err = startTethered(cmd, child.dir); err != nil {
		return aborted{err}
	}
	go func() {
		_ = cmd.Wait()
		child.code = cmd.ProcessState.ExitCode()
		close(child.exited)
	}()
	return nil
}

func (c *process) declares(word string) bool { return slices.Contains(c.declared, word) }

// params returns the parameters that the process has declared after a prefix: each as KEY=, or
// as KEY=text if its values must arrive as typed.
func (c *process) params(prefix string) (params []solver.Param) {
	for _, word := range c.declared {
		word, hasPrefix := strings.CutPrefix(word, prefix)
		key, kind, isParam := strings.Cut(word, "=")
		switch {
		case !hasPrefix || !isParam || strings.HasPrefix(key, ofPenalty):
		case kind == "text":
			params = append(params, solver.Param{Name: key, Parse: solver.AsTyped})
		default:
			params = append(params, solver.Param{Name: key, Parse: solver.AnyValue})
		}
	}
	return params
}

func declaresParam(word string) bool {
	return strings.HasSuffix(word, "=") || strings.HasSuffix(word, "=text")
}

// assignments returns the words of a request that give parameters their values.
func assignments(params solver.Params) (words []string) {
	for name, value := range params.All {
		words = append(words, name+"="+value)
	}
	return words
}

// send gives the process a line.
func (c *process) send(words ...string) {
	c.output.forget()
	_, _ = io.WriteString(c.input, strings.Join(words, " ")+"\n") // await reports a process that has ended
}

// await waits for a reply that starts with one of some words, and returns that word and the rest.
// It waits for the time that is left of a limit, unless the limit is 0. After any error that the
// program does not itself report, the process has ended.
func (c *process) await(ctx context.Context, left, limit time.Duration, words ...string) (word, rest string, err error) {
	var late <-chan time.Time
	if limit > 0 {
		late = time.After(left)
	}
	var reply string
	select {
	case reply = <-c.output.replies:
	case <-ctx.Done():
		c.stop()
		return "", "", aborted{ctx.Err()}
	case <-late:
		return "", "", c.abandon("it was not %s after %v; %s sets the limit", words[0], limit, OptionTimeout)
	case <-c.exited:
		c.stop()
		select {
		case reply = <-c.output.replies: // its last words
		case <-ctx.Done():
			return "", "", aborted{ctx.Err()}
		case <-time.After(signalLag):
			return "", "", c.explainExit(words[0])
		}
	}
	switch word, rest, _ = strings.Cut(reply, " "); {
	case slices.Contains(words, word):
		return word, rest, nil
	case word == "aborted":
		return "", "", aborted{errors.New(cmp.Or(rest, "it gave no reason"))}
	case word == "failed":
		return "", "", c.explainFailure(rest)
	}
	return "", "", c.abandon("it replied %q, and not %q or \"failed\"", reply, words[0])
}

// explainFailure reads the reason that the program wrote. A formula also says on which group it failed.
func (c *process) explainFailure(group string) error {
	reason, _ := os.ReadFile(filepath.Join(c.dir, answerFile))
	err := errors.New(cmp.Or(ending(string(reason)), "it failed, and gave no reason"))
	if index, errIndex := strconv.Atoi(group); errIndex == nil {
		return &refute.CallError{Index: index, Err: err}
	}
	return err
}

func (c *process) explainExit(awaited string) error {
	signal := syscall.Signal(c.code - signalExit)
	if c.code < 0 {
		signal = syscall.SIGKILL // the only one that ends the guard
	}
	status := fmt.Sprint("exit status ", c.code)
	if signal > 0 && signal < 32 {
		status = fmt.Sprint("signal: ", signal)
	}
	err := c.abandon("it ended before it was %s (%s)", awaited, status)
	if c.isOctave && c.code == 1 || slices.Contains([]syscall.Signal{syscall.SIGHUP, syscall.SIGINT, syscall.SIGKILL, syscall.SIGTERM}, signal) {
		return killed{err}
	}
	return err
}

// abandon ends the process, and returns an error that quotes the end of what it printed.
func (c *process) abandon(format string, args ...any) error {
	c.stop()
	return errors.New(strings.TrimSpace(fmt.Sprintf(format, args...) + "\n" + c.output.recent()))
}

func (c *process) ended() bool {
	select {
	case <-c.exited:
		return true
	default:
		return false
	}
}

// stop ends the process at once, and reads the last of its output. It may be called again.
func (c *process) stop() {
	c.kill()
	<-c.exited
	c.output.drain()
}

// finish lets the process end by itself if it does so soon, and leaves nothing of it behind.
func (c *process) finish() {
	_ = c.input.Close()
	select {
	case <-c.exited:
	case <-time.After(exitLimit):
	}
	c.stop()
	_ = c.release()
	_ = os.RemoveAll(c.dir)
}
