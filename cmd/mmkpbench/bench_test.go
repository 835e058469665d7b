package main

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/mmkp/mmkp/cmd/mmkpbench/internal/study"
	"github.com/mmkp/mmkp/kernel"
)

const smallStudy = "study --groups G-U-U,G-L-S,G-CU-DU --series 2 --level 20-30,48"

// answers returns a study's results without their times, and fails if any is missing or repeated.
func answers(t *testing.T, file string) (lines []string) {
	t.Helper()
	r, err := study.Load(file, nil)
	if err != nil {
		t.Fatal(err)
	}
	if missing, repeats, err := r.Tidy(); len(missing) > 0 || repeats > 0 || err != nil {
		t.Fatalf("%s: %d missing, %d repeats, %v", file, len(missing), repeats, err)
	}
	for _, record := range r.Records {
		lines = append(lines, fmt.Sprint(record.Key, record.Status, record.Objective, record.Nodes))
	}
	return lines
}

func TestAStudyResumesFromAnyCut(t *testing.T) {
	t.Chdir(t.TempDir())
	contains(t, succeed(t, smallStudy), "60 of 60 instances run, 60 proved")
	want, whole := answers(t, "study.jsonl"), load(t, "study.jsonl")
	header := strings.Index(whole, "\n")
	for _, cut := range []int{
		0, 5, header / 2, header, header + 1, header + 30, len(whole) / 2, len(whole) - 2, len(whole) - 1, len(whole),
	} {
		save(t, "cut.jsonl", whole[:cut])
		succeed(t, smallStudy, "-o", "cut.jsonl")
		if !slices.Equal(answers(t, "cut.jsonl"), want) {
			t.Errorf("cut at %d, the results differ", cut)
		}
	}
	refuse(t, exitFailure, "other settings: seed is 1, not 2", smallStudy, "--seed", "2")
	save(t, "notes.txt", "mine")
	refuse(t, exitFailure, "not a study's result file", smallStudy, "-o", "notes.txt")
	if load(t, "study.jsonl") != whole || load(t, "notes.txt") != "mine" {
		t.Error("a refused file was changed")
	}

	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if r := invoke(ctx, "", strings.Fields(smallStudy+" -o stopped.jsonl")...); r.status != exitInterrupted ||
		!strings.Contains(r.stdout, " 0 of 60") {
		t.Errorf("%+v", r)
	}
}

func TestShardsMergeIntoTheWholeStudy(t *testing.T) {
	t.Chdir(t.TempDir())
	succeed(t, smallStudy)
	for shard := range 4 {
		contains(t, succeed(t, smallStudy, "--shard", fmt.Sprintf("%d/4", shard+1)), "15 of 15")
	}
	r := invoke(t.Context(), "",
		strings.Fields("merge study-1-of-4.jsonl study-2-of-4.jsonl study-2-of-4.jsonl -o all.jsonl")...)
	contains(t, r.stderr, "30 results, 15 repeats dropped, 30 missing",
		"missing: G-L-S, 5 dimensions, series 1, levels 2")
	succeed(t, "merge study-3-of-4.jsonl study-4-of-4.jsonl -o all.jsonl")
	if !slices.Equal(answers(t, "all.jsonl"), answers(t, "study.jsonl")) {
		t.Error("the merged results differ")
	}
	succeed(t, smallStudy+" --method bblp -o other.jsonl")
	refuse(t, exitFailure, `method is "bblp", not "auto"`, "merge study.jsonl other.jsonl")
}

func TestReportDrawsEveryFigureAndMarksStoppedRuns(t *testing.T) {
	t.Chdir(t.TempDir())
	const sample = "study --series 1 --level 20,60 --method paper --node-limit 300 --symmetry"
	succeed(t, sample, "off", "-o", "off.jsonl")
	succeed(t, sample, "on", "-o", "on.jsonl")
	succeed(t, "study --sweep --series 1 --level 60 --dims 1-3")
	contains(t, succeed(t, "report off.jsonl on.jsonl sweep.jsonl --dir out"), "mmkp paper, symmetry off avg",
		"G-C(L)-D(S)  >", " (2)")
	contains(t, succeed(t, "report off.jsonl --format csv"), `G-L-S,"mmkp paper, symmetry off",5,2,2,`)
	contains(t, succeed(t, "report off.jsonl --format markdown"), "| G-L-S | >")
	contains(t, load(t, "out/figure-2.svg"), "includes runs stopped at a limit")
	pictures, _ := filepath.Glob("out/*.png")
	if page := load(t, "out/index.html"); len(pictures) != 10 || strings.Count(page, `src="data:`) != 10 ||
		strings.Contains(page, "http") {
		t.Errorf("the pictures are %v, or the page is not self-contained", pictures)
	}
}

func TestSymmetryShowsBothSides(t *testing.T) {
	t.Chdir(t.TempDir())
	contains(t, succeed(t, "symmetry --level 10,48 --node-limit 5000 -o effect.csv"), "optimal 46.75", "1,001",
		"off: nodes", "G-L-S total")
	contains(t, load(t, "effect.csv"), `level 10",G-L-S,10,optimal,46.75,1001,`)
	contains(t, succeed(t, "symmetry --json --method auto", layers),
		`"orbits":[],"off":{"status":"optimal","objective":0.0119`)
}

func TestCompareRunsTheInstalledSolvers(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, name := range []string{"cbc", "glpsol"} {
		if _, err := exec.LookPath(name); err != nil {
			t.Skip(err)
		}
	}
	succeed(t, "gen G-U-U --level 5,33,50 -o three.txt")
	for line := range strings.Lines(succeed(t, "compare --solvers cbc,glpsol --json --optional=c2 three.txt")) {
		if !strings.Contains(line, `"optimal"`) && !strings.Contains(line, `"infeasible"`) {
			t.Error(line)
		}
	}
	contains(t, succeed(t, "compare --solvers cbc,glpsol", layers), "0.0119", "process start")
	proofs := strings.Join(strings.Fields(succeed(t, "compare --solvers cbc", layers)), " ")
	contains(t, proofs, "proved - 1 1")
	contains(t, succeed(t, "study --solver glpsol --groups G-U-U --series 1 --level 20,50"), "2 proved")
}

// Scripts stand in for the solvers here, with the solution files that those write.
func TestCompareChecksWhatSolversSay(t *testing.T) {
	sleep, err := exec.LookPath("sleep")
	if _, shellErr := os.Stat("/bin/sh"); err != nil || shellErr != nil {
		t.Skip("this needs a POSIX shell")
	}
	t.Setenv("PATH", t.TempDir())
	standIn := func(name, script string) { save(t, filepath.Join(os.Getenv("PATH"), name), "#!/bin/sh\n"+script+"\n") }
	writes := func(name, solution string) { standIn(name, "printf '"+solution+"' > solution.txt") }
	contains(t, invoke(t.Context(), "", "compare", layers).stderr,
		"cbc is not on PATH; to install it: apt install coinor-cbc")

	writes("highs",
		`Model status\nOptimal\n\n# Primal solution values\nFeasible\nObjective 0.0119\n`+
			`# Columns 14\nx1 0\nx2 1\nx5 1\nx10 0.9999999\n`+
			`x13 1\n# Rows 6\nmax1 93376\n\n# Dual solution values\nNone\n`)
	writes("scip",
		`solution status: time limit reached\nobjective value:  0.0438\nx3  1 \t(obj:0.034)\n`+
			`x5  1 \t(obj:0.0009)\nx10  1 \t(obj:0.0058)\nx13  1 \t(obj:0.0031)\n`)
	contains(t, succeed(t, "compare --solvers highs,scip --json", layers),
		`"highs","status":"optimal","objective":0.0119`, `"scip","status":"feasible","objective":0.0438`)
	writes("highs", `Model status\nTime limit reached\n\n# Primal solution values\nNone\n`)
	contains(t, succeed(t, "compare --solvers highs --json", layers), `"highs","status":"unknown"`)

	for solution, message := range map[string]string{
		`solution status: infeasible\nno solution available\n`: "DISAGREEMENT on layers",
		`solution status: optimal solution found\nobjective value: 0\n` +
			`x3 1\nx5 1\nx10 1\nx13 1`: "mmkp says optimal 0.0119, but scip says optimal 0.0438",

		`solution status: optimal solution found\nobjective value: 0\nx1 1\nx4 1\nx8 1\nx12 1`: "breaks a limit",
		``: "wrote no solution",
	} {
		writes("scip", solution)
		refuse(t, exitFailure, message, "compare --solvers scip", layers)
	}
	standIn("scip", "exec "+sleep+" 600")
	contains(t, succeed(t, "compare --solvers scip --time-limit 100ms", layers), "(overran)")
}

func TestPartsMergeOnlyWhenAllAreThere(t *testing.T) {
	t.Chdir(t.TempDir())
	succeed(t, "gen Khan-C --classes 16 --items 10 --dims 6 -o in.txt")
	want := results(t, succeed(t, "solve in.txt --json"))[0].Objective
	contains(t, succeed(t, "split in.txt --parts 3 --node-limit 50"), "feasible", "wrote 3 parts in in.txt.parts")
	refuse(t, exitFailure, "another number of parts", "split in.txt --parts 4")
	t.Chdir("in.txt.parts")
	contains(t, succeed(t, "solve part-1.json -o result-1.json"), "part 1 of 3 is done")
	contains(t, succeed(t, "solve part-3.json -o result-3.json --node-limit 1"), "part 3 of 3 is not done")
	r := invoke(t.Context(), "", "merge", ".", "--json")
	contains(t, r.stderr, "of 3 parts: 2-3")
	if results(t, r.stdout)[0].Status != kernel.Feasible {
		t.Error(r.stdout)
	}
	save(t, "result-2.json", succeed(t, "solve part-2.json --json"))
	succeed(t, "solve part-3.json -o result-3.json")
	contains(t, succeed(t, "merge . -o best.json"), "in: optimal "+want.String())
	contains(t, succeed(t, "verify ../in.txt best.json"), "valid")
	if again := results(t, succeed(t, "solve part-1.json -o result-1.json --json"))[0]; again.Objective.Cmp(
		*want) != 0 {
		t.Errorf("part 1 has %s, though a result beside it has %s", again.Objective, want)
	}
	refuse(t, exitFailure, "part 1 of 3 of a split problem", "convert part-1.json --to lp")
}

// The script is run by a shell, in a folder whose name would run commands if it were not quoted.
func TestTheSlurmScriptQuotesItsPaths(t *testing.T) {
	if _, err := exec.LookPath("sh"); err != nil {
		t.Skip(err)
	}
	t.Chdir(t.TempDir())
	t.Run("without sbatch", func(t *testing.T) {
		t.Setenv("PATH", t.TempDir())
		refuse(t, exitFailure, "sbatch is not on PATH", smallStudy+" --slurm")
	})
	const name = "it's $(touch x) `touch x`\ntouch x; %a"
	printed := succeed(t, smallStudy+" --slurm --shards 2 --dry-run --sbatch=--time=5 -o", name)
	contains(t, printed, "--time=5 --parsable --array=1-2", "%%a.shards/log-%a.txt", "--dependency=afterany:")
	if os.Mkdir(name+".shards", 0o700) != nil {
		t.Fatal("a dry run made its folder")
	}
	task, merge, _ := strings.Cut(printed, "\n\n")
	for at, script := range []string{task, task, merge} {
		cmd := exec.Command("sh", "-c", script)
		cmd.Env = append(os.Environ(), fmt.Sprint("SLURM_ARRAY_TASK_ID=", at+1), "SLURM_CPUS_PER_TASK=2",
			"SLURM_MEM_PER_CPU=500")
		if out, err := cmd.CombinedOutput(); err != nil {
			t.Fatalf("%v: %s", err, out)
		}
	}
	if files, _ := os.ReadDir("."); len(answers(t, name)) != 60 || len(files) != 2 {
		t.Errorf("the files are %v", files)
	}
	if again := succeed(t, smallStudy+" --dry-run --shards 2 -o", name); strings.Contains(again, "--array") {
		t.Errorf("finished shards would run again:\n%s", again)
	}
}
