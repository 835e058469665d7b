package format

import (
	"bufio"
	"cmp"
	"slices"

	"github.com/mmkp/mmkp/format/internal/mip"
	"github.com/mmkp/mmkp/format/internal/names"
	"github.com/mmkp/mmkp/format/internal/source"
	"github.com/mmkp/mmkp/kernel"
)

// mipFormat returns LP or MPS if the start of some text, or else its file's name, says so.
func mipFormat(name, text string) Format {
	switch head := text[:min(len(text), 1<<16)]; {
	case mip.IsLP(head):
		return LP
	case mip.IsMPS(head):
		return MPS
	}
	if f := ForPath(name); f == LP || f == MPS {
		return f
	}
	return Auto
}

// readMIP reads a model, and applies the options' limits to it.
func readMIP(text, name string, f Format, o Options) (kernel.Problem, error) {
	file := source.File{Name: name, Warn: o.Warn}
	if o.AllOptional || len(o.Optional) > 0 || o.counts() {
		return kernel.Problem{}, file.Errorf(0, "a model's own rows say how much is taken, so Options.Optional, "+
			"Options.Take, Options.Per, Options.Total and Options.Copies do not apply")
	}
	if err := o.checkNotTable(); err != nil {
		return kernel.Problem{}, file.Wrap(err)
	}
	text, warning := source.GuessCodePage(text)
	if warning != "" {
		file.Warnf("%s", warning)
	}
	options := mip.Options{
		File: file, MPS: f == MPS, Exact: o.Exact, TimeLimit: o.SearchTime,
		Objective: cmp.Or(o.Table.Maximize, o.Table.Minimize), Maximize: o.Table.Maximize != "",
		Needed: func(row string) bool {
			return slices.ContainsFunc(o.Table.Needed, func(name string) bool { return names.Same(name, row) })
		},
	}
	if len(o.Max)+len(o.Min) > 0 {
		options.SetLimits = func(d []kernel.Dimension) error { return applyLimits(&kernel.Problem{Dimensions: d}, o) }
	}
	return mip.Read(text, options)
}

// writeMIP leaves any fault for Flush to report.
func writeMIP(w *bufio.Writer, p kernel.Problem, f Format, warn func(string)) {
	mip.Write(w, p, f == MPS, warn)
}
