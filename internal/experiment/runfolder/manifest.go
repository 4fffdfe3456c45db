package runfolder

import (
	"cmp"
	"encoding/json"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"grouprecover/internal/experiment/settings"
	"grouprecover/internal/input/textenc"
	"grouprecover/internal/output/atomicfile"
	"grouprecover/internal/output/table"
	"grouprecover/internal/usage"
)

// Manifest is the content of run.json. Version, Kernel and Precision each list several names,
// between commas, where the records come from more than one.
type Manifest struct {
	Format     int                            `json:"format_version"` // as it was read
	Version    string                         `json:"program_version"`
	Kernel     string                         `json:"kernel"`
	Precision  string                         `json:"precision,omitempty"`
	Shard      settings.Shard                 `json:"shard,omitzero"`
	Settings   settings.Request               `json:"settings"`           // the hull of Requests
	Requests   settings.Union                 `json:"requests,omitempty"` // the file leaves out a single one
	Provenance map[settings.Method]Provenance `json:"provenance,omitempty"`
}

// manifestJSON adds the fields that held the provenance before there was one. Scripts read them,
// and an older folder has nothing else.
type manifestJSON struct {
	Manifest
	Revisions map[settings.Method]string            `json:"revisions,omitempty"` // for the user's code, the hash of its file
	Loaded    map[settings.Method]map[string]string `json:"loaded,omitempty"`
}

// newManifest returns that of a folder without rows.
func newManifest(request settings.Request, shard settings.Shard) Manifest {
	if shard.IsWhole() {
		shard = settings.Shard{}
	}
	return Manifest{Format: FormatVersion, Shard: shard, Settings: request, Requests: settings.Union{request}, Provenance: map[settings.Method]Provenance{}}
}

func readManifest(dir string) (Manifest, error) {
	var (
		m    manifestJSON
		raw  struct{ Settings map[string]json.RawMessage }
		path = filepath.Join(dir, manifestFile)
	)
	if err := readJSON(dir, manifestFile, &m, &raw); err != nil {
		return Manifest{}, err
	}
	if key := unknownKey(raw.Settings, m.Settings); key != "" && m.Format >= 3 {
		return Manifest{}, usage.Errorf("%s has the setting %q, which this program does not know; use a newer grouprecover", path, key)
	}
	if len(m.Requests) == 0 {
		m.Requests = settings.Union{m.Settings}
	}
	for _, request := range m.Requests {
		if err := cmp.Or(request.Validate(), m.Shard.Validate()); err != nil {
			return Manifest{}, usage.Errorf("%s is damaged: %w", path, err)
		}
	}
	m.setRequests(m.Requests)
	if m.Provenance == nil {
		m.deriveProvenance()
	}
	for _, name := range m.Settings.Methods {
		if p := m.Provenance[name]; !revisionForm.MatchString(p.SHA256 + p.Revision) {
			return Manifest{}, usage.Errorf("%s is damaged: it has no revision for %s", path, name)
		}
	}
	m.listPrecisions()
	return m.Manifest, nil
}

var revisionForm = regexp.MustCompile(`^[0-9a-f]+$`)

// deriveProvenance upgrades the manifest of a release that stored none.
func (m *manifestJSON) deriveProvenance() {
	m.Provenance = map[settings.Method]Provenance{}
	for _, request := range m.Requests { // the last to have a method decided its rows
		for _, name := range request.Methods {
			p := provenanceIn(request, name)
			switch {
			case p.Owner != "":
				p.SHA256, p.Loaded = m.Revisions[name], m.Loaded[name]
				if p.Revision != "" {
					p.Revision = "1"
				}
			case m.Format == 1:
				p.Revision = "1"
			default:
				p.Revision = m.Revisions[name]
			}
			if p.Precision != "" {
				p.Precision = cmp.Or(m.Precision, p.Precision)
			}
			m.Provenance[name] = p
		}
	}
}

func (m Manifest) write(dir string) error {
	out := manifestJSON{m, map[settings.Method]string{}, map[settings.Method]map[string]string{}}
	out.Format, out.Provenance = FormatVersion, map[settings.Method]Provenance{}
	for _, name := range m.Settings.Methods {
		p, isKnown := m.Provenance[name]
		if !isKnown { // it has no rows yet
			p = provenanceIn(m.Settings, name)
		}
		out.Provenance[name], out.Revisions[name] = p, cmp.Or(p.SHA256, p.Revision)
		if p.Loaded != nil {
			out.Loaded[name] = p.Loaded
		}
	}
	if out.listPrecisions(); len(m.Requests) == 1 {
		out.Requests = nil
	}
	return writeJSON(filepath.Join(dir, manifestFile), out)
}

// listPrecisions sets Precision from the provenance of each method.
func (m *Manifest) listPrecisions() {
	m.Precision = ""
	for _, p := range m.Provenance {
		m.Precision = joinNames(m.Precision, p.Precision)
	}
}

// MixesKernels reports whether several kernels, or both precisions, computed the records. Their
// results agree within rounding, but not to the last digit.
func (m Manifest) MixesKernels() bool { return strings.Contains(m.Kernel+m.Precision, nameSeparator) }

const nameSeparator = ", "

// credit adds the program versions and kernels of other to m's.
func (m *Manifest) credit(other Manifest) {
	m.Version, m.Kernel = joinNames(m.Version, other.Version), joinNames(m.Kernel, other.Kernel)
}

func joinNames(a, b string) string {
	names := strings.Split(a+nameSeparator+b, nameSeparator)
	names = slices.DeleteFunc(names, func(name string) bool { return name == "" })
	slices.Sort(names)
	return strings.Join(slices.Compact(names), nameSeparator)
}

// readJSON reads a manifest into each of targets. It looks at the format version before anything
// else, since a newer format may have changed the rest.
func readJSON(dir, name string, targets ...any) error {
	path := filepath.Join(dir, name)
	data, err := os.ReadFile(path)
	switch {
	case errors.Is(err, fs.ErrNotExist) && !exists(dir):
		return usage.Errorf("the folder %s does not exist", dir)
	case errors.Is(err, fs.ErrNotExist):
		return usage.Errorf("%s is not a run folder: it has no %s", dir, name)
	case err != nil:
		return usage.Wrap(err)
	}
	if data, err = textenc.Decode(data); err != nil {
		return usage.Errorf("%s is damaged: %w", path, err)
	}
	var head struct {
		Format int `json:"format_version"`
	}
	switch err := json.Unmarshal(data, &head); {
	case err != nil:
		return usage.Errorf("%s is damaged: %w", path, err)
	case head.Format < 1:
		return usage.Errorf("%s was not written by grouprecover: it has no format_version", path)
	case head.Format > FormatVersion:
		return usage.Errorf("%s has format version %d, newer than this program's %d; use a newer grouprecover",
			path, head.Format, FormatVersion)
	}
	for _, target := range targets {
		if err := json.Unmarshal(data, target); err != nil {
			return usage.Errorf("%s is damaged: %w", path, err)
		}
	}
	return nil
}

func writeJSON(path string, manifest any) error {
	return atomicfile.Write(path, func(w io.Writer) error { return table.WriteJSON(w, manifest) })
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}
