#include "engine/pack/grammar/automaton.h"

namespace lastmile {

Lookahead Lookahead::Compute(const Automaton& automaton, const TerminalSet& skipped) {
  Lookahead sets;
  sets.first.resize(automaton.states.size());
  sets.follow.resize(automaton.rules.size());
  for (const Automaton::State& state : automaton.states) sets.can_end.push_back(state.final);

  for (bool changed = true; changed;) {
    changed = false;
    const auto grow = [&changed](TerminalSet& set, const TerminalSet& more) {
      changed |= (more & ~set).any();
      set |= more;
    };
    for (size_t from = automaton.states.size(); from-- > 0;) {
      const Automaton::State& state = automaton.states[from];
      for (const auto& [terminal, move] : state.arcs) {
        bool passes = false;
        if (move.kind == Move::kShift) {
          passes = skipped[terminal];
          if (!passes) grow(sets.first[from], TerminalSet().set(terminal));
        } else {
          // Rules are never entered to match nothing: an empty match is an arc of the caller's.
          const uint16_t entry = automaton.rules[move.argument].entry;
          passes = skipped.any() && sets.can_end[entry];
          grow(sets.first[from], sets.first[entry]);
          grow(sets.follow[move.argument], sets.first[move.next]);
          if (sets.can_end[move.next]) grow(sets.follow[move.argument], sets.follow[state.rule]);
        }
        if (!passes) continue;
        grow(sets.first[from], sets.first[move.next]);
        if (sets.can_end[move.next] && !sets.can_end[from]) sets.can_end[from] = changed = true;
      }
    }
  }
  return sets;
}

}  // namespace lastmile
