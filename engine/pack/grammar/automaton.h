// A grammar as an LL(1) table: one finite automaton for each rule that needs a
// stack frame, with every other rule written out in place.
#pragma once

#include <bitset>
#include <cstdint>
#include <string>
#include <vector>

namespace lastmile {

using Terminal = uint8_t;
inline constexpr size_t kMaxTerminals = 128;
using TerminalSet = std::bitset<kMaxTerminals>;

// The terminals that every language has.
inline constexpr Terminal kStart = 0;
inline constexpr Terminal kEnd = 1;
inline constexpr Terminal kStray = 2;    // A character that starts no token.
inline constexpr Terminal kForeign = 3;  // A separator that only another locale uses.
inline constexpr Terminal kNoTerminal = kMaxTerminals - 1;

// What a terminal does to the expression that it stands in.
enum class Role : uint8_t {
  kNone,
  kOperand,
  kMember,
  kInfix,
  kPrefix,
  kPostfix,
  kSeparator,  // Ends an argument or an item.
  kChain,      // Ends an expression within an argument.
  kLabel,      // Names the item that follows, as a record's field is named.
  kAlias,      // Names the expression before it.
  kPart,       // Belongs to the operand beside it, as a sheet does to its cell.
  kRow,        // Ends an item and its row. All rows must be as long.
};

// What a rule's frame is to the expression around it.
enum class Scope : uint8_t {
  kNone,   // The frame exists only because the rule is recursive.
  kCall,   // The arguments of the operand before it.
  kGroup,  // An operand with the type of what it holds.
  kValue,  // An operand with a type of its own.
};

struct Move {
  enum Kind : uint8_t { kError, kShift, kEnter, kLeave };

  Kind kind = kError;
  Role role = Role::kNone;
  bool tight = false;    // No white space may come before the terminal.
  uint8_t argument = 0;  // The operator of a role, or the rule to enter.
  uint16_t next = 0;     // After the shift, or once the entered rule is left.

  bool operator==(const Move&) const = default;
};

struct Automaton {
  // A shift of `terminal`, or an entry into the rule `move.argument`.
  struct Arc {
    Terminal terminal;
    Move move;
  };
  struct State {
    uint8_t rule = 0;
    bool final = false;
    std::vector<Arc> arcs;
  };
  struct Rule {
    std::string name;
    uint64_t hash = 0;
    Scope scope = Scope::kNone;
    uint8_t type = 0;
    uint16_t entry = 0;
    bool starts = false;    // A whole formula may be one of these.
    bool distinct = false;  // No two of its items may have the same label.
  };

  const Move& At(uint16_t state, Terminal terminal) const {
    return moves[state * kMaxTerminals + terminal];
  }

  std::vector<Rule> rules;  // The first is the usual start.
  std::vector<State> states;
  std::vector<Move> moves;
  TerminalSet prefixes;  // The terminals that are a prefix operator somewhere.
};

// First and Follow sets that look through the `skipped` terminals. With none
// skipped they are the textbook's. With the unreliable ones skipped they are the
// paper's FirstReliable and FollowReliable.
struct Lookahead {
  static Lookahead Compute(const Automaton& automaton, const TerminalSet& skipped);

  std::vector<TerminalSet> first;   // By state.
  std::vector<bool> can_end;        // By state: its rule can end on skipped terminals alone.
  std::vector<TerminalSet> follow;  // By rule.
};

}  // namespace lastmile
