// Command grouprecover runs group-sparse recovery experiments with the exact proximal
// operator of the ℓ1,q penalty, and fits the same penalties to the user's own data.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"syscall"

	"grouprecover/internal/usage"
)

const (
	exitFailed      = 1
	exitUsage       = 2
	exitInterrupted = 130
)

func main() { os.Exit(run()) }

func run() int {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	context.AfterFunc(ctx, stop) // a second signal ends the process at once

	a := newApp(os.Stdin, os.Stdout, os.Stderr)
	cmd, err := newRoot(a).ExecuteContextC(ctx)
	status := exitFailed
	switch {
	case err == nil:
		return 0
	case ctx.Err() != nil:
		status = exitInterrupted
		if errors.Is(err, context.Canceled) {
			err = errors.New("interrupted")
		}
	case usage.Is(err):
		status = exitUsage
	case !a.started: // cobra refused the command line
		status, err = exitUsage, fmt.Errorf("%w; see '%s --help'", err, cmd.CommandPath())
	}
	a.say("grouprecover: %v", err)
	return status
}
