package study

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/mmkp/mmkp/cmd/mmkpbench/internal/buildinfo"
	"github.com/mmkp/mmkp/format"
	"github.com/mmkp/mmkp/kernel"
)

const (
	formatName = "mmkp-study"
	version    = 1
)

// Header is the line that begins a result file. Each run that resumes the file on another
// build or machine adds one, with the same settings.
type Header struct {
	Format   string          `json:"format"`
	Version  int             `json:"version"`
	Settings Settings        `json:"settings"`
	Shard    string          `json:"shard,omitempty"`
	Build    buildinfo.Build `json:"build"`
}

// Record is the line of one instance. Nodes is 0 for a solver run as a process.
type Record struct {
	Key
	Status    kernel.Status  `json:"status"`
	Objective *kernel.Number `json:"objective"`
	Bound     *kernel.Number `json:"bound"`
	Nodes     int64          `json:"nodes"`
	Seconds   float64        `json:"seconds"`
}

// Proved reports whether the solve ended before a limit.
func (r Record) Proved() bool { return r.Status == kernel.Optimal || r.Status == kernel.Infeasible }

// Results is what a file holds, or several of one study.
type Results struct {
	Headers []Header
	Records []Record
}

// Settings returns the study's settings.
func (r *Results) Settings() *Settings { return &r.Headers[0].Settings }

// Why a file has no results.
var (
	ErrNotAStudy = errors.New("it is not a study's result file")
	errEmpty     = errors.New("it has no results yet")
)

// Load reads a result file, which may have been compressed or saved in UTF-16. Warn may be nil.
func Load(path string, warn func(string)) (*Results, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	text, err := format.ReadText(file, path)
	if err != nil {
		return nil, err
	}
	results, whole, err := parse(text, path)
	switch {
	case err != nil:
	case len(results.Headers) == 0:
		err = fmt.Errorf("%s: %w", path, errEmpty)
	case whole < len(text) && warn != nil:
		warn(path + ": its last line was cut short, and is left out")
	}
	return results, err
}

// parse also returns the length of the whole lines. Every line is written with its end, so
// a kill can only tear the last.
func parse(text []byte, path string) (r *Results, whole int, err error) {
	r = new(Results)
	for line := range bytes.Lines(text) {
		if err := r.add(line); err != nil {
			opening := []byte(`{"format":"` + formatName)
			begun := len(r.Headers) > 0 || bytes.HasPrefix(line, opening) || bytes.HasPrefix(opening, line)
			if begun && !json.Valid(line) && !bytes.HasSuffix(line, []byte("\n")) { // it is torn
				break
			}
			return nil, 0, fmt.Errorf("%s:%d: %w", path, 1+bytes.Count(text[:whole], []byte("\n")), err)
		}
		whole += len(line)
	}
	return r, whole, nil
}

func (r *Results) add(line []byte) error {
	if len(bytes.TrimSpace(line)) == 0 {
		return nil
	}
	if len(r.Headers) > 0 && !bytes.Contains(line, []byte(`"settings"`)) {
		var record Record
		if err := json.Unmarshal(line, &record); err != nil || record.Group == "" {
			return errors.New("the line is damaged: expected the result of an instance")
		}
		r.Records = append(r.Records, record)
		return nil
	}
	var h Header
	switch err := json.Unmarshal(line, &h); {
	case h.Format != formatName:
		return ErrNotAStudy
	case h.Version != version:
		return fmt.Errorf("this is version %d of the format, and this release reads version %d", h.Version, version)
	case err != nil:
		return err
	}
	if err := h.Settings.Normalize(); err != nil {
		return err
	}
	r.Headers = append(r.Headers, h)
	return r.admits(h.Settings)
}

// admits refuses to join results with those of another study.
func (r *Results) admits(s Settings) error {
	if differences := s.Differences(*r.Settings()); differences != nil {
		return fmt.Errorf("its settings are not those of the results before it: %s", strings.Join(differences, "; "))
	}
	return nil
}

// pending returns the instances of a shard that have no result. It fails if the results are of another study or shard.
func (r *Results) pending(s Settings, shard Shard) ([]Key, error) {
	if len(r.Headers) > 0 {
		differences := r.Settings().Differences(s)
		if was := r.Headers[0].Shard; was != shard.String() {
			differences = append(differences, fmt.Sprintf("shard is %q, not %q", was, shard))
		}
		if differences != nil {
			return nil, fmt.Errorf("it holds a study with other settings: %s", strings.Join(differences, "; "))
		}
	}
	done := make(map[Key]bool, len(r.Records))
	for _, record := range r.Records {
		done[record.Key] = true
	}
	return slices.DeleteFunc(s.Keys(shard), func(key Key) bool { return done[key] }), nil
}

// Write writes the results as a file.
func (r *Results) Write(w io.Writer) error {
	out := bufio.NewWriter(w)
	encoder := json.NewEncoder(out)
	for _, h := range r.Headers {
		_ = encoder.Encode(h) // Flush reports any fault
	}
	for _, record := range r.Records {
		_ = encoder.Encode(record)
	}
	return out.Flush()
}
