package runfolder

import (
	"io"
	"os"
	"path/filepath"

	"grouprecover/internal/experiment/settings"
	"grouprecover/internal/output/atomicfile"
	"grouprecover/internal/usage"
)

// copyPath is where a folder keeps one of the user's files. The copy has the file's own name,
// on which its format and an Octave function depend.
func copyPath(dir string, file settings.File) string {
	return filepath.Join(dir, inputsDir, file.ShortHash(), filepath.Base(file.Path))
}

// KeepFiles copies the user's files into dir, and returns the same run on those copies.
func KeepFiles(dir string, request settings.Request) (settings.Request, error) {
	for _, file := range request.Files() {
		if err := keep(dir, file, file.Path); err != nil {
			return request, err
		}
	}
	return request.WithPaths(func(file settings.File) string { return copyPath(dir, file) }), nil
}

// keep gives dir a copy of the file, from source.
func keep(dir string, file settings.File, source string) error {
	target := copyPath(dir, file)
	if matches(target, file) {
		return nil
	}
	if err := atomicfile.PrepareDir(filepath.Dir(target)); err != nil {
		return usage.Wrap(err)
	}
	// Shards share one large matrix. The user's own file is never linked, since it may be edited.
	isCopy := filepath.Base(filepath.Dir(source)) == file.ShortHash()
	if !isCopy || os.Link(source, target) != nil {
		if err := copyFile(target, source); err != nil {
			return err
		}
	}
	if !matches(target, file) {
		_ = os.Remove(target) // if it stays, the next run replaces it
		return usage.Errorf("%s has changed since it was read; give the command again", source)
	}
	return nil
}

func matches(path string, file settings.File) bool {
	hash, err := settings.HashFile(path)
	return err == nil && hash == file.SHA256
}

func copyFile(target, source string) error {
	file, err := os.Open(source)
	if err != nil {
		return err
	}
	defer func() { _ = file.Close() }()
	info, err := file.Stat()
	if err != nil {
		return err
	}
	if err := atomicfile.Write(target, func(w io.Writer) error {
		_, err := io.Copy(w, file)
		return err
	}); err != nil {
		return err
	}
	return os.Chmod(target, info.Mode().Perm()) // a program must still run, and private data stay private
}
