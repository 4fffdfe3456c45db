package npy

import (
	"archive/zip"
	"fmt"
	"strings"

	"grouprecover/internal/input/format/array"
)

// Archive is a .npz file: a zip of .npy files.
type Archive struct {
	names   []string
	members map[string]*zip.File
	size    int64
}

// OpenArchive lists the arrays in a zip file of size bytes.
func OpenArchive(z *zip.Reader, size int64) *Archive {
	a := &Archive{members: map[string]*zip.File{}, size: size}
	for _, member := range z.File {
		if name, ok := strings.CutSuffix(member.Name, ".npy"); ok {
			if a.members[name] == nil {
				a.names = append(a.names, name)
			}
			a.members[name] = member
		}
	}
	return a
}

// Names returns the names of the arrays, in the file's order.
func (a *Archive) Names() []string { return a.names }

// Open reads the header of one array.
func (a *Archive) Open(name string) (*Array, error) {
	member := a.members[name]
	if member == nil {
		return nil, fmt.Errorf("it has no array %q", name)
	}
	// The zip directory's sizes may be wrong too, so the file's own size bounds them.
	most := int64(min(member.CompressedSize64, uint64(a.size)))
	if member.Method != zip.Store {
		most = array.MaxInflated(most)
	}
	r, err := member.Open() // it holds no resource, so it needs no Close
	if err != nil {
		return nil, array.Damaged("%w", err)
	}
	return Open(r, int64(min(member.UncompressedSize64, uint64(most))))
}
