package main

import (
	"context"
	"fmt"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/mmkp/mmkp/cmd/mmkpbench/internal/console"
	"github.com/mmkp/mmkp/cmd/mmkpbench/internal/serve"
	"github.com/mmkp/mmkp/format"
)

// defineServe defines the child process of the Python package.
func defineServe(c *command) action {
	c.Use = "serve PROTOCOL"
	c.Hidden = true
	c.Args = cobra.ExactArgs(1)
	return func(_ context.Context, args []string) error {
		if args[0] != serve.Protocol {
			return fmt.Errorf("this program speaks protocol %s, but the Python package speaks %s; "+
				"use the two of one release", serve.Protocol, args[0])
		}
		// Ctrl-C stops a call and leaves the process, but a request to terminate ends it.
		signal.Reset(syscall.SIGTERM)
		interrupts := make(chan os.Signal, 1)
		signal.Notify(interrupts, os.Interrupt)
		server := serve.Server{Run: runServed, ParseFlags: parseInputFlags, Interrupts: interrupts}
		return server.Serve(c.stdin, c.stdout)
	}
}

func runServed(ctx context.Context, call *serve.Call) int {
	// If the folder is gone, only a relative path can tell. Leaving it afterwards lets it be removed or unmounted.
	_ = os.Chdir(call.Folder)
	defer func() { _ = os.Chdir(os.TempDir()) }()

	a := &app{stdin: call.Stdin, stdout: call.Stdout, status: call.Status, supplied: call.Problems}
	if len(call.Args) > 0 || call.Problems == nil {
		return a.run(ctx, call.Args)
	}
	if _, err := (&command{app: a}).readAll(nil); err != nil {
		a.fail(err)
		return exitFailure
	}
	return 0
}

func parseInputFlags(args []string, status *console.Status) (format.Options, error) {
	c := &command{app: &app{status: status}}
	c.inputFlags()
	err := c.Flags().Parse(args)
	return c.input, err
}
