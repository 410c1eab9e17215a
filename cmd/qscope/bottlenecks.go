package main

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/qscope/qscope/engine"
	"github.com/qscope/qscope/model"
)

func newBottlenecksCommand() *cobra.Command {
	var flags commonFlags
	cmd := &cobra.Command{
		Use:   "bottlenecks SCENARIO",
		Short: "Say where the bottleneck is, and when it moves",
		Long: `List the spells for which each node is a bottleneck.

A node is overloaded while it has a queue even on average flows, and critical
while it is so near capacity that queues form by chance. The spells come from a
fluid model that takes any scenario, so --seed, --reps and --step have no effect.

peak_waiting leaves chance out. typical_wait is a rough mean that includes it,
and orders the table; 'qscope run' measures both by simulation.`,
		Example: `  qscope bottlenecks emergency
  qscope bottlenecks emergency --set 'doctors.servers += 3 @ 09:00..15:00'
  qscope bottlenecks factory --format csv`,
		RunE: func(cmd *cobra.Command, args []string) error {
			s, err := flags.load(cmd, args[0])
			if err != nil {
				return err
			}
			found, err := engine.Bottlenecks(cmd.Context(), s)
			if err != nil {
				return err
			}
			warn(cmd, found.Notes...)
			return flags.write(cmd, bottlenecksAnswer(s, found))
		},
	}
	flags.attach(cmd)
	return cmd
}

func bottlenecksAnswer(s *model.Scenario, m *engine.BottleneckMap) answer {
	ranked := []string{}
	for _, node := range m.Ranked {
		if len(m.Spells[node]) > 0 {
			ranked = append(ranked, s.Nodes[node].Name)
		}
	}
	return answer{
		columns: []string{"node", "state", "from", "to", "peak_waiting", "peak_at", "typical_wait"},
		rows: func(yield func([]cell) bool) {
			for _, spell := range slices.Concat(m.Spells...) {
				if !yield([]cell{
					textCell(s.Nodes[spell.Node].Name), textCell(spell.State.String()), numberCell(spell.From), numberCell(spell.To),
					numberCell(spell.PeakWaiting), numberCell(spell.PeakAt), numberCell(spell.TypicalWait),
				}) {
					return
				}
			}
		},
		details: []detail{{"scenario", s.Name}, {"handovers", m.Handovers}, {"worst_first", ranked}, {"notes", m.Notes}},
		summary: func(w io.Writer) { printBottlenecks(w, s, m, len(ranked)) },
	}
}

// printBottlenecks draws a strip of time for each of the worst nodes, and lists their longest spells.
func printBottlenecks(w io.Writer, s *model.Scenario, m *engine.BottleneckMap, bottlenecks int) {
	const mostNodes, mostSpells, stripWidth = 12, 6, 48
	printParagraph(w, s.Name+": "+m.Handovers+".")
	if bottlenecks == 0 {
		return
	}
	start, end := s.FormatTime(0), s.FormatTime(s.Horizon)
	strips := [][]string{{"", start + strings.Repeat(" ", max(1, stripWidth-len(start)-len(end))) + end}}
	table := [][]string{{"node", "state", "from", "to", "peak waiting", "at", "typical wait"}}
	unlisted := 0
	for rank, node := range m.Ranked[:bottlenecks] {
		spells := m.Spells[node]
		unlisted += len(spells)
		if rank >= mostNodes {
			continue
		}
		name := s.Nodes[node].Name
		strips = append(strips, []string{name, stateStrip(s, m, node, stripWidth)})
		for _, spell := range worstSpells(spells, mostSpells) {
			table, name = append(table, spellRow(s, name, spell)), ""
			unlisted--
		}
	}
	fmt.Fprintln(w)
	printTable(w, "ll", append(strips, []string{"", "█ overloaded  ░ critical  · capacity to spare"}))
	fmt.Fprintln(w)
	printTable(w, "llrrrrr", table)
	if unlisted > 0 {
		fmt.Fprintf(w, "\nLesser spells left out: %s. --format csv gives them all.\n", model.FormatNumber(float64(unlisted)))
	}
}

func stateStrip(s *model.Scenario, m *engine.BottleneckMap, node, width int) string {
	symbols := [...]rune{engine.Underloaded: '·', engine.Critical: '░', engine.Overloaded: '█'}
	strip, span := make([]rune, width), s.Horizon/float64(width)
	for k := range strip {
		strip[k] = symbols[m.WorstDuring(node, (float64(k)+1e-6)*span, (float64(k+1)-1e-6)*span)]
	}
	return string(strip)
}

// worstSpells keeps the spells with the most waiting, in order of time.
func worstSpells(spells []engine.Spell, most int) []engine.Spell {
	spells = slices.Clone(spells)
	slices.SortStableFunc(spells, func(a, b engine.Spell) int { return cmp.Compare(b.Harm(), a.Harm()) })
	spells = spells[:min(most, len(spells))]
	slices.SortFunc(spells, func(a, b engine.Spell) int { return cmp.Compare(a.From, b.From) })
	return spells
}

func spellRow(s *model.Scenario, name string, spell engine.Spell) []string {
	peak, at := "–", ""
	if spell.State == engine.Overloaded {
		peak, at = model.FormatNumber(spell.PeakWaiting), engine.FormatSpellTime(s, spell.PeakAt)
	}
	return []string{
		name, spell.State.String(), engine.FormatSpellTime(s, spell.From), engine.FormatSpellTime(s, spell.To),
		peak, at, s.FormatDuration(spell.TypicalWait),
	}
}
