package store

import (
	"bytes"
	"compress/gzip"
	"errors"
	"io"
	"os"
	"path/filepath"
	"testing"
)

func writing(text string, fault error) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := io.WriteString(w, text)
		return errors.Join(err, fault)
	}
}

func TestAFileIsReplacedWholeOrNotAtAll(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, c := range []struct {
		text, want string
		fault      error
	}{{"old", "old", nil}, {"half", "old", io.ErrShortWrite}, {"new", "new", nil}} {
		err := Write("file", writing(c.text, c.fault))
		got, _ := os.ReadFile("file")
		if files, _ := os.ReadDir("."); !errors.Is(err, c.fault) || string(got) != c.want || len(files) != 1 {
			t.Errorf("after writing %q: %v, it holds %q, and the files are %v", c.text, err, got, files)
		}
	}
}

func TestALinkIsFollowedAndAnInputProtected(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := errors.Join(os.WriteFile("file", nil, 0o600), os.Symlink("file", "link")); err != nil {
		t.Skip(err)
	}
	if err := Write("link", writing("text", nil)); err != nil {
		t.Fatal(err)
	}
	if info, err := os.Stat("file"); err != nil || info.Size() != 4 || info.Mode().Perm() != 0o600 {
		t.Errorf("%v, %v", info, err)
	}
	if Try("link", "other", "file") == nil || Try("other", "file") != nil {
		t.Error("only an output that is an input is to be refused")
	}
}

func TestANameInGzCompresses(t *testing.T) {
	path := filepath.Join(t.TempDir(), "file.GZ")
	err := Write(path, writing("text", nil))
	stored, _ := os.ReadFile(path)
	r, zipErr := gzip.NewReader(bytes.NewReader(stored))
	if err != nil || zipErr != nil {
		t.Fatal(err, zipErr)
	}
	if got, err := io.ReadAll(r); err != nil || string(got) != "text" {
		t.Errorf("%q, %v", got, err)
	}
}
