package study

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"

	"github.com/mmkp/mmkp/cmd/mmkpbench/internal/console"
)

// ShardFile names the file of a shard, given its number or a pattern for that.
func ShardFile(number string) string { return "shard-" + number + ".jsonl" }

// Unfinished returns the shards, from 1, whose files in a folder are absent or incomplete. It
// fails if one of them, or the file that they are to be merged into, is of another study.
func (s Settings) Unfinished(dir string, count int, merged string) (shards []int, err error) {
	if old, err := Load(merged, nil); err == nil {
		if _, err := old.pending(s, Shard{}); err != nil {
			return nil, fmt.Errorf("%s: %w", merged, err)
		}
	} else if !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	for index := 1; index <= count; index++ {
		path := filepath.Join(dir, ShardFile(strconv.Itoa(index)))
		if old, err := Load(path, nil); err == nil {
			if pending, err := old.pending(s, Shard{index, count}); err != nil {
				return nil, fmt.Errorf("%s: %w", path, err)
			} else if len(pending) == 0 {
				continue
			}
		}
		shards = append(shards, index)
	}
	return shards, nil
}

// Merge joins the files of one study, and what the file that will take the result already has.
func Merge(files []string, output string, warn func(string)) (*Results, error) {
	if info, err := os.Stat(output); err == nil && info.Mode().IsRegular() && !slices.Contains(files, output) {
		files = append(slices.Clip(files), output)
	} else if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	all := new(Results)
	for _, file := range files {
		results, err := Load(file, warn)
		if errors.Is(err, errEmpty) { // a task that was killed as it began
			warn(err.Error())
			continue
		} else if err != nil {
			return nil, err
		}
		for _, h := range results.Headers {
			if !slices.ContainsFunc(all.Headers, func(old Header) bool { return old.Build == h.Build }) {
				h.Shard = ""
				all.Headers = append(all.Headers, h)
			}
		}
		if err := all.admits(*results.Settings()); err != nil {
			return nil, fmt.Errorf("%s: %w", file, err)
		}
		all.Records = append(all.Records, results.Records...)
	}
	if len(all.Headers) == 0 {
		return nil, errors.New("there are no results to merge")
	}
	return all, nil
}

// Tidy puts the records in the design's order and drops repeats, keeping a proof where there
// is one. It returns the instances that have no record, and fails if two proofs differ.
func (r *Results) Tidy() (missing []Key, repeats int, err error) {
	byKey := make(map[Key]Record, len(r.Records))
	for _, record := range r.Records {
		old, seen := byKey[record.Key]
		if old.Proved() && record.Proved() && fmt.Sprint(old.Objective) != fmt.Sprint(record.Objective) {
			return nil, 0, fmt.Errorf("%s is proved twice, with the objectives %v and %v", record.Key, old.Objective,
				record.Objective)
		}
		if !seen || !old.Proved() && record.Proved() {
			byKey[record.Key] = record
		}
	}
	repeats = len(r.Records) - len(byKey)
	r.Records = r.Records[:0]
	for _, key := range r.Settings().Keys(Shard{}) {
		if record, ok := byKey[key]; ok {
			r.Records = append(r.Records, record)
		} else {
			missing = append(missing, key)
		}
	}
	if len(r.Records) < len(byKey) {
		return nil, 0, fmt.Errorf("%d results are of instances that the study does not have", len(byKey)-len(r.Records))
	}
	return missing, repeats, nil
}

// Describe names instances, which are in the design's order, with a line for each series.
func Describe(keys []Key) (lines []string) {
	const maxLines = 40
	for len(keys) > 0 && len(lines) < maxLines {
		series, levels := keys[0].withoutLevel(), []int{}
		for ; len(keys) > 0 && keys[0].withoutLevel() == series; keys = keys[1:] {
			levels = append(levels, keys[0].Level)
		}
		lines = append(lines, fmt.Sprintf("%s, %d dimensions, series %d, levels %s", series.Group, series.Dims,
			series.Series, console.Ranges(levels)))
	}
	if len(keys) > 0 {
		lines = append(lines, fmt.Sprintf("and %d more, from %s", len(keys), keys[0]))
	}
	return lines
}
