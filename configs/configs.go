// Package configs embeds the TOML files beside it, so that --config finds them by name.
package configs

import (
	"embed"
	"slices"
	"strings"
)

const extension = ".toml"

//go:embed *.toml
var files embed.FS

// Names lists the embedded configs.
func Names() []string {
	entries, _ := files.ReadDir(".") // the root of an embed.FS always reads
	names := make([]string, len(entries))
	for i, entry := range entries {
		names[i] = strings.TrimSuffix(entry.Name(), extension)
	}
	slices.Sort(names)
	return names
}

// Text returns an embedded config, and whether there is one of that name.
func Text(name string) (string, bool) {
	data, err := files.ReadFile(name + extension)
	return string(data), err == nil
}

// Summary returns the comment on the first line of an embedded config.
func Summary(name string) string {
	text, _ := Text(name)
	first, _, _ := strings.Cut(text, "\n")
	return strings.TrimSpace(strings.TrimPrefix(first, "#"))
}
