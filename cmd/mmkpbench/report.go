package main

import (
	"context"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/mmkp/mmkp/cmd/mmkpbench/internal/report"
	"github.com/mmkp/mmkp/cmd/mmkpbench/internal/study"
)

func defineReport(c *command) action {
	c.Use = "report RESULTS..."
	c.Short = "Make the study's tables and figures from result files"
	c.Long = `Print the study's Table 3 from result files, with their runs side by side. With --dir, also write
it in each form, Figures 1 to 8, symmetry off beside on, and a performance profile, as SVG and PNG,
and one self-contained page, index.html.`
	c.Example = `  mmkpbench study --groups G-L-S --level 1-12 --method paper -o paper.jsonl
  mmkpbench study --groups G-L-S --level 1-12 -o auto.jsonl
  mmkpbench report paper.jsonl auto.jsonl --dir report`
	c.Args = cobra.MinimumNArgs(1)
	c.Flags().SortFlags = true
	var form string
	parsedVar(c.Flags(), &form, "format", "text|markdown|csv", "text", "the form of the table that is printed",
		oneOf("text", "markdown", "csv"))
	dir := c.Flags().StringP("dir", "o", "", "the `folder` for the figures, the tables and the page")
	return func(_ context.Context, files []string) error {
		var all []*study.Results
		for _, file := range files {
			results, err := study.Load(file, c.status.Warn)
			if err != nil {
				return err
			}
			all = append(all, results)
		}
		r := report.New(all)
		table := map[string]func() string{"text": r.Text, "markdown": r.Markdown, "csv": r.CSV}[form]
		if err := c.print(table()); err != nil || *dir == "" {
			return err
		}
		absent, err := r.WriteFolder(*dir)
		for _, why := range absent {
			c.status.Say("not drawn: " + why)
		}
		if err == nil {
			c.status.Say("wrote " + filepath.Join(*dir, report.PageName) + " and the files beside it")
		}
		return err
	}
}
