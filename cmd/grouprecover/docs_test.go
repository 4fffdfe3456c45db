package main

import (
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"grouprecover/internal/sharedtest"
)

var (
	shellBlock     = regexp.MustCompile("(?s)```sh\n(.*?)```")
	experimentLine = regexp.MustCompile(`grouprecover (reproduce|sweep|converge)\b.*`)
	manyTrials     = regexp.MustCompile(`--trials \d\d+`)
	localLink      = regexp.MustCompile(`\]\(([^):#]+)(#[^)]*)?\)`)
)

// eachPage calls check with the README and each page under docs/.
func eachPage(t *testing.T, check func(t *testing.T, path, text string)) {
	root := sharedtest.Root(t)
	pages, err := filepath.Glob(filepath.Join(root, "docs", "*.md"))
	if err != nil {
		t.Fatal(err)
	}
	for _, path := range append(pages, filepath.Join(root, "README.md")) {
		t.Run(filepath.Base(path), func(t *testing.T) {
			text, err := os.ReadFile(path)
			if err != nil {
				t.Fatal(err)
			}
			check(t, path, string(text))
		})
	}
}

// shrink makes an experiment small, and leaves its other flags as they are.
func shrink(command string) string {
	command = manyTrials.ReplaceAllString(command, "--trials 1")
	if strings.Contains(command, "--config shapes") { // its page prints the best values, which one trial cannot choose
		command += " --trials 2 --k 4"
	}
	words := strings.SplitAfterN(command, " ", 3)
	extra := ""
	if !strings.Contains(command, "--trials") {
		extra += " --trials 1"
	}
	if strings.HasPrefix(words[1], "reproduce") {
		extra += " --quick"
	} else if !strings.Contains(command, "--k ") {
		extra += " --k 4,12"
	}
	return words[0] + strings.TrimSpace(words[1]) + extra + " " + strings.Join(words[2:], "")
}

// The sh blocks of a page run in order in a folder that has only the examples. Those that work on
// the checkout are only checked for what they name, since they would run these tests again.
func TestTheCommandsInTheDocsRun(t *testing.T) {
	if _, err := exec.LookPath("bash"); err != nil || testing.Short() {
		t.Skip("skipped: needs bash, and not -short")
	}
	const preamble = `set -euo pipefail
make() { command make -C "$CHECKOUT" --dry-run "$@" >/dev/null; }
go() { [[ $1 == install && -d $CHECKOUT/$2 ]]; }
`
	eachPage(t, func(t *testing.T, _, text string) {
		t.Parallel()
		script := preamble
		for _, block := range shellBlock.FindAllStringSubmatch(text, -1) {
			if _, err := exec.LookPath("parallel"); err != nil && strings.HasPrefix(block[1], "parallel ") && os.Getenv("CI") == "" {
				t.Log("skipped a block: GNU parallel is not installed")
				continue
			}
			if strings.Contains(block[1], "\npdflatex ") {
				sharedtest.NeedLaTeX(t)
			}
			script += experimentLine.ReplaceAllStringFunc(strings.ReplaceAll(block[1], "go run ./cmd/", ""), shrink)
		}
		cmd := exec.CommandContext(t.Context(), "bash", "-xc", script)
		cmd.Dir, cmd.Env = t.TempDir(), append(os.Environ(), "CHECKOUT="+sharedtest.Root(t))
		if strings.Contains(script, ".py") {
			cmd.Env = append(cmd.Env, "GROUPRECOVER_PYTHON="+sharedtest.Python(t))
		}
		if err := os.CopyFS(filepath.Join(cmd.Dir, "examples"), os.DirFS(filepath.Join(sharedtest.Root(t), "examples"))); err != nil {
			t.Fatal(err)
		}
		var log strings.Builder
		cmd.Stderr = &log
		if err := cmd.Run(); err != nil {
			t.Fatalf("%v\n%s", err, log.String())
		}
	})
}

func TestTheLinksInTheDocsLeadToFiles(t *testing.T) {
	eachPage(t, func(t *testing.T, path, text string) {
		for _, link := range localLink.FindAllStringSubmatch(text, -1) {
			if _, err := os.Stat(filepath.Join(filepath.Dir(path), link[1])); err != nil {
				t.Error(err)
			}
		}
	})
}

func TestEveryCommandHasExamplesThatParse(t *testing.T) {
	root := newRoot(newApp(nil, io.Discard, io.Discard))
	for _, cmd := range append(root.Commands(), root) {
		if cmd.Example == "" {
			t.Errorf("%s has no example", cmd.Name())
		}
		for line := range strings.Lines(strings.ReplaceAll(cmd.Example, "\\\n", "")) {
			_, rest, _ := strings.Cut(line, "grouprecover ")
			found, args, err := newRoot(newApp(nil, io.Discard, io.Discard)).Find(strings.Fields(rest))
			if err == nil {
				err = found.ParseFlags(args)
			}
			if err != nil {
				t.Errorf("%s: %v", strings.TrimSpace(line), err)
			}
		}
	}
}
