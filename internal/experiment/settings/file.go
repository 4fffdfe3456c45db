package settings

import (
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"

	"grouprecover/internal/input/dataset"
	"grouprecover/internal/usage"
)

// File is a file of the user's on which a run depends. Its hash, not its path, says which it is.
type File struct {
	Name   string `json:"name,omitempty"` // what the run calls a signal or a solver
	Path   string `json:"path"`
	Array  string `json:"array,omitempty"` // the NAME of FILE:NAME
	SHA256 string `json:"sha256"`
	// Signals is how many a file of them holds. Older folders do not say.
	Signals int `json:"signals,omitempty"`
	// K is the most groups that are non-zero in one of those signals, where that stands for --k.
	K int `json:"k,omitempty"`
}

// IsZero reports whether the run has no such file.
func (f File) IsZero() bool { return f == File{} }

// String spells the file as FILE[:NAME].
func (f File) String() string {
	if f.Array == "" {
		return f.Path
	}
	return f.Path + ":" + f.Array
}

// Base is String without the folders.
func (f File) Base() string {
	f.Path = filepath.Base(f.Path)
	return f.String()
}

// ShortHash returns enough of the hash to tell the files of a run apart.
func (f File) ShortHash() string { return fmt.Sprintf("%.12s", f.SHA256) }

// namedFile is a file and the setting that names it.
type namedFile struct {
	option usage.Option
	*File
}

// files lists the run's files, to be changed in place. It clones the slices, so that copies of r
// are unaffected.
func (r *Request) files() []namedFile {
	r.SignalFiles, r.Solvers = slices.Clone(r.SignalFiles), slices.Clone(r.Solvers)
	all := []namedFile{{OptionProblem, &r.Problem}, {OptionMatrix, &r.Matrix}, {OptionGroups, &r.Groups}}
	for i := range r.SignalFiles {
		all = append(all, namedFile{OptionSignal, &r.SignalFiles[i]})
	}
	for i := range r.Solvers {
		all = append(all, namedFile{r.Solvers[i].option(), &r.Solvers[i].File})
	}
	return slices.DeleteFunc(all, func(f namedFile) bool { return f.IsZero() })
}

// Files lists the files on which the run depends.
func (r Request) Files() (files []File) {
	for _, f := range r.files() {
		files = append(files, *f.File)
	}
	return files
}

// WithPaths returns the same run with each file at another path.
func (r Request) WithPaths(path func(File) string) Request {
	for _, f := range r.files() {
		f.Path = path(*f.File)
	}
	return r
}

// locate finds the file that Path names as it was typed, first in dir, and takes its hash.
func (f namedFile) locate(dir string) (err error) {
	places := []string{f.Path}
	if dir != "" && !filepath.IsAbs(f.Path) {
		places = []string{filepath.Join(dir, f.Path), f.Path}
	}
	for _, typed := range places {
		path, array := typed, ""
		if f.option != OptionSolver && f.option != OptionProx && f.option != OptionProblem {
			path, array = dataset.SplitName(typed)
		}
		if f.SHA256, err = HashFile(path); err == nil {
			f.Path, f.Array = path, array
		}
		if !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	if f.option == OptionSignal {
		return fmt.Errorf("%q is neither a file nor one of %s", f.Path, signalForms)
	}
	return fmt.Errorf("the file %s does not exist", f.Path)
}

// JoinLoaded returns the hashes of the files that the user's code has loaded, with later ones laid
// over earlier ones. A hash of "" removes a file. It changes neither map, and returns nil for no files.
func JoinLoaded(earlier, later map[string]string) map[string]string {
	joined := map[string]string{}
	maps.Copy(joined, earlier)
	maps.Copy(joined, later)
	if maps.DeleteFunc(joined, func(_, hash string) bool { return hash == "" }); len(joined) == 0 {
		return nil
	}
	return joined
}

// HashFile returns the SHA-256 of a file, in hexadecimal.
func HashFile(path string) (string, error) {
	if info, err := os.Stat(path); err != nil {
		return "", err
	} else if !info.Mode().IsRegular() {
		return "", fmt.Errorf("%s is not a plain file, so the run cannot keep a copy of it", path)
	}
	file, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer func() { _ = file.Close() }()
	hash := sha256.New()
	if _, err := io.Copy(hash, file); err != nil {
		return "", err
	}
	return hex.EncodeToString(hash.Sum(nil)), nil
}

var hashForm = regexp.MustCompile(`^[0-9a-f]{64}$`)

// valid guards the path of the file's copy, which is made of its hash and its base name.
func (f File) valid() bool {
	return hashForm.MatchString(f.SHA256) && filepath.IsLocal(filepath.Base(f.Path))
}

// fileAt is a setting that names one file.
type fileAt func(*Request) *File

func (at fileAt) text(r *Request) string { return at(r).String() }
func (at fileAt) valid(r *Request) bool  { return at(r).valid() }
func (fileAt) Choices() []string         { return nil }

func (at fileAt) set(r *Request, text string) error {
	if text == "" {
		return errors.New("name a file")
	}
	*at(r) = File{Path: text}
	return nil
}
