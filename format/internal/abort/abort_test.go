package abort

import (
	"errors"
	"io"
	"testing"

	"github.com/mmkp/mmkp/format/internal/source"
)

func TestAFaultBecomesAnError(t *testing.T) {
	fail := func() { At(3, "reading: %w", io.EOF) }
	if err := Catch(source.File{Name: "in"}, fail); !errors.Is(err, io.EOF) || err.Error() != "in:3: reading: EOF" {
		t.Error(err)
	}
	if err := Reason(fail); err == nil || err.Error() != "reading: EOF" {
		t.Error(err)
	}
	if err := Reason(func() {}); err != nil {
		t.Error(err)
	}
}

func TestOtherPanicsPassThrough(t *testing.T) {
	defer func() {
		if cause := recover(); cause != "bug" {
			t.Error(cause)
		}
	}()
	t.Error(Try(func() { panic("bug") }))
}
