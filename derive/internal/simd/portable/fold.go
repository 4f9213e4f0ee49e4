package portable

import (
	"maps"
	"regexp"
	"slices"
	"strings"
)

// A statement is an assignment, or a line of text that may open blocks.
type statement struct {
	dst, op string // of an assignment; dst is a register or a place in memory
	text    string // the right-hand side, or the whole line
	blocks  []block
	loops   bool
}

type block []statement

var (
	register  = regexp.MustCompile(`\b[ivm]\d+\b`)
	plainLoad = regexp.MustCompile(`^\*\(\*\w+\)\(unsafe\.Add\([^()]*\)\)$`)
)

func isRegister(s string) bool { return s != "" && register.FindString(s) == s }

// reads lists the registers that s reads outside its blocks, with repeats.
func (s statement) reads() []string {
	if s.op == "=" && isRegister(s.dst) {
		return register.FindAllString(s.text, -1)
	}
	return register.FindAllString(s.dst+" "+s.text, -1)
}

// live is a set of registers whose values may yet be read.
type live map[string]bool

// shortest folds a function's body until it stays the same.
func (b block) shortest() string {
	for text := b.String(); ; {
		b, _ = b.fold(live{})
		shorter := b.String()
		if shorter == text {
			return text
		}
		text = shorter
	}
}

// fold shortens three-address code. It drops an assignment that nothing reads,
// and merges one that only the next statement reads into that. Floating-point
// arithmetic stays as it is, so the rounding does too. It also returns what is
// live at the start of b.
func (b block) fold(after live) (block, live) {
	var folded block // backwards
	now, beyondNext := maps.Clone(after), live{}
	for _, s := range slices.Backward(b) {
		switch {
		case isRegister(s.dst) && !now[s.dst]:
			continue
		case isRegister(s.dst) && len(folded) > 0 && !beyondNext[s.dst] && folded[len(folded)-1].absorb(s):
			delete(now, s.dst)
		default:
			now = s.foldBlocks(now)
			if isRegister(s.dst) {
				delete(now, s.dst)
			}
			folded, beyondNext = append(folded, s), maps.Clone(now)
		}
		for _, r := range folded[len(folded)-1].reads() {
			now[r] = true
		}
	}
	slices.Reverse(folded)
	return folded, now
}

// foldBlocks folds the blocks of s, and returns what is live on entering any or none.
func (s *statement) foldBlocks(after live) live {
	all := maps.Clone(after)
	if s.loops {
		for _, r := range s.reads() {
			all[r] = true
		}
		// What one round reads is live at the end of the round before, which may make more live.
		for known := -1; known < len(all); {
			known = len(all)
			_, again := s.blocks[0].fold(all)
			maps.Copy(all, again)
		}
		after = maps.Clone(all)
	}
	s.blocks = slices.Clone(s.blocks)
	for i, b := range s.blocks {
		var before live
		s.blocks[i], before = b.fold(after)
		maps.Copy(all, before)
	}
	return all
}

// absorb puts the value that previous assigns in the place of its register, if
// s reads that once and needs no parentheses for it.
func (s *statement) absorb(previous statement) bool {
	r, value := previous.dst, previous.text
	uses := 0
	for _, name := range s.reads() {
		if name == r {
			uses++
		}
	}
	isInteger, isLoad := r[0] == 'i', plainLoad.MatchString(value)
	isTerm := !strings.ContainsAny(value, "+-&")
	switch {
	case previous.op != "=" || uses != 1 || s.loops || !isInteger && !isLoad || isInteger && !isTerm:
		return false
	case s.dst != r || s.op == "=":
		substitute := func(text string) string {
			return register.ReplaceAllStringFunc(text, func(name string) string {
				if name == r {
					return value
				}
				return name
			})
		}
		if isRegister(s.dst) {
			s.text = substitute(s.text)
		} else {
			s.dst, s.text = substitute(s.dst), substitute(s.text)
		}
	case s.op == "+=" && value == "0":
		s.op = "="
	case s.op == "*=" && isInteger && !strings.ContainsAny(s.text, "+&"):
		s.op, s.text = "=", value+" * "+s.text
	default:
		return false
	}
	return true
}

func (b block) String() string {
	var text strings.Builder
	for _, s := range b {
		text.WriteString(strings.TrimSpace(s.dst + " " + s.op + " " + s.text))
		for i, inner := range s.blocks {
			if i > 0 {
				text.WriteString(" else")
			}
			text.WriteString(" {\n" + inner.String() + "}")
		}
		text.WriteString("\n")
	}
	return text.String()
}
