package peer

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"os"
	"strconv"
	"strings"

	"github.com/mmkp/mmkp/format"
	"github.com/mmkp/mmkp/kernel"
)

func mipSolvers() map[string]*Solver {
	return map[string]*Solver{
		"cbc": {
			install: "apt install coinor-cbc, or brew install cbc", parse: parseCBC,
			arguments: []string{
				modelFile, "timeMode", "elapsed", "seconds", "$SECONDS", "ratioGap", "0", "allowableGap", "0",
				"solve", "solution", solutionFile,
			},
		},
		"glpsol": {
			install: "apt install glpk-utils, or brew install glpk", parse: parseGLPK,
			arguments: []string{"--lp", modelFile, "--tmlim", "$ROUNDED", "--mipgap", "0", "--write", solutionFile},
		},
		"highs": {
			install: "apt install highs, brew install highs, or see highs.dev", parse: parseHiGHS,
			options: "mip_rel_gap = 0\nmip_abs_gap = 0\nthreads = 1\nwrite_solution_style = 0\n",
			arguments: []string{
				"--model_file", modelFile, "--options_file", optionsFile, "--time_limit", "$SECONDS",
				"--solution_file", solutionFile,
			},
		},
		"scip": {
			install: "apt install scip, brew install scip, or see scipopt.org", parse: parseSCIP,
			options: "limits/gap = 0\nlimits/absgap = 0\n",
			arguments: []string{
				"-s", optionsFile, "-c", "set limits time $SECONDS", "-c", "read " + modelFile, "-c", "optimize",
				"-c", "write solution " + solutionFile, "-c", "quit",
			},
		},
	}
}

// Self is this program, run as a process like the others. It has all of the options but their time limit.
func Self(o kernel.Options) (*Solver, error) {
	program, err := os.Executable()
	return &Solver{
		Name: "mmkp", program: program, format: format.JSON, parse: parseOwn,
		arguments: append([]string{
			"solve", modelFile, "--time-limit=$SECONDS", "--explain=false", "-o", solutionFile,
			fmt.Sprint("--workers=", o.Workers), fmt.Sprint("--memory-limit=", o.MemoryLimit),
		}, SearchFlags(o)...),
	}, err
}

// SearchFlags returns the flags of solve that give the options' way of searching.
func SearchFlags(o kernel.Options) []string {
	return strings.Fields(fmt.Sprintf("--method=%s --symmetry=%s --presolve=%s --vector=%s --node-limit=%d",
		o.Method, o.Symmetry, o.Presolve, o.Vector, o.NodeLimit))
}

func parseOwn(p kernel.Problem, text string) (format.Solution, error) {
	stored, err := format.ReadSolutions(strings.NewReader(text), solutionFile, p, format.Options{})
	if err != nil {
		return format.Solution{}, err
	}
	return stored[0], nil
}

func parseCBC(p kernel.Problem, text string) (format.Solution, error) {
	status, values, _ := strings.Cut(text, "\n")
	return readSolution(p, status, values, !strings.Contains(status, "no integer solution"))
}

// parseGLPK reads "s mip ROWS COLUMNS STATUS OBJECTIVE", then "j COLUMN VALUE". Columns are
// numbered as they first appear, which is in the objective.
func parseGLPK(p kernel.Problem, text string) (format.Solution, error) {
	_, rest, _ := strings.Cut("\n"+text, "\ns mip ")
	fields := strings.SplitN(rest, " ", 4)
	if len(fields) < 4 {
		return format.Solution{}, errors.New(`its solution has no line "s mip"`)
	}
	letter := fields[2]
	status := map[string]string{"o": "optimal", "n": "infeasible", "f": "stopped", "u": "stopped"}[letter]
	return readSolution(p, cmp.Or(status, letter), strings.ReplaceAll(rest, "\nj ", "\nx"), letter != "u")
}

func parseHiGHS(p kernel.Problem, text string) (format.Solution, error) {
	status, values, _ := strings.Cut(text, "# Primal solution values")
	values, _, _ = strings.Cut(values, "# Rows")
	return readSolution(p, status, values, strings.HasPrefix(strings.TrimSpace(values), "Feasible"))
}

func parseSCIP(p kernel.Problem, text string) (format.Solution, error) {
	status, values, _ := strings.Cut(text, "\n")
	return readSolution(p, status, values, strings.Contains(values, "objective value"))
}

// readSolution takes a solver's words for its status, and text in which each of the variables x1, x2 and so on
// is followed by its value. After a stop at a limit, hasChoice says whether those are a choice.
func readSolution(p kernel.Problem, status, values string, hasChoice bool) (s format.Solution, err error) {
	says := func(word string) bool { return strings.Contains(strings.ToLower(status), word) }
	switch {
	case says("infeasible"):
		return format.Solution{Status: kernel.Infeasible}, nil
	case says("optimal"):
		s.Status = kernel.Optimal
	case !says("stopped") && !says("limit") && !says("interrupt"):
		return s, fmt.Errorf("its status %q is not understood", status)
	case hasChoice:
		s.Status = kernel.Feasible
	default:
		return format.Solution{Status: kernel.Unknown}, nil
	}

	valueOf, fields := map[string]string{}, strings.Fields(values)
	for at := range len(fields) - 1 {
		valueOf[fields[at]] = fields[at+1]
	}
	s.Taken = []kernel.Taken{}
	number := 0
	for i, class := range p.Classes {
		for j := range class.Items {
			number++
			text := cmp.Or(valueOf["x"+strconv.Itoa(number)], "0")
			value, err := strconv.ParseFloat(text, 64)
			if err != nil || math.Abs(value-math.Round(value)) > 1e-3 {
				return s, fmt.Errorf("it gives x%d the value %s", number, text)
			}
			if count := int(math.Round(value)); count != 0 {
				s.Taken = append(s.Taken, kernel.Taken{Class: i, Item: j, Count: count})
			}
		}
	}
	return s, nil
}
