package main

import (
	"bytes"
	"context"
	"encoding/json"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/mmkp/mmkp/cmd/mmkpbench/internal/console"
	"github.com/mmkp/mmkp/cmd/mmkpbench/internal/spelling"
	"github.com/mmkp/mmkp/format"
	"github.com/mmkp/mmkp/gen"
	"github.com/mmkp/mmkp/kernel"
)

// The test binary stands in for the program wherever that starts itself.
const asProgram = "MMKPBENCH_TEST_AS_PROGRAM"

func TestMain(m *testing.M) {
	if os.Getenv(asProgram) != "" && !slices.Contains(os.Args, "-test.fuzzworker") {
		main()
	}
	os.Setenv(asProgram, "1")
	os.Exit(m.Run())
}

var layers, _ = filepath.Abs("../../examples/bitwidths/layers.csv")

type ran struct {
	status         int
	stdout, stderr string
}

func newApp(stdin io.Reader, stdout, stderr io.Writer) *app {
	return &app{stdin: stdin, stdout: stdout, status: console.NewStatus(stderr, spelling.Flags)}
}

// result is a line of solve --json.
type result struct {
	format.Solution
	Limit            *kernel.Number
	Proved, Complete *bool
	TooLong          bool `json:"too_long"`
	Index            int
	Stop             kernel.Stop
}

func run(ctx context.Context, args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	return newApp(stdin, stdout, stderr).run(ctx, args)
}

func invoke(ctx context.Context, stdin string, args ...string) ran {
	var stdout, stderr bytes.Buffer
	status := run(ctx, args, strings.NewReader(stdin), &stdout, &stderr)
	return ran{status, stdout.String(), stderr.String()}
}

// succeed runs a command line, and then any further arguments, and returns what it printed.
func succeed(t *testing.T, line string, more ...string) string {
	t.Helper()
	r := invoke(t.Context(), "", append(strings.Fields(line), more...)...)
	if r.status != 0 {
		t.Fatalf("%s %q: exit status %d: %s", line, more, r.status, r.stderr)
	}
	return r.stdout
}

func refuse(t *testing.T, status int, message, line string, more ...string) {
	t.Helper()
	if r := invoke(t.Context(), "", append(strings.Fields(line), more...)...); r.status != status ||
		!strings.Contains(r.stderr, message) {
		t.Errorf("%s %q: exit status %d and %q, want %d and %q", line, more, r.status, r.stderr, status, message)
	}
}

func results(t *testing.T, text string) (lines []result) {
	t.Helper()
	for line := range strings.Lines(text) {
		var r result
		if err := json.Unmarshal([]byte(line), &r); err != nil {
			t.Fatalf("%v in %s", err, line)
		}
		lines = append(lines, r)
	}
	return lines
}

func contains(t *testing.T, text string, wanted ...string) {
	t.Helper()
	for _, want := range wanted {
		if !strings.Contains(text, want) {
			t.Errorf("%q is not in:\n%s", want, text)
		}
	}
}

func save(t *testing.T, path, text string) {
	t.Helper()
	if err := os.WriteFile(path, []byte(text), 0o700); err != nil {
		t.Fatal(err)
	}
}

func load(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func TestSolveKeepsItsContract(t *testing.T) {
	contains(t, succeed(t, "solve --json", layers),
		`{"name":"layers","status":"optimal","objective":0.0119,"bound":0.0119,"choice":[1,1,2,1],"nodes":`,
		`"items":["int8","int8","int4","int8"]`, `{"name":"bytes","used":93376,"slack":6624`)
	contains(t, succeed(t, "solve --json --max bytes=10", layers),
		`"status":"infeasible","objective":null,"bound":null,"choice":null`, `\"bytes\" cannot be met`)
	contains(t, succeed(t, "solve --json --optional", layers), `"objective":0,`)
	contains(t, succeed(t, "solve --json --optional=block2 --min bytes=1 --start 0,0,0,0", layers),
		`"choice":[0,1,-1,0]`, "the start was not used")
	contains(t, succeed(t, "solve --stats --workers 2 --time-limit 10 --memory-limit 8GiB --method meet "+
		"--symmetry off", layers), "layers: optimal 0.0119", "block2  int4", "pivots")
}

func TestExitStatuses(t *testing.T) {
	t.Chdir(t.TempDir())
	for line, message := range map[string]string{
		"solve": "at least 1 arg", "slove": "Did you mean", "solve x --method fast": "not one of auto, bblp",
		"solve x --gap -1":            "--gap is -1",
		"solve x --memory-limit lots": "such as 256MiB", "solve x --max bytes": "a dimension's name",
		"gen G-X": "no group", "gen G-U-U --level 101": "from 1 to",
		"gen G-U-U --classes 0": "at least 1", "convert x": "which format", "study --shard 3/2": "I/N",
		"study --solver cbc --method meet": "do not apply",
		"split x":                          "--parts", "profile nothing": "invalid argument",
		"compare x --solvers gurobi": "no solver",
	} {
		refuse(t, exitUsage, message, line)
	}
	refuse(t, exitFailure, "absent: no such file", "solve absent")
	refuse(t, exitFailure, `no dimension "size"`, "solve --max size=1", layers)
	refuse(t, exitFailure, "cannot write", "solve -o no/such/folder.json", layers)
	save(t, "in.csv", load(t, layers))
	refuse(t, exitFailure, "also an input", "solve in.csv -o in.csv")
	save(t, "kept.lp", "kept")
	refuse(t, exitFailure, "only one problem", "convert in.csv in.csv -o kept.lp")
	if files, _ := os.ReadDir("."); load(t, "kept.lp") != "kept" || load(t, "in.csv") != load(t, layers) ||
		len(files) != 2 {
		t.Errorf("a failed command changed or left files: %v", files)
	}
}

func TestAStreamKeepsItsOrderPastABadLine(t *testing.T) {
	lines := strings.SplitAfter(succeed(t, "gen G-U-W --level 1-100 --series 3 --format json"), "\n")
	lines[7] = lines[7][:500] + "\n"
	r := invoke(t.Context(), strings.Join(lines, ""), "solve", "-", "--json")
	got := results(t, r.stdout)
	if r.status != exitFailure || len(got) != 299 || !strings.Contains(r.stderr, "stdin:8:") {
		t.Fatalf("exit status %d, %d results, %s", r.status, len(got), r.stderr)
	}
	for _, line := range got {
		contains(t, lines[line.Index], `"`+line.Name+`"`)
	}
	if !slices.IsSortedFunc(got, func(a, b result) int { return a.Index - b.Index }) {
		t.Error("the results are out of order")
	}
}

func TestNamesStayTextOnATerminal(t *testing.T) {
	r := invoke(t.Context(), "class,item,value\n\"a\x1b[2J\",\"b\u202e\",1\n", "solve", "-")
	contains(t, r.stdout, `a\x1b[2J`, `b\u202e`)
	if strings.ContainsAny(r.stdout, "\x1b\u202e") {
		t.Errorf("%q", r.stdout)
	}
}

func TestSavedSolutionsVerify(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, file := range []string{"plan.json", "plan.csv", "plan.json.gz"} {
		succeed(t, "solve -o", file, layers)
		contains(t, succeed(t, "verify", layers, file), "valid, objective 0.0119")
		contains(t, succeed(t, "solve --node-limit 1 --start", file, layers), " 0.0119")
	}
	contains(t, succeed(t, "solve --node-limit 1 --start", load(t, "plan.json"), layers), " 0.0119")
	refuse(t, exitFailure, `--start: the choice has 1 entr`, `solve --start {"choice":[1]}`, layers)
	refuse(t, exitFailure, `"latency" totals 6, which misses its limit by 0.00000000000000000001`,
		"verify --max latency=5.99999999999999999999", layers, "plan.json")
	save(t, "lie.json", strings.Replace(load(t, "plan.json"), "0.0119", "0.0118", 1))
	refuse(t, exitFailure, "states the objective 0.0118", "verify", layers, "lie.json")
}

func TestConvertedFilesHaveTheSameOptimum(t *testing.T) {
	t.Chdir(t.TempDir())
	succeed(t, "gen G-CL-DW -o in.txt")
	want := results(t, succeed(t, "solve in.txt --json"))[0].Objective
	for _, to := range []string{"orlib", "plain", "hiremath", "ragged", "csv", "json"} {
		succeed(t, "convert in.txt -o out.gz --to", to)
		if got := results(t, succeed(t, "solve out.gz --json"))[0].Objective; got.Cmp(*want) != 0 {
			t.Errorf("%s: %s, want %s", to, got, want)
		}
	}
}

func TestAnInterruptPrintsTheBestChoiceAndWritesTheProfile(t *testing.T) {
	t.Chdir(t.TempDir())
	succeed(t, "gen Khan-C --classes 100 --items 10 --dims 25 -o hard.txt")
	program, _ := os.Executable()
	cmd := exec.Command(program, "solve", "hard.txt", "--json", "--log", "--profile", "cpu")
	var stdout bytes.Buffer
	cmd.Stdout = &stdout
	log, _ := cmd.StderrPipe()
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	// after the first choice
	if _, err := log.Read(make([]byte, 1)); err != nil || cmd.Process.Signal(os.Interrupt) != nil {
		_ = cmd.Process.Kill()
		t.Skip("a process cannot be interrupted here")
	}
	_ = cmd.Wait()
	if r := results(t, stdout.String()); cmd.ProcessState.ExitCode() != exitInterrupted ||
		r[0].Status != kernel.Feasible || r[0].Stop != kernel.StopCancelled || load(t, "cpu.pprof") == "" {
		t.Fatalf("exit status %d: %s", cmd.ProcessState.ExitCode(), &stdout)
	}
}

func TestSolutionsAreSavedThoughNobodyReadsTheOutput(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("a closed pipe is another fault here")
	}
	t.Chdir(t.TempDir())
	program, _ := os.Executable()
	cmd := exec.Command(program, "solve", layers, layers, "-o", "plans.json")
	r, w, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	defer w.Close()
	r.Close()
	cmd.Stdout = w
	if err := cmd.Run(); err != nil || strings.Count(load(t, "plans.json"), `"optimal"`) != 2 {
		t.Error(err)
	}
}

// The files in testdata/v1 were written by the first release. They must never be changed.
func TestWhatEarlierReleasesStoredStillOpens(t *testing.T) {
	stored, _ := filepath.Abs("testdata/v1")
	in := func(name string) string { return filepath.Join(stored, name) }
	t.Chdir(t.TempDir())
	contains(t, succeed(t, "solve", in("problem.json")), "optimal 0.0119")
	contains(t, succeed(t, "verify", in("problem.json"), in("solution.json")), "valid")
	const verifyTimes = "verify --minimize time --max kg=7"
	contains(t, succeed(t, verifyTimes, in("times.xlsx"), in("times-in-days.json")), ": valid, objective 1:00")
	for stated, fault := range map[string]string{`"objective":`: "states the objective", `"bound":`: "stated bound"} {
		save(t, "wrong.json", strings.Replace(load(t, in("times-in-days.json")), stated+"0.0416", stated+"0.0417", 1))
		refuse(t, exitFailure, fault, verifyTimes, in("times.xlsx"), "wrong.json")
	}
	contains(t, succeed(t, "report", in("study.jsonl")), "G-L-S", "6 instances")
	for _, method := range []string{"bblp", "meet"} {
		succeed(t, "solve -o result-1.json", in(method+"-part-1.json"))
		contains(t, succeed(t, "merge result-1.json", in(method+"-result-2.json")), "optimal 2549")
	}
}

func TestGenOffersEveryShape(t *testing.T) {
	for _, shape := range gen.Shapes() {
		contains(t, succeed(t, "gen --help"), shape.Name())
		if text := succeed(t, "gen --classes 12 --series 2", shape.Name()); strings.Count(text,
			`"name":"`+shape.Name()+" seed") != 2 {
			t.Errorf("%s: %.200s", shape.Name(), text)
		}
	}
	refuse(t, exitUsage, "dimensions cannot be chosen", "gen knapsack-sum --dims 2")
	refuse(t, exitUsage, "goes with a shape", "gen G-U-U --range 5")
}
