package main

import (
	"bytes"
	"context"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"
)

// This file runs the commands that the documentation and the help show.
//
// A page's sh and console blocks run in order, in a new folder with a copy of examples/. Each
// command that calls mmkpbench must succeed, and in a console block the lines shown after it
// must be among what it prints. A command is not run, and only its flags are checked, if its
// comment begins "takes" or "needs" or its block is fenced as "sh slow".

// shown is a command line, and what it is said to print.
type shown struct {
	line   string
	output []string
	slow   bool
}

var (
	fencedBlock = regexp.MustCompile("(?ms)^ *```(sh|console)( slow)?\n(.*?)^ *```")
	excused     = regexp.MustCompile(`\s# (takes|needs) `)
	call        = regexp.MustCompile(`(?:^|[|&;(]|\b(?:do|time) )\s*mmkpbench ((?:'[^']*'|"[^"]*"|[^|&;<>#'"])*)`)
	word        = regexp.MustCompile(`(?:'[^']*'|"[^"]*"|[^\s'"])+`)
	varying     = regexp.MustCompile(`[\d.,]+ (?:nodes?|[µm]?s)\b|"(?:nodes|seconds)":[-+\d.e]+`)
)

func commandsIn(block string, withOutput, slow bool) (commands []shown) {
	block = strings.NewReplacer("\\\n", " ", "go run ./cmd/mmkpbench", "mmkpbench").Replace(block)
	for line := range strings.Lines(block) {
		line, prompted := strings.CutPrefix(strings.TrimSpace(line), "$ ")
		if prompted || !withOutput {
			commands = append(commands, shown{line: line, slow: slow || excused.MatchString(line)})
		} else if last := len(commands) - 1; last >= 0 && line != "..." && line != "" {
			commands[last].output = append(commands[last].output, line)
		}
	}
	return slices.DeleteFunc(commands, func(c shown) bool {
		return strings.HasPrefix(c.line, "#") || !call.MatchString(c.line)
	})
}

func TestShownCommandsWork(t *testing.T) {
	if _, err := exec.LookPath("sh"); err != nil || runtime.GOOS == "windows" {
		t.Skip("this needs a POSIX shell")
	}
	pages, _ := filepath.Glob("../../docs/*.md")
	scripts := map[string][]shown{}
	for _, page := range append(pages, "../../README.md", "../../profiles/README.md") {
		name := strings.TrimPrefix(page, "../../")
		for _, block := range fencedBlock.FindAllStringSubmatch(load(t, page), -1) {
			scripts[name] = append(scripts[name], commandsIn(block[3], block[1] == "console", block[2] != "")...)
		}
	}
	root := new(app).root(nil)
	for _, cmd := range append(root.Commands(), root) {
		scripts[cmd.Name()] = commandsIn(cmd.Example, false, false)
	}
	if len(scripts["README.md"]) == 0 || len(scripts["solve"]) == 0 {
		t.Fatal("no commands were found")
	}

	program, _ := os.Executable()
	bin := t.TempDir()
	if err := os.Symlink(program, filepath.Join(bin, "mmkpbench")); err != nil {
		t.Fatal(err)
	}
	t.Setenv("PATH", bin+string(os.PathListSeparator)+os.Getenv("PATH"))
	for name, script := range scripts {
		t.Run(name, func(t *testing.T) {
			dir := t.TempDir()
			if err := os.CopyFS(filepath.Join(dir, "examples"), os.DirFS("../../examples")); err != nil {
				t.Fatal(err)
			}
			for _, command := range script {
				command.checkFlags(t)
				if !command.slow && !testing.Short() {
					command.run(t, dir)
				}
			}
		})
	}
}

func (s shown) checkFlags(t *testing.T) {
	line, _, _ := strings.Cut(s.line, " # ")
	for _, match := range call.FindAllStringSubmatch(line, -1) {
		args := word.FindAllString(match[1], -1)
		for at := range args {
			args[at] = strings.NewReplacer(`"`, "", "'", "").Replace(args[at])
		}
		// The help is printed only once the command and all its flags have been read.
		if r := invoke(t.Context(), "", append(args, "--help")...); r.status != 0 && !strings.Contains(match[1], "$") {
			t.Errorf("%s: %s", s.line, r.stderr)
		}
	}
}

func (s shown) run(t *testing.T, dir string) {
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	cmd := exec.CommandContext(ctx, "sh", "-ec", s.line)
	cmd.Dir, cmd.WaitDelay = dir, time.Second
	printed, err := cmd.CombinedOutput()
	if err != nil || bytes.Contains(printed, []byte("mmkpbench: ")) { // a pipe hides all but its last status
		t.Fatalf("%s: %v\n%s", s.line, err, printed)
	}
	steady := func(text string) string {
		return strings.Join(strings.Fields(varying.ReplaceAllString(text, "N")), " ")
	}
	rest := steady(string(printed))
	for _, want := range s.output {
		var found bool
		_, rest, found = strings.Cut(rest, steady(want))
		if !found {
			t.Fatalf("%s is shown to print %q, but prints:\n%s", s.line, want, printed)
		}
	}
}
