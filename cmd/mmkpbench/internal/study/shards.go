package study

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
)

// ShardFile names the file of a shard, given its number or a pattern for that.
func ShardFile(number string) string { return "shard-" + number + ".jsonl" }

// Unfinished returns the shards, from 1, whose files in a folder are absent or incomplete. It
// fails if one of them, or the file that they are to be merged into, is of another study.
func (s Settings) Unfinished(dir string, count int, merged string) (shards []int, err error) {
	if old, err := Load(merged); err == nil {
		if err := old.Matches(s, Shard{}); err != nil {
			return nil, fmt.Errorf("%s: %w", merged, err)
		}
	} else if !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	for index := 1; index <= count; index++ {
		shard, path := Shard{index, count}, filepath.Join(dir, ShardFile(strconv.Itoa(index)))
		if old, err := Load(path); err == nil {
			if err := old.Matches(s, shard); err != nil {
				return nil, fmt.Errorf("%s: %w", path, err)
			}
			if len(old.Pending(s, shard)) == 0 {
				continue
			}
		}
		shards = append(shards, index)
	}
	return shards, nil
}

// Read is Load for a reader who is to be warned of a torn line.
func Read(path string, warn func(string)) (*Results, error) {
	results, err := Load(path)
	if err == nil && results.Torn {
		warn(path + ": its last line was cut short, and is left out")
	}
	return results, err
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
		results, err := Read(file, warn)
		if errors.Is(err, ErrEmpty) { // a task that was killed as it began
			warn(err.Error())
			continue
		}
		if err != nil {
			return nil, err
		}
		if err := all.Join(results); err != nil {
			return nil, fmt.Errorf("%s: %w", file, err)
		}
	}
	if len(all.Headers) == 0 {
		return nil, errors.New("there are no results to merge")
	}
	return all, nil
}
