package npy

import (
	"archive/zip"
	"fmt"
	"strings"

	"grouprecover/internal/input/format/array"
)

// archive is a .npz file of size bytes: a zip of .npy files.
type archive struct {
	members map[string]*zip.File
	size    int64
}

// OpenArchive lists the arrays in a zip file of size bytes, in the file's order. What
// scipy.sparse.save_npz wrote is one matrix, with no name.
func OpenArchive(z *zip.Reader, size int64) (arrays []array.Stored) {
	a := archive{map[string]*zip.File{}, size}
	for _, member := range z.File {
		if name, ok := strings.CutSuffix(member.Name, ".npy"); ok {
			if a.members[name] == nil {
				arrays = append(arrays, array.Stored{Name: name, Numeric: true, Read: func() (array.Data, error) { return a.open(name).read() }})
			}
			a.members[name] = member
		}
	}
	if a.members["format"] != nil && a.members["shape"] != nil && a.members["data"] != nil {
		return []array.Stored{{Numeric: true, Read: a.readSparse}}
	}
	return arrays
}

// open reads the header of one array.
func (a archive) open(name string) *storedArray {
	failed := &storedArray{Stream: array.Stream{Reader: new(array.Reader)}}
	member := a.members[name]
	if member == nil {
		failed.Err = fmt.Errorf("it has no array %q", name)
		return failed
	}
	// The zip directory's sizes may be wrong too, so the file's own size bounds them.
	most := int64(min(member.CompressedSize64, uint64(a.size)))
	if member.Method != zip.Store {
		most = array.MaxInflated(most)
	}
	r, err := member.Open() // it holds no resource, so it needs no Close
	if err != nil {
		failed.Err = array.Damaged("%w", err)
		return failed
	}
	return open(r, int64(min(member.UncompressedSize64, uint64(most))))
}
