package model

import (
	"bufio"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

// WriteFile gives a file the content that write produces, or leaves it as it
// was: a failure half-way, a full disk or a read-only folder loses nothing. It
// follows symbolic links and keeps the file's mode. A device or a pipe, such as
// /dev/stdout, is simply written to.
func WriteFile(path string, write func(io.Writer) error) error {
	target, err := followLinks(path)
	if err != nil {
		return cannotWrite(path, err)
	}
	info, err := os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return replace(path, target, nil, write)
	case err != nil:
		return cannotWrite(path, err)
	case info.IsDir():
		return cannotWrite(path, errors.New("it is a folder; name a file inside it"))
	}
	// Opening it first respects a read-only file, which a rename would not.
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_APPEND, 0)
	if err != nil {
		return cannotWrite(path, err)
	}
	defer file.Close()
	if !info.Mode().IsRegular() || isDescriptor(target) {
		return fill(path, file, write)
	}
	if err := file.Close(); err != nil {
		return cannotWrite(path, err)
	}
	return replace(path, target, info, write)
}

func cannotWrite(path string, err error) error {
	if errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("cannot write %s: its folder does not exist", printable(path))
	}
	return fmt.Errorf("cannot write %s: %w", printable(path), withoutPath(err))
}

// isDescriptor reports whether a path stands for a file that is already open,
// as /dev/stdout does. Replacing that file would cut off whoever opened it.
func isDescriptor(path string) bool {
	return strings.HasPrefix(path, "/dev/fd/") || strings.HasPrefix(path, "/proc/") && strings.Contains(path, "/fd/")
}

// followLinks finds where a path leads, even if nothing is there yet.
func followLinks(path string) (string, error) {
	for range 40 {
		folder, name := filepath.Split(path)
		folder, err := filepath.EvalSymlinks(folder + ".")
		if err != nil {
			return "", err
		}
		path = filepath.Join(folder, name)
		link, err := os.Readlink(path)
		if err != nil || isDescriptor(path) {
			return path, nil
		}
		if path = link; !filepath.IsAbs(link) {
			path = folder + string(filepath.Separator) + link
		}
	}
	return "", errors.New("its symbolic links form a loop")
}

func fill(path string, file *os.File, write func(io.Writer) error) error {
	buffer := bufio.NewWriterSize(file, 64<<10)
	err := write(buffer)
	// The buffer remembers a failure of the file, whatever write made of it.
	if failure := buffer.Flush(); failure != nil {
		return cannotWrite(path, failure)
	}
	return err
}

// replace writes beside the target and renames. old describes the file there now, if any.
func replace(path, target string, old fs.FileInfo, write func(io.Writer) error) error {
	mode := fs.FileMode(0o666)
	if old != nil {
		mode = old.Mode().Perm()
	}
	draft := filepath.Join(filepath.Dir(target), ".qscope-"+rand.Text()[:10]+".tmp")
	file, err := os.OpenFile(draft, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	if err != nil {
		return cannotWrite(path, err)
	}
	defer os.Remove(draft)
	defer file.Close()
	if old != nil {
		_ = file.Chmod(mode) // undoes the umask; some file systems have no modes
	}
	if err := fill(path, file, write); err != nil {
		return err
	}
	if err = file.Sync(); err == nil {
		err = file.Close()
	}
	if err == nil {
		err = os.Rename(draft, target)
	}
	if err != nil {
		return cannotWrite(path, err)
	}
	return nil
}
