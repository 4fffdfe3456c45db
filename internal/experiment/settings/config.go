package settings

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"
	"github.com/pelletier/go-toml/v2"
	"github.com/pelletier/go-toml/v2/unstable"

	"grouprecover/configs"
	"grouprecover/internal/input/textenc"
	"grouprecover/internal/usage"
)

// OptionConfig names the config of a run.
const OptionConfig usage.Option = "config"

// maxConfigBytes stops a data file that was passed as a config by mistake.
const maxConfigBytes = 1 << 20

// entry is the text of one setting, and where the user wrote it.
type entry struct {
	text   string
	origin string // "--k", or "my.toml:3: k"
	dir    string // of the config, where the files that it names are looked for first
}

// layer holds the entries of a config, or of the flags, by key.
type layer map[usage.Option]entry

// loadConfig reads an embedded config, or else a file. Names win, so that a run folder
// called inter does not hide the config.
func loadConfig(nameOrPath string) (layer, error) {
	if text, ok := configs.Text(nameOrPath); ok {
		return parseConfig(nameOrPath, []byte(text))
	}
	file, err := os.Open(nameOrPath)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("%s: %q is neither a file nor one of %s", OptionConfig, nameOrPath, strings.Join(configs.Names(), ", "))
	} else if err != nil {
		return nil, fmt.Errorf("%s: %w", OptionConfig, err)
	}
	defer func() { _ = file.Close() }()
	data, err := io.ReadAll(io.LimitReader(file, maxConfigBytes+1))
	if err != nil {
		return nil, fmt.Errorf("%s: %w", OptionConfig, err)
	}
	if len(data) > maxConfigBytes {
		return nil, fmt.Errorf("%s: %s is larger than 1 MiB, so it is no config", OptionConfig, nameOrPath)
	}
	if data, err = textenc.Decode(data); err != nil {
		return nil, fmt.Errorf("%s: %w", nameOrPath, err)
	}
	return parseConfig(nameOrPath, data)
}

func parseConfig(path string, data []byte) (layer, error) {
	var values map[string]any
	if err := toml.Unmarshal(data, &values); err != nil {
		return nil, syntaxError(path, data, err)
	}
	if len(values) == 0 { // as a failed `grouprecover config NAME > FILE` leaves
		return nil, fmt.Errorf("%s sets nothing; 'grouprecover config %s' prints a config to start from", path, DefaultConfig)
	}
	entries := layer{}
	// Only the parser knows the line of each key.
	var parser unstable.Parser
	for parser.Reset(data); parser.NextExpression(); {
		expression := parser.Expression()
		parts := expression.Key()
		parts.Next()
		written := string(parts.Node().Data)
		place := fmt.Sprintf("%s:%d", path, parser.Shape(parts.Node().Raw).Start.Line)
		key := usage.Option(strings.ReplaceAll(written, "_", "-")) // as columns and run.json spell it
		if expression.Kind != unstable.KeyValue {
			return nil, fmt.Errorf("%s: a config has no sections; remove the heading [%s]", place, written)
		}
		if nearest := nearestKey(key); nearest != key {
			return nil, fmt.Errorf("%s: unknown key %q; the nearest valid key is %q", place, written, nearest.Key())
		}
		if _, repeated := entries[key]; repeated {
			return nil, fmt.Errorf("%s: %s is set twice; keep one", place, key.Key())
		}
		text, ok := flagText(values[written])
		if !ok {
			return nil, fmt.Errorf("%s: %s: give a number, a quoted string, true, false or a list of them", place, written)
		}
		entries[key] = entry{text, place + ": " + written, filepath.Dir(path)}
	}
	if _, named := entries[OptionName]; !named {
		// A file whose name makes no title still makes a run.
		stem := strings.TrimSuffix(filepath.Base(path), filepath.Ext(path))
		if _, err := parseName(strings.TrimSpace(stem)); err != nil {
			stem = "unnamed"
		}
		entries[OptionName] = entry{text: stem, origin: path}
	}
	return entries, nil
}

func syntaxError(path string, data []byte, err error) error {
	decodeErr, ok := errors.AsType[*toml.DecodeError](err)
	if !ok {
		return fmt.Errorf("%s: %w", path, err)
	}
	number, _ := decodeErr.Position()
	lines := strings.Split(string(data), "\n")
	line := strings.TrimSpace(lines[min(number, len(lines))-1])
	return fmt.Errorf("%s:%d: %w, in %.60q\nA config is TOML, with lines such as k = \"1-32\" and sigma = [0.001, 0.01]",
		path, number, err, line)
}

// flagText spells a TOML value as it would be typed after a flag.
func flagText(value any) (string, bool) {
	switch value := value.(type) {
	case string, int64, float64, bool:
		return fmt.Sprint(value), true
	case []any:
		texts := make([]string, len(value))
		for i, item := range value {
			text, ok := flagText(item)
			if !ok {
				return "", false
			}
			texts[i] = text
		}
		return strings.Join(texts, ","), true
	default:
		return "", false
	}
}

func nearestKey(option usage.Option) usage.Option {
	key := fmt.Sprintf("%.40s", strings.ToLower(option.Key()))
	return slices.MinFunc(fields, func(a, b Field) int {
		return levenshtein.ComputeDistance(key, a.Option.Key()) - levenshtein.ComputeDistance(key, b.Option.Key())
	}).Option
}
