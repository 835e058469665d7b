package schedule

import (
	"math"

	"github.com/mmkp/mmkp/kernel/internal/board"
	"github.com/mmkp/mmkp/kernel/internal/technique"
)

const (
	floor      = 0.02
	idleSeeker = 0.2 // its weight among the seekers, where one that has just gained has 1 more
	gainClaim  = 0.2 // of a technique whose last slice improved the best choice
	// Between these forecasts for the whole proof, the seekers' joint claim rises to 1.
	inSight, outOfSight = float64(10 * board.Second), float64(10000 * board.Second)
	// That takes this much work, as a poor first choice makes even a quick proof look far.
	patience = float64(board.Second)
)

// goal is the next step of the bound: a quarter of the way that it has come.
func (s *Schedule) goal() int64 {
	b := s.job.Board
	return max(b.Target()-1, b.Bound()-1-(s.ceiling-b.Bound())/4)
}

func (s *Schedule) ask(a *account) {
	a.outlook = a.Expect(s.goal())
	s.charge(a, a.outlook.Thought)
}

// review asks each technique for its forecast, and the best of them for that of the whole proof.
func (s *Schedule) review() {
	for at := range s.accounts {
		s.ask(&s.accounts[at])
	}
	if s.despair = 0; s.spent > serialWork {
		whole := technique.Never
		if leader := s.leader(); leader != nil {
			outlook := leader.Expect(s.job.Board.Target() - 1)
			s.charge(leader, outlook.Thought)
			whole = outlook.Proof
		}
		s.despair = max(0, min(math.Log(whole/inSight)/math.Log(outOfSight/inSight), 1)) * min(1, float64(s.spent)/patience)
	}
	s.reviewAt, s.target = s.spent+s.spent/2+firstSlice, s.job.Board.Target()
}

// leader returns the technique with the best forecast, or nil if none has one.
func (s *Schedule) leader() (leader *account) {
	best := technique.Never
	for at := range s.accounts {
		if a := &s.accounts[at]; a.outlook.Proof != technique.Unknown && a.outlook.Proof < best {
			leader, best = a, a.outlook.Proof
		}
	}
	return leader
}

// setClaims applies the rule.
func (s *Schedule) setClaims() {
	leader, seeking := s.leader(), 0.0
	for at := range s.accounts {
		if a := &s.accounts[at]; a.seeks() {
			seeking += idleSeeker + a.lately()
		}
	}
	for at := range s.accounts {
		a := &s.accounts[at]
		switch a.claim = floor + gainClaim*a.lately(); {
		case a.outlook.Proof == technique.Unknown:
			a.claim++
		case a.seeks():
			a.claim += s.despair * (idleSeeker + a.lately()) / seeking
		case leader != nil:
			ratio := leader.outlook.Proof / a.outlook.Proof
			a.claim += ratio * ratio
		}
	}
}

func (a *account) debt() float64 { return (a.spent + a.idle + a.outlook.Lump) / a.claim }

// seeks reports whether the technique only looks for choices.
func (a *account) seeks() bool { return a.Phase == board.Guessing && math.IsInf(a.outlook.Proof, 1) }

// lately is 1 if the technique's last slice improved the best choice, and falls as it works on.
func (a *account) lately() float64 {
	share := a.gainedAt / max(1, a.spent)
	return share * share
}
