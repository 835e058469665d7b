package main

import (
	"bufio"
	"fmt"
	"io"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/mmkp/mmkp/cmd/mmkpbench/internal/profiling"
	"github.com/mmkp/mmkp/cmd/mmkpbench/internal/spelling"
	"github.com/mmkp/mmkp/format"
	"github.com/mmkp/mmkp/kernel"
)

// A worker uses its memory again, so this mixes sizes and forms, and leaves some problems unnamed.
func TestAStreamGivesWhatItsProblemsGiveAlone(t *testing.T) {
	lines := slices.Collect(strings.Lines(succeed(t, "gen G-U-U --level 1-100 --series 2 --format json")))
	odd := []string{
		`{"dimensions":[{"name":"a","max":3},{}],"classes":[{"take":2,"items":[{"name":"x","value":2,"copies":2,` +
			`"weights":{"a":1}},{"value":9,"weights":[3,1]}]}]}`,
		`{"classes":[{"items":[{"value":7}]}]}`, `{"classes":[{"items":[{"value":"seven"}]}]}`, `{"classes":[`,
	}
	for at := 3; at < len(lines); at += 7 {
		lines[at] = odd[at%len(odd)] + "\n"
	}
	saved := filepath.Join(t.TempDir(), "saved.json")
	args := []string{"solve", "-", "--json", "--error-lines", "--workers=4", "-o", saved}
	got := slices.Collect(strings.Lines(invoke(t.Context(), strings.Join(lines, ""), args...).stdout))
	if len(got) != len(lines) {
		t.Fatalf("%d lines for %d problems", len(got), len(lines))
	}
	varying := regexp.MustCompile(`"(nodes|seconds|index)":[^,]*,|#\d+|:\d+:`)
	solved := 0
	for at, line := range lines {
		alone := invoke(t.Context(), line, args[:4]...).stdout
		if varying.ReplaceAllString(got[at], "") != varying.ReplaceAllString(alone, "") {
			t.Fatalf("problem %d gives %s alone, but %s", at, alone, got[at])
		}
		contains(t, got[at], fmt.Sprintf(`"index":%d,`, at))
		if !strings.Contains(line, `"format"`) {
			contains(t, got[at], fmt.Sprintf(`"name":"stdin#%d"`, at+1))
		}
		if strings.Contains(got[at], `"error"`) {
			contains(t, got[at], fmt.Sprintf("stdin:%d:", at+1))
		} else {
			solved++
		}
	}
	if count := strings.Count(load(t, saved), "\n"); count != solved {
		t.Errorf("%d solutions are saved, of %d", count, solved)
	}
}

func TestACallerThatWaitsGetsEachAnswerAtOnce(t *testing.T) {
	stdin, requests := io.Pipe()
	answers, stdout := io.Pipe()
	status := make(chan int)
	go func() { status <- run(t.Context(), []string{"solve", "-", "--json"}, stdin, stdout, io.Discard) }()
	lines := bufio.NewScanner(answers)
	for value, request := range []string{
		`{"classes":[{"items":[{"value":0}]}]}` + "\n",
		`{"classes":[{"items":[{"value":1}]}]}`,
		"\n{\n" + `"classes":[{"items":[{"value":2}]}]` + "\n}\n",
	} {
		if _, err := io.WriteString(requests, request); err != nil || !lines.Scan() {
			t.Fatal(err, lines.Err())
		}
		contains(t, lines.Text(), fmt.Sprintf(`"objective":%d,`, value))
	}
	requests.Close()
	if got := <-status; got != 0 {
		t.Errorf("exit status %d", got)
	}
}

func TestDifferKeepsTheBestChoicesApart(t *testing.T) {
	const table = "item,value,kg\na,10,1\nb,9,1\nc,8,1\nd,4,1\ne,2,1\nf,1,1\n"
	r := invoke(t.Context(), table, strings.Fields("solve - --json --max kg=3 --best 3 --differ 2")...)
	var objectives []string
	for _, line := range results(t, r.stdout) {
		objectives = append(objectives, line.Objective.String())
	}
	if !slices.Equal(objectives, []string{"27", "16", "14"}) {
		t.Errorf("%v; %s", objectives, r.stderr)
	}
	refuse(t, exitUsage, "--differ goes with --best", "solve --differ 2", layers)
	refuse(t, exitUsage, "--differ must be at least 1", "solve --best 2 --differ 0", layers)
}

func TestEveryOptionThatAMessageMayNameIsAFlag(t *testing.T) {
	flagless := []string{"Table", "Needed", "KeepRows"}
	flags := newApp(nil, nil, nil).newCommand(defineSolve).Flags()
	for _, options := range []struct {
		path string
		t    reflect.Type
	}{
		{"Options.", reflect.TypeFor[kernel.Options]()},
		{"Options.", reflect.TypeFor[format.Options]()},
		{"Options.Table.", reflect.TypeFor[format.Table]()},
	} {
		for field := range options.t.Fields() {
			if kind := field.Type.Kind(); kind == reflect.Func || kind == reflect.Chan || !field.IsExported() {
				continue
			}
			flag := spelling.Flags(options.path + field.Name)
			if flags.Lookup(strings.TrimPrefix(flag, "--")) == nil && !slices.Contains(flagless, field.Name) {
				t.Errorf("%s%s is spelt %s, which is no flag of solve", options.path, field.Name, flag)
			}
		}
	}
}

// BenchmarkStream runs the workload "stream" through the command, from JSON to JSON.
func BenchmarkStream(b *testing.B) {
	workloads := profiling.Workloads()
	var err error
	problems := workloads[slices.IndexFunc(workloads, func(w profiling.Workload) bool {
		return w.Streamed
	})].Problems()
	var text strings.Builder
	writer := format.NewWriter(&text, format.JSON)
	for at := 0; err == nil && at < len(problems); at++ {
		err = writer.Write(problems[at])
	}
	if err != nil {
		b.Fatal(err)
	}
	count := len(problems)
	for _, explain := range []string{"explain=true", "explain=false"} {
		b.Run(explain, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				args := []string{"solve", "-", "--json", "--" + explain}
				if run(b.Context(), args, strings.NewReader(text.String()), io.Discard, b.Output()) != 0 {
					b.FailNow()
				}
			}
			b.ReportMetric(float64(count*b.N)/b.Elapsed().Seconds(), "problems/s")
		})
	}
}

// BenchmarkRoundTrip sends one small problem at a time, and waits for its answer.
func BenchmarkRoundTrip(b *testing.B) {
	problem := invoke(b.Context(), "", strings.Fields("gen G-U-U --level 50 --format json")...).stdout
	stdin, requests := io.Pipe()
	answers, stdout := io.Pipe()
	defer requests.Close()
	go run(b.Context(), []string{"solve", "-", "--json"}, stdin, stdout, io.Discard)
	lines := bufio.NewScanner(answers)
	for b.Loop() {
		if _, err := io.WriteString(requests, problem); err != nil || !lines.Scan() {
			b.Fatal(err, lines.Err())
		}
	}
}

// BenchmarkBest lists, prints and saves many choices. The time for each should hardly grow with their number.
func BenchmarkBest(b *testing.B) {
	problem := invoke(b.Context(), "", strings.Fields("gen G-U-U --level 90 --format json")...).stdout
	for _, count := range []int{10_000, 100_000} {
		b.Run(fmt.Sprint(count), func(b *testing.B) {
			args := []string{"solve", "-", "--json", fmt.Sprint("--best=", count), "-o", b.TempDir() + "/best.csv"}
			for b.Loop() {
				if run(b.Context(), args, strings.NewReader(problem), io.Discard, b.Output()) != 0 {
					b.FailNow()
				}
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(count*b.N), "ns/choice")
		})
	}
}
