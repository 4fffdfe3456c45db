package main

import (
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

const (
	sectionKey  = "section"
	namesInLine = 7
)

var leadingPlaceholder = regexp.MustCompile(`   \S+: `)

// section adds the flags that define declares to cmd, under a heading of their own in
// its help. Sections and flags are listed in the order in which they are declared. A usage
// that opens with "`X`: " has X only as its placeholder.
func section(cmd *cobra.Command, heading string, define func(*pflag.FlagSet)) {
	flags := pflag.NewFlagSet(heading, pflag.ContinueOnError)
	flags.SortFlags = false
	define(flags)
	flags.VisitAll(func(f *pflag.Flag) { _ = flags.SetAnnotation(f.Name, sectionKey, []string{heading}) })
	cmd.Flags().SortFlags = false
	cmd.Flags().AddFlagSet(flags)
}

// seeAlso shortens sections of cmd's help to the names of their flags, which another
// command's help explains.
func seeAlso(cmd *cobra.Command, other string, headings ...string) {
	if cmd.Annotations == nil {
		cmd.Annotations = map[string]string{}
	}
	for _, heading := range headings {
		cmd.Annotations[heading] = other
	}
}

// complete offers fixed values for a flag in shell completion.
func complete(cmd *cobra.Command, flag string, values ...string) {
	if err := cmd.RegisterFlagCompletionFunc(flag, cobra.FixedCompletions(values, cobra.ShellCompDirectiveNoFileComp)); err != nil {
		panic(err) // the flag does not exist
	}
}

func printUsage(cmd *cobra.Command) error {
	var out strings.Builder
	if cmd.HasSubCommands() {
		fmt.Fprintf(&out, "Usage: %s COMMAND [flags]\n", cmd.CommandPath())
		listCommands(&out, cmd)
	} else {
		fmt.Fprintf(&out, "Usage: %s\n", cmd.UseLine())
	}
	if cmd.HasExample() {
		fmt.Fprintf(&out, "\nExamples:\n%s\n", cmd.Example)
	}
	listFlags(&out, cmd)
	_, err := io.WriteString(cmd.OutOrStderr(), out.String())
	return err
}

func listCommands(out io.Writer, cmd *cobra.Command) {
	groups := cmd.Groups()
	if len(groups) == 0 {
		groups = []*cobra.Group{{Title: "Commands"}}
	}
	for _, group := range groups {
		_, _ = fmt.Fprintf(out, "\n%s:\n", group.Title)
		for _, sub := range cmd.Commands() {
			if sub.GroupID == group.ID && sub.IsAvailableCommand() {
				_, _ = fmt.Fprintf(out, "  %-11s %s\n", sub.Name(), sub.Short)
			}
		}
	}
}

func listFlags(out io.Writer, cmd *cobra.Command) {
	const general = "General"
	var headings []string
	sections := map[string]*pflag.FlagSet{}
	cmd.Flags().VisitAll(func(f *pflag.Flag) {
		if f.Hidden || f.Name == "help" {
			return
		}
		heading := general
		if named := f.Annotations[sectionKey]; named != nil {
			heading = named[0]
		}
		if !slices.Contains(headings, heading) {
			headings = append(headings, heading)
			sections[heading] = pflag.NewFlagSet(heading, pflag.ContinueOnError)
			sections[heading].SortFlags = false
		}
		sections[heading].AddFlag(f)
	})
	for _, heading := range headings {
		if other, ok := cmd.Annotations[heading]; ok {
			var names []string
			sections[heading].VisitAll(func(f *pflag.Flag) { names = append(names, "--"+f.Name) })
			_, _ = fmt.Fprintf(out, "\n%s, as in 'grouprecover %s --help':\n", heading, other)
			for line := range slices.Chunk(names, namesInLine) {
				_, _ = fmt.Fprintf(out, "  %s\n", strings.Join(line, " "))
			}
			continue
		}
		_, _ = fmt.Fprintf(out, "\n%s:\n", heading)
		for line := range strings.Lines(sections[heading].FlagUsages()) {
			line = strings.TrimPrefix(line, "    ") // no room is needed for short flags
			_, _ = io.WriteString(out, leadingPlaceholder.ReplaceAllString(line, "   "))
		}
	}
}
