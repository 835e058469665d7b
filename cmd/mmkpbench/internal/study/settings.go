// Package study runs sweeps over the generator's groups, and keeps their results in files
// that can be resumed and merged.
package study

import (
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/mmkp/mmkp/cmd/mmkpbench/internal/console"
	"github.com/mmkp/mmkp/cmd/mmkpbench/internal/peer"
	"github.com/mmkp/mmkp/gen"
	"github.com/mmkp/mmkp/kernel"
)

// Design is a set of instances.
type Design struct {
	Groups   []string `json:"groups"`
	Classes  int      `json:"classes"`
	Items    int      `json:"items"`
	Dims     []int    `json:"dims"`
	Decimals int      `json:"decimals"`
	Levels   int      `json:"levels"` // how many there are
	Level    []int    `json:"level"`  // those to run
	// Series is how many a random group has; series s, from 1, has the seed Seed + s − 1.
	Series int    `json:"series"`
	Seed   uint64 `json:"seed"`
}

// Our own solver's names: within this process, or timed as a process like its peers.
const (
	Ours        = "mmkp"
	OursProcess = "mmkp-process"
)

// Settings are all that decides a study's results, apart from the machine.
type Settings struct {
	Design
	Solver    string        `json:"solver"`
	Method    kernel.Method `json:"method"`
	Symmetry  kernel.Switch `json:"symmetry"`
	Presolve  kernel.Switch `json:"presolve"`
	Vector    kernel.Vector `json:"vector"`
	TimeLimit time.Duration `json:"time_limit_ns"`
	NodeLimit int64         `json:"node_limit"`
}

// Normalize checks a design, and spells it in the one way that files record.
func (d *Design) Normalize() error {
	var groups []string
	for _, name := range d.Groups {
		named := gen.Groups()
		if !strings.EqualFold(name, "all") {
			group, err := gen.Parse(name)
			if err != nil {
				return err
			}
			named = []gen.Group{group}
		}
		for _, group := range named {
			if !slices.Contains(groups, group.Name()) {
				groups = append(groups, group.Name())
			}
		}
	}
	d.Groups = groups
	if d.Levels < 1 || d.Levels > 1<<20 || d.Series < 1 || d.Series > 1<<20 || len(d.Groups) == 0 || len(d.Dims) == 0 {
		return errors.New("there must be a group and a number of dimensions, and from 1 to 1,048,576 levels and series")
	}
	if len(d.Level) == 0 {
		for h := range d.Levels {
			d.Level = append(d.Level, h+1)
		}
	}
	for _, h := range d.Level {
		if h < 1 || h > d.Levels {
			return fmt.Errorf("level %d is not from 1 to %d", h, d.Levels)
		}
	}
	for _, dims := range d.Dims {
		if err := d.size(dims).Validate(); err != nil {
			return err
		}
	}
	return nil
}

func (d *Design) size(dims int) gen.Size {
	return gen.Size{Classes: d.Classes, Items: d.Items, Dims: dims, Decimals: d.Decimals}
}

// options returns the settings as those of one solve.
func (s Settings) options() kernel.Options {
	return kernel.Options{
		Workers: 1, Method: s.Method, Symmetry: s.Symmetry, Presolve: s.Presolve, Vector: s.Vector,
		TimeLimit: s.TimeLimit, NodeLimit: s.NodeLimit,
	}
}

// Flags returns the flags of the study command that give these settings.
func (s Settings) Flags() []string {
	flags := fmt.Sprintf("--classes=%d --items=%d --dims=%s --decimals=%d --levels=%d --level=%s --series=%d "+
		"--seed=%d --solver=%s --time-limit=%s --groups=%s", s.Classes, s.Items, console.Ranges(s.Dims), s.Decimals,
		s.Levels, console.Ranges(s.Level), s.Series, s.Seed, s.Solver, s.TimeLimit, strings.Join(s.Groups, ","))
	return append(strings.Fields(flags), peer.SearchFlags(s.options())...)
}

// Differences names the settings in which two studies differ, with both values.
func (s Settings) Differences(other Settings) (differences []string) {
	fields := func(s Settings) (all map[string]json.RawMessage) {
		text, _ := json.Marshal(s) // plain values always encode
		_ = json.Unmarshal(text, &all)
		return all
	}
	own, others := fields(s), fields(other)
	for _, name := range slices.Sorted(maps.Keys(own)) {
		if string(own[name]) != string(others[name]) {
			differences = append(differences, fmt.Sprintf("%s is %.60s, not %.60s", name, own[name], others[name]))
		}
	}
	return differences
}

// Key names an instance of a design.
type Key struct {
	Group  string `json:"group"`
	Dims   int    `json:"dims"`
	Series int    `json:"series"`
	Level  int    `json:"level"`
}

func (k Key) String() string {
	return fmt.Sprintf("%s, %d dimensions, series %d, level %d", k.Group, k.Dims, k.Series, k.Level)
}

func (k Key) withoutLevel() Key { return Key{Group: k.Group, Dims: k.Dims, Series: k.Series} }

// Shard is part Index, from 1, of Count. The zero value is the whole.
type Shard struct{ Index, Count int }

// ParseShard reads "I/N".
func ParseShard(text string) (Shard, error) {
	before, after, _ := strings.Cut(text, "/")
	index, indexErr := strconv.Atoi(before)
	count, countErr := strconv.Atoi(after)
	if indexErr != nil || countErr != nil || index < 1 || index > count {
		return Shard{}, errors.New("it must be I/N, with I from 1 to N")
	}
	return Shard{index, count}, nil
}

func (s Shard) String() string {
	if s.Count == 0 {
		return ""
	}
	return fmt.Sprintf("%d/%d", s.Index, s.Count)
}

// Keys returns the instances of a shard of a normalized design, in order.
//
// Instances are dealt to the shards in turn, so their sizes differ by at most one. Each
// series starts the deal at a scrambled level, so no shard keeps getting the hard ones.
// Stored shards depend on this deal: it must not change.
func (d *Design) Keys(shard Shard) (keys []Key) {
	ordinal := 0
	for _, name := range d.Groups {
		for _, dims := range d.Dims {
			for series := range d.seriesOf(name, dims) {
				turn := int(uint64(ordinal+1) * 0x9e3779b97f4a7c15 >> 40)
				for at, level := range d.Level {
					place := ordinal*len(d.Level) + (at+turn)%len(d.Level)
					if shard.Count == 0 || place%shard.Count == shard.Index-1 {
						keys = append(keys, Key{name, dims, series + 1, level})
					}
				}
				ordinal++
			}
		}
	}
	return keys
}

// seriesOf returns 1 for a group that has no random draw.
func (d *Design) seriesOf(name string, dims int) int {
	group, _ := gen.Parse(name)
	if sample, err := group.Series(gen.Size{Classes: 1, Items: 1, Dims: dims}, 0); err == nil && !sample.Random() {
		return 1
	}
	return d.Series
}

// Generator returns a function that makes the instance of a key. It is quickest for those of one series in a row.
func (d *Design) Generator() func(Key) (kernel.Problem, error) {
	var last Key
	var series *gen.Series
	return func(key Key) (p kernel.Problem, err error) {
		if key.withoutLevel() != last {
			group, _ := gen.Parse(key.Group) // Normalize has checked it
			series, err = group.Series(d.size(key.Dims), d.Seed+uint64(key.Series-1))
			if err != nil {
				return p, err
			}
			last = key.withoutLevel()
		}
		return series.Level(key.Level, d.Levels)
	}
}
