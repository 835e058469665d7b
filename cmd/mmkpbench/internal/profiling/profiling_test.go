package profiling

import (
	"os"
	"testing"

	"github.com/mmkp/mmkp/kernel"
)

func TestEveryKindWritesItsFileAndNothingElse(t *testing.T) {
	dir := t.TempDir()
	for at, kind := range Kinds() {
		path, err := Write(kind, dir, "x-", func() {})
		info, statErr := os.Stat(path)
		if files, _ := os.ReadDir(dir); err != nil || statErr != nil || info.Size() == 0 || len(files) != at+1 {
			t.Errorf("%s: %v, %v, files %v", kind, err, statErr, files)
		}
	}
}

func TestAFolderThatCannotBeMadeIsAnError(t *testing.T) {
	if _, err := Write("cpu", os.DevNull+"/below", "", func() {}); err == nil {
		t.Fatal("no error")
	}
}

// BenchmarkWorkload is what tuning is judged by.
func BenchmarkWorkload(b *testing.B) {
	for _, w := range Workloads() {
		if w.Streamed { // the command's BenchmarkStream runs it
			continue
		}
		b.Run(w.Name, func(b *testing.B) {
			problems := w.Problems()
			var err error
			var solver kernel.Solver
			for err == nil && b.Loop() {
				err = w.Run(b.Context(), &solver, problems, kernel.Options{Workers: 1})
			}
			if err != nil {
				b.Fatal(err)
			}
		})
	}
}
