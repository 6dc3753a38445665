// One step of LL parsing, with the constraints checked as it goes.
#pragma once

#include <array>
#include <cstdint>
#include <cstring>
#include <type_traits>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "engine/syntax/names.h"
#include "engine/text/hash.h"

namespace lastmile {

// A whole parser state: the top of the stack, and a link to the rest. Equal frames
// from one Parser accept the same continuations.
struct Frame {
  enum Flag : uint8_t {
    kStarted = 1,      // The argument is not omitted.
    kCallable = 2,     // The operand may be called.
    kBadIfCalled = 4,  // The name just read has a fault.
    kBadUnlessCalled = 8,
    kAfterSpace = 16,  // A deleted token left its white space behind.
  };

  uint64_t Hash() const {
    std::array<uint64_t, 3> words;
    std::memcpy(words.data(), this, sizeof(Frame));
    return MixHash(MixHash(words[0] * 0xD6E8FEB86659FD93ULL, words[1]), words[2]);
  }
  bool operator==(const Frame& other) const {
    return std::memcmp(this, &other, sizeof(Frame)) == 0;
  }

  uint32_t Depth() const { return open[0] + open[1] + open[2] + open[3]; }

  uint32_t parent = 0;
  uint16_t state = 0;
  FunctionId function = kNoFunction;  // The innermost call, seen through groups and values.
  uint16_t argument = 0;              // Counts from 0.
  FunctionId callee = kNoFunction;    // What a call here would call.
  uint8_t scope = 0;                  // The innermost rule that has a Scope.
  Terminal previous = kStart;
  uint8_t flags = 0;

  // The expression so far. Its type is the result of its loosest operator, so no
  // stack of operators is needed.
  Type operand = kNothing;
  uint8_t last_operator = 0;
  uint8_t loosest_operator = 0;
  uint8_t side_operator = 0;  // The loosest in this side of a comparison.
  Type left_side = kNothing;  // The other side, if this is the right.

  std::array<uint8_t, kMaxBrackets> open = {};  // Unclosed brackets of each sort.
};
static_assert(sizeof(Frame) == 24 && std::has_unique_object_representations_v<Frame>);

enum class Fault : uint8_t {
  kNone,
  kUnexpected,
  kName,
  kNotCallable,
  kTooManyArguments,
  kTooFewArguments,
  kArgumentType,
  kOperandType,
  kComparison,
  // Only a whole parse finds these, and no search.
  kBinding,
  kTooDeep,
  kRaggedRows,
  kRepeatedLabel,
};

// Whether the binder may think otherwise.
inline bool IsOfMeaning(Fault fault) {
  return fault == Fault::kName || (fault >= Fault::kArgumentType && fault <= Fault::kBinding);
}

// Owns the stacks below its frames. For one thread.
class Parser {
 public:
  // A shift, or the entering or leaving of a rule that has a Scope.
  struct Event {
    Move move;
    Terminal terminal = kEnd;
    uint32_t token = 0;  // For the caller to fill in.
  };

  struct Options {
    bool share_stacks = false;  // Makes equal stacks compare equal, as a search needs.
    bool constraints = true;
    // Off, it passes the faults that a cast or a swap may mend, and those that a binder judges.
    bool types = true;
    std::vector<Event>* events = nullptr;
  };

  Parser(const Language& language, const Names& names, Options options);

  Frame Start() const;

  // After a fault the frame is spoilt.
  Fault Advance(const Token& token, Frame* frame);

  // False only if Advance would fail. It costs one look at the table.
  bool MayAccept(const Frame& frame, const Token& token) const {
    return automaton_.At(frame.state, token.terminal).kind != Move::kError ||
           (language_.syntax.space != kNoTerminal &&
            (token.spaced || (frame.flags & Frame::kAfterSpace) != 0));
  }

  bool InCall(const Frame& frame) const {
    return automaton_.rules[frame.scope].scope == Scope::kCall;
  }
  Type TypeOfExpression(const Frame& frame) const;
  // The operator that caused the last kOperandType.
  const Operator& failed_operator() const { return language_.operators[failed_operator_]; }
  // Whether it has met a fault that `types` is about.
  bool met_meaning_fault() const { return met_meaning_fault_; }

 private:
  struct FrameHash {
    size_t operator()(const Frame& frame) const { return frame.Hash(); }
  };

  Fault Step(const Token& token, bool spaced, Frame* frame, bool* called);
  Fault Enter(const Move& move, Frame* frame);
  Fault Leave(Frame* frame);
  Fault Shift(const Move& move, const Token& token, Frame* frame);
  Fault Infix(uint8_t op, Frame* frame);
  Fault EndExpression(const Frame& frame);
  Fault EndArgument(const Frame& frame);
  Fault CheckOperand(uint8_t op, Type type);
  Fault CheckComparison(const Frame& frame);
  Fault Mistyped(bool mistyped, Fault fault);
  Type TypeOfSide(const Frame& frame) const;
  uint8_t Looser(uint8_t a, uint8_t b) const;
  uint32_t Store(const Frame& frame);

  void Report(const Move& move, Terminal terminal = kEnd) const {
    if (options_.events != nullptr) options_.events->push_back({move, terminal});
  }

  // The fault, unless constraints are off.
  Fault Violates(bool violated, Fault fault) const {
    return violated && options_.constraints ? fault : Fault::kNone;
  }

  const Language& language_;
  const Automaton& automaton_;
  const Names& names_;
  Options options_;
  std::vector<Frame> stacks_;
  absl::flat_hash_map<Frame, uint32_t, FrameHash> stored_;
  uint8_t failed_operator_ = 0;
  bool met_meaning_fault_ = false;
};

}  // namespace lastmile
