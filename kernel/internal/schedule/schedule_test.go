package schedule

import (
	"testing"

	"github.com/mmkp/mmkp/kernel/internal/board"
	"github.com/mmkp/mmkp/kernel/internal/technique"
)

// fake spends its slices, with a fixed outlook.
type fake struct {
	outlook         technique.Outlook
	gains, declines bool

	job       *technique.Job
	spent     board.Work
	total     *board.Work
	startedAt board.Work
}

func (f *fake) Start(job *technique.Job) bool  { f.job = job; return !f.declines }
func (f *fake) Expect(int64) technique.Outlook { return f.outlook }

func (f *fake) Run(slice technique.Slice) technique.Report {
	if f.spent == 0 {
		f.startedAt = *f.total
	}
	if f.spent, *f.total = f.spent+slice.Work, *f.total+slice.Work; f.gains {
		f.job.Board.Offer(nil, f.job.Board.Target())
	}
	return technique.Report{Work: slice.Work, Done: f.outlook.Lump > 0}
}

// shares runs the fakes for two seconds of work, and returns the share of it that each had.
func shares(fakes ...*fake) (shares []float64) {
	var s Schedule
	var entries []Entry
	var total board.Work
	for _, f := range fakes {
		entry := Entry{f, board.Branching}
		if f.total = &total; f.outlook.Proof == technique.Never {
			entry.Phase = board.Guessing
		}
		entries = append(entries, entry)
	}
	job := &technique.Job{Board: new(board.Board), Enter: func(board.Phase) {}}
	job.Board.Reset(0, 1<<40, board.Gap{})
	for s.Start(job, entries); total < 2*board.Second; {
		if s.Step(technique.Slice{Workers: 1, Work: board.Unlimited, Memory: 1 << 20}).Done {
			break
		}
	}
	for _, f := range fakes {
		shares = append(shares, float64(f.spent)/float64(max(total, 1)))
	}
	return shares
}

func proving(work float64) *fake { return &fake{outlook: technique.Outlook{Proof: work}} }

func TestTheBestForecastGetsMostAndNoneStarves(t *testing.T) {
	if s := shares(proving(1e15), proving(1e9), proving(technique.Never)); s[1] < 0.85 || min(s[0], s[2]) < 0.01 {
		t.Error(s)
	}
	if s := shares(proving(1e9), proving(1e9)); min(s[0], s[1]) < 0.4 {
		t.Error("level forecasts:", s)
	}
}

func TestSeekersGetMoreWhileTheyGainOrNoProofIsInSight(t *testing.T) {
	gaining := proving(technique.Never)
	gaining.gains = true
	if s := shares(proving(1e9), proving(technique.Never), gaining); s[2] < 3*s[1] {
		t.Error("gaining:", s)
	}
	if s := shares(proving(1e18), proving(technique.Never)); s[1] < 0.4 {
		t.Error("no proof in sight:", s)
	}
}

func TestSeekersSpendAShareOfTheForecastAndTheOneThatGainsHasIt(t *testing.T) {
	gaining := proving(technique.Never)
	gaining.gains = true
	if s := shares(proving(1e10), gaining); s[1] < 0.25 || s[1] > 0.45 {
		t.Error("4% of 10 s is a fifth of 2 s, and a gain has its bonus:", s)
	}
	if s := shares(proving(1e10), proving(technique.Never)); s[1] > 0.05 {
		t.Error("one that never gains:", s)
	}
	gaining.spent = 0
	if s := shares(proving(1e18), proving(technique.Never), gaining); s[1] > 0.05 || s[0] < 0.25 {
		t.Error("one of two gains:", s)
	}
}

func TestSeekersWaitLessWhileThereIsNoChoice(t *testing.T) {
	s := Schedule{job: &technique.Job{Board: new(board.Board)}, spent: 60 * board.Millisecond, whole: technique.Never}
	s.accounts = []account{{Entry: Entry{Phase: board.Guessing}, outlook: technique.Outlook{Proof: technique.Never}}}
	s.job.Board.Reset(0, 100, board.Gap{})
	s.setClaims()
	without := s.accounts[0].claim
	s.job.Board.Offer(nil, 1)
	if s.setClaims(); without < 1 || s.accounts[0].claim > 0.1 {
		t.Errorf("the claim is %v without a choice, and %v with one", without, s.accounts[0].claim)
	}
}

func TestALumpWaitsUntilAsMuchIsSpent(t *testing.T) {
	lump := &fake{outlook: technique.Outlook{Lump: 1e8}}
	if shares(proving(1e9), lump); lump.startedAt < 5e7 || lump.startedAt > 2e8 {
		t.Error("it ran at", lump.startedAt)
	}
}

func TestWhatDeclinesOrLacksMemoryNeverRuns(t *testing.T) {
	if s := shares(&fake{declines: true}, &fake{outlook: technique.Outlook{Bytes: 1 << 30}}); s[0]+s[1] > 0 {
		t.Error(s)
	}
}
