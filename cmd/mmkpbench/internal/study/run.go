package study

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"runtime"
	"strings"
	"sync"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"github.com/mmkp/mmkp/cmd/mmkpbench/internal/buildinfo"
	"github.com/mmkp/mmkp/cmd/mmkpbench/internal/peer"
	"github.com/mmkp/mmkp/kernel"
)

// Journal is a result file that a run appends to, one write for each line, so that a kill
// loses only the solves under way.
type Journal struct {
	Tally

	settings Settings
	process  *peer.Solver // nil for our own solver within this process
	pending  []Key
	taken    atomic.Int64 // of the pending, by the workers
	mutex    sync.Mutex   // guards the file and the tally
	file     *os.File
}

// Tally counts a journal's results, the earlier runs' too.
type Tally struct {
	Total, Done, Proved int
	Seconds             float64
}

func (t *Tally) count(record Record) {
	t.Done++
	t.Seconds += record.Seconds
	if record.Proved() {
		t.Proved++
	}
}

// Open begins a result file, or resumes one that has the same settings and shard.
func Open(path string, settings Settings, shard Shard) (j *Journal, err error) {
	j = &Journal{settings: settings}
	switch {
	case strings.HasSuffix(path, ".gz"):
		err = fmt.Errorf("%s: a study cannot append to a compressed file", path)
	case settings.Solver == OursProcess:
		j.process, err = peer.Self(settings.options())
	case settings.Solver != Ours:
		j.process, err = peer.Find(settings.Solver)
	}
	if err != nil {
		return nil, err
	}
	j.file, err = os.OpenFile(path, os.O_RDWR|os.O_CREATE, 0o666)
	if err != nil {
		return nil, err
	}
	if err := j.resume(path, shard); err != nil {
		return nil, errors.Join(err, j.Close())
	}
	return j, nil
}

// Close ends the run.
func (j *Journal) Close() error { return j.file.Close() }

// resume counts what the file has, and leaves it ready for the next record.
func (j *Journal) resume(path string, shard Shard) error {
	if !lock(j.file) {
		return fmt.Errorf("%s: another run is writing it", path)
	}
	text, err := io.ReadAll(j.file)
	if err != nil {
		return err
	}
	old, whole, err := parse(text, path)
	if err != nil {
		return err
	}
	j.pending, err = old.pending(j.settings, shard)
	if err != nil {
		return fmt.Errorf("%s: %w; write to another file, or remove it", path, err)
	}
	j.Total = len(j.pending) + len(old.Records)
	for _, record := range old.Records {
		j.count(record)
	}

	_, err = j.file.Seek(int64(whole), io.SeekStart)
	err = errors.Join(err, j.file.Truncate(int64(whole)))
	if err == nil && whole > 0 && text[whole-1] != '\n' {
		_, err = j.file.WriteString("\n")
	}
	header := Header{formatName, version, j.settings, shard.String(), buildinfo.Current()}
	last := len(old.Headers) - 1
	if err == nil && (last < 0 || len(j.pending) > 0 && old.Headers[last].Build != header.Build) {
		err = json.NewEncoder(j.file).Encode(header)
	}
	return err
}

// Run solves the pending instances, each on one core so that times and node counts can be
// compared. Of the options it uses Workers, MemoryLimit (for all of them together) and
// OnPhase. It calls progress after each result.
func (j *Journal) Run(ctx context.Context, options kernel.Options, progress func(Tally)) error {
	workers := cmp.Or(options.Workers, runtime.GOMAXPROCS(0))
	each := j.settings.options()
	each.MemoryLimit = max(1, cmp.Or(options.MemoryLimit, kernel.DefaultMemoryLimit())/int64(workers))
	each.OnPhase = options.OnPhase
	group, ctx := errgroup.WithContext(ctx)
	for range workers {
		group.Go(func() error { return j.work(ctx, each, progress) })
	}
	return group.Wait()
}

func (j *Journal) work(ctx context.Context, options kernel.Options, progress func(Tally)) error {
	var solver kernel.Solver
	generate := j.settings.Generator()
	for at := j.taken.Add(1) - 1; at < int64(len(j.pending)) && ctx.Err() == nil; at = j.taken.Add(1) - 1 {
		record := Record{Key: j.pending[at]}
		p, err := generate(record.Key)
		if err == nil {
			record, err = j.solve(ctx, &solver, record.Key, p, options)
		}
		if ctx.Err() != nil && !record.Proved() { // cut short, so it is still pending
			break
		} else if err != nil {
			return fmt.Errorf("%s: %w", record.Key, err)
		}
		if err := j.append(record, progress); err != nil {
			return err
		}
	}
	return nil
}

func (j *Journal) solve(
	ctx context.Context, solver *kernel.Solver, key Key, p kernel.Problem, options kernel.Options,
) (Record, error) {
	r, err := solver.Solve(ctx, p, options)
	if err != nil || j.process == nil {
		return Record{key, r.Status, r.Objective, r.Bound, r.Stats.Nodes, r.Stats.Elapsed.Seconds()}, err
	}
	// Our own answer is the reference that the process's is held against.
	theirs, err := j.process.Solve(ctx, p, options.TimeLimit)
	err = cmp.Or(err, peer.Disagreement(p, theirs, peer.Result{Solver: Ours, Status: r.Status, Objective: r.Objective}))
	return Record{Key: key, Status: theirs.Status, Objective: theirs.Objective, Seconds: theirs.Seconds}, err
}

func (j *Journal) append(record Record, progress func(Tally)) error {
	j.mutex.Lock()
	defer j.mutex.Unlock()
	err := json.NewEncoder(j.file).Encode(record)
	if err == nil {
		j.count(record)
		progress(j.Tally)
	}
	return err
}
