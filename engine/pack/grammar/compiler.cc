#include "engine/pack/grammar/compiler.h"

#include <algorithm>
#include <map>
#include <set>

#include "absl/algorithm/container.h"
#include "engine/text/hash.h"

namespace lastmile {
namespace {

constexpr size_t kMaxRules = 250;
constexpr size_t kMaxStates = 4000;
constexpr size_t kMaxLinks = 1'000'000;

// The places in a rule's body where a symbol may be matched next (Glushkov's
// construction). kRuleEnd among them means that the rule may end.
using Positions = std::vector<int>;
constexpr int kRuleEnd = -1;

struct Position {
  Automaton::Arc arc;
  Positions next;
};

void Append(const Positions& more, Positions* set) {
  set->insert(set->end(), more.begin(), more.end());
}

bool IsStart(const EbnfRule& rule, const std::vector<EbnfRule>& rules) {
  const auto starts = [](const Annotation& annotation) { return annotation.name == "start"; };
  return &rule == &rules.front() || absl::c_any_of(rule.annotations, starts);
}

class Compiler {
 public:
  Compiler(std::vector<EbnfRule> rules, const GrammarNames& names, ErrorList* errors)
      : rules_(std::move(rules)), names_(names), errors_(errors) {}

  Automaton Run() {
    for (const EbnfRule& rule : rules_) DeclareRule(rule);
    for (size_t rule = 0; rule < rules_.size() && errors_->empty(); ++rule) AddStates(rule);
    if (errors_->empty()) FindLeftRecursion();
    if (errors_->empty()) FillTable();
    return std::move(automaton_);
  }

 private:
  uint8_t Find(const std::vector<std::string>& list, const std::string& name,
               absl::string_view what, const std::string& place) {
    const auto found = std::find(list.begin(), list.end(), name);
    if (found != list.end()) return found - list.begin();
    errors_->Add(place, "unknown ", what, " '", name, "'");
    return 0;
  }

  void DeclareRule(const EbnfRule& rule) {
    Automaton::Rule& declared = automaton_.rules.emplace_back();
    declared.name = rule.name;
    declared.hash = HashText(rule.name);
    declared.starts = IsStart(rule, rules_);
    for (const Annotation& annotation : rule.annotations) {
      if (annotation.name == "distinct") {
        declared.distinct = true;
      } else if (annotation.name == "call") {
        declared.scope = Scope::kCall;
      } else if (annotation.name == "group") {
        declared.scope = Scope::kGroup;
      } else if (annotation.name == "value") {
        declared.scope = Scope::kValue;
        declared.type = Find(names_.types, annotation.argument, "type", rule.place);
      } else if (annotation.name != "frame" && annotation.name != "start") {
        errors_->Add(rule.place,
                     "a rule takes @call, @group, @value:TYPE, @distinct, @start or @frame, not @",
                     annotation.name);
      }
    }
  }

  Automaton::Arc ArcOf(const EbnfItem& item) {
    for (size_t rule = 0; rule < rules_.size() && item.kind == EbnfItem::kName; ++rule) {
      if (rules_[rule].name != item.text) continue;
      if (IsStart(rules_[rule], rules_))
        errors_->Add(item.place, "the start rule cannot be used in a rule");
      return {kNoTerminal, {.kind = Move::kEnter, .argument = static_cast<uint8_t>(rule)}};
    }
    // In the order of enum Role.
    const std::vector<std::string> roles = {"none",   "operand", "member",    "infix",
                                            "prefix", "postfix", "separator", "chain",
                                            "label",  "alias",   "part",      "row"};
    Move move{.kind = Move::kShift};
    for (const Annotation& annotation : item.annotations) {
      if (annotation.name == "tight") {
        move.tight = true;
        continue;
      }
      move.role = static_cast<Role>(Find(roles, annotation.name, "role", item.place));
      if (move.role == Role::kInfix || move.role == Role::kPrefix || move.role == Role::kPostfix) {
        move.argument = Find(names_.operators, annotation.argument, "operator", item.place);
      }
    }
    return {Find(names_.terminals, item.text, "rule or token", item.place), move};
  }

  // Returns the positions at which the body starts.
  Positions LinkPositions(const EbnfRule& rule, std::vector<Position>* positions) {
    struct Part {
      Positions first;
      Positions last;
      bool optional = false;
    };
    size_t links = 0;
    const auto link = [&](const Positions& from, const Positions& to) {
      links += from.size() * to.size();
      if (links > kMaxLinks) return;
      for (const int position : from) Append(to, &(*positions)[position].next);
    };
    std::vector<Part> stack;
    for (const EbnfItem& item : rule.body) {
      if (item.kind == EbnfItem::kLiteral || item.kind == EbnfItem::kName) {
        const Positions only = {static_cast<int>(positions->size())};
        positions->push_back({ArcOf(item), {}});
        stack.push_back({only, only});
      } else if (item.kind == EbnfItem::kOptional) {
        stack.back().optional = true;
      } else if (item.kind == EbnfItem::kRepeat) {
        link(stack.back().last, stack.back().first);
      } else {
        const Part right = std::move(stack.back());
        stack.pop_back();
        Part& left = stack.back();
        const bool choice = item.kind == EbnfItem::kChoice;
        if (!choice) link(left.last, right.first);
        if (choice || left.optional) Append(right.first, &left.first);
        if (!choice && !right.optional) left.last.clear();
        Append(right.last, &left.last);
        left.optional = choice ? left.optional || right.optional : left.optional && right.optional;
      }
    }
    link(stack.back().last, {kRuleEnd});
    if (links > kMaxLinks) errors_->Add(rule.place, "rule ", rule.name, " is too large");
    if (stack.back().optional) stack.back().first.push_back(kRuleEnd);
    return stack.back().first;
  }

  // The subset construction, which also factors out the common starts of alternatives.
  void AddStates(size_t rule) {
    std::vector<Position> positions;
    std::map<Positions, uint16_t> known;
    std::vector<const Positions*> found;
    const size_t base = automaton_.states.size();
    const auto state_of = [&](Positions set) {
      std::sort(set.begin(), set.end());
      set.erase(std::unique(set.begin(), set.end()), set.end());
      const auto [entry, is_new] = known.emplace(std::move(set), base + found.size());
      if (is_new) found.push_back(&entry->first);
      return entry->second;
    };
    automaton_.rules[rule].entry = state_of(LinkPositions(rules_[rule], &positions));

    for (size_t done = 0; done < found.size() && errors_->empty(); ++done) {
      Automaton::State state;
      state.rule = rule;
      std::vector<Positions> targets;
      for (const int position : *found[done]) {
        if (position == kRuleEnd) {
          state.final = true;
          continue;
        }
        const Automaton::Arc& arc = positions[position].arc;
        const auto is_same = [&](const Automaton::Arc& other) {
          return other.terminal == arc.terminal && other.move == arc.move;
        };
        const size_t same = absl::c_find_if(state.arcs, is_same) - state.arcs.begin();
        if (same == state.arcs.size()) {
          state.arcs.push_back(arc);
          targets.emplace_back();
        }
        Append(positions[position].next, &targets[same]);
      }
      for (size_t i = 0; i < targets.size(); ++i) state.arcs[i].move.next = state_of(targets[i]);
      automaton_.states.push_back(std::move(state));
      if (base + found.size() > kMaxStates) {
        errors_->Add(rules_[rule].place, "the grammar needs more than ", kMaxStates, " states");
      }
    }
  }

  void FindLeftRecursion() {
    for (size_t rule = 0; rule < rules_.size(); ++rule) {
      std::set<size_t> reached;
      std::vector<size_t> pending = {rule};
      while (!pending.empty()) {
        const Automaton::State& entry = automaton_.states[automaton_.rules[pending.back()].entry];
        pending.pop_back();
        for (const Automaton::Arc& arc : entry.arcs) {
          if (arc.move.kind == Move::kEnter && reached.insert(arc.move.argument).second) {
            pending.push_back(arc.move.argument);
          }
        }
      }
      if (reached.contains(rule)) {
        errors_->Add(rules_[rule].place, "left recursion: rule ", rules_[rule].name,
                     " can start with itself; write it as a repetition");
      }
    }
  }

  void FillTable() {
    const Lookahead lookahead = Lookahead::Compute(automaton_, {});
    automaton_.moves.resize(automaton_.states.size() * kMaxTerminals);
    std::set<std::pair<size_t, size_t>> conflicts;  // Rule and terminal.
    for (size_t from = 0; from < automaton_.states.size(); ++from) {
      const Automaton::State& state = automaton_.states[from];
      const auto claim = [&](size_t terminal, const Move& move) {
        Move& cell = automaton_.moves[from * kMaxTerminals + terminal];
        if (cell.kind != Move::kError) conflicts.emplace(state.rule, terminal);
        cell = move;
      };
      for (const Automaton::Arc& arc : state.arcs) {
        if (arc.move.kind == Move::kShift) {
          claim(arc.terminal, arc.move);
          if (arc.move.role == Role::kPrefix) automaton_.prefixes.set(arc.terminal);
          continue;
        }
        const uint16_t entry = automaton_.rules[arc.move.argument].entry;
        for (size_t terminal = 0; terminal < names_.terminals.size(); ++terminal) {
          if (!lookahead.first[entry][terminal]) continue;
          Move move = arc.move;
          for (const Automaton::Arc& first : automaton_.states[entry].arcs) {
            move.tight |= first.terminal == terminal && first.move.tight;
          }
          claim(terminal, move);
        }
      }
      for (size_t terminal = 0; state.final && terminal < names_.terminals.size(); ++terminal) {
        if (lookahead.follow[state.rule][terminal]) claim(terminal, {.kind = Move::kLeave});
      }
    }
    for (const auto& [rule, terminal] : conflicts) {
      errors_->Add(rules_[rule].place, "conflict: in rule ", rules_[rule].name, ", '",
                   names_.terminals[terminal], "' can be read in two ways");
    }
  }

  std::vector<EbnfRule> rules_;
  const GrammarNames& names_;
  ErrorList* errors_;
  Automaton automaton_;
};

}  // namespace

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

Automaton CompileGrammar(std::vector<EbnfRule> rules, const GrammarNames& names,
                         ErrorList* errors) {
  if (rules.size() > kMaxRules) {
    errors->Add(rules[kMaxRules].place, "a grammar has at most ", kMaxRules, " rules");
    return {};
  }
  for (EbnfRule& rule : rules) {
    if (!IsStart(rule, rules)) continue;
    rule.body.push_back({EbnfItem::kLiteral, names.terminals[kEnd], {}, rule.place});
    rule.body.push_back({EbnfItem::kSequence});
  }
  return Compiler(InlineRules(std::move(rules), errors), names, errors).Run();
}

}  // namespace lastmile
