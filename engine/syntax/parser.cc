#include "engine/syntax/parser.h"

namespace lastmile {
namespace {

bool Contains(TypeSet set, Type type) { return (set >> type & 1) != 0; }

Fault FirstOf(Fault first, Fault second) { return first != Fault::kNone ? first : second; }

void ClearOperand(Frame* frame) {
  frame->operand = kNothing;
  frame->callee = kNoFunction;
  frame->flags = Frame::kStarted;
}

void ClearExpression(Frame* frame) {
  ClearOperand(frame);
  frame->last_operator = frame->loosest_operator = frame->side_operator = 0;
  frame->left_side = kNothing;
}

}  // namespace

Parser::Parser(const Language& language, const Names& names, Options options)
    : language_(language), automaton_(language.automaton), names_(names), options_(options) {
  constexpr size_t kUsualStacks = 100;
  stacks_.reserve(kUsualStacks);
  if (options.share_stacks) stored_.reserve(kUsualStacks);
  stacks_.emplace_back();  // Index 0 is below the bottom.
}

Frame Parser::Start() const {
  Frame frame;
  frame.state = automaton_.rules[names_.form().start].entry;
  frame.scope = names_.form().start;
  return frame;
}

Fault Parser::Advance(const Token& token, Frame* frame) {
  const uint8_t flags = frame->flags;
  frame->flags &= Frame::kStarted | Frame::kCallable;
  bool called = false;
  bool spaced = token.spaced || (flags & Frame::kAfterSpace) != 0;
  Fault fault = Fault::kNone;

  const Move& move = automaton_.At(frame->state, token.terminal);
  const Terminal space = language_.syntax.space;
  if (spaced && space != kNoTerminal && (move.kind == Move::kError || move.tight)) {
    fault = Step(MakeToken(language_, space), false, frame, &called);
    spaced = false;
  }
  if (fault == Fault::kNone) fault = Step(token, spaced, frame, &called);

  const uint8_t bad = called ? Frame::kBadIfCalled : Frame::kBadUnlessCalled;
  return FirstOf(Violates((flags & bad) != 0, Fault::kName), fault);
}

Fault Parser::Step(const Token& token, bool spaced, Frame* frame, bool* called) {
  while (true) {
    const Move& move = automaton_.At(frame->state, token.terminal);
    if (move.kind == Move::kError || (move.tight && spaced)) return Fault::kUnexpected;
    Fault fault = Fault::kNone;
    if (move.kind == Move::kEnter) {
      *called |= automaton_.rules[move.argument].scope == Scope::kCall;
      fault = Enter(move, frame);
    } else if (move.kind == Move::kLeave) {
      fault = Leave(frame);
    } else {
      fault = Shift(move, token, frame);
      // A rule with nothing more to match is left at once, so its faults show at its closer.
      while (fault == Fault::kNone && frame->parent != 0 &&
             automaton_.states[frame->state].arcs.empty()) {
        fault = Leave(frame);
      }
      return fault;
    }
    if (fault != Fault::kNone) return fault;
  }
}

[[gnu::always_inline]] inline Fault Parser::Enter(const Move& move, Frame* frame) {
  const Automaton::Rule& rule = automaton_.rules[move.argument];
  const bool is_call = rule.scope == Scope::kCall;
  if (is_call && (frame->flags & Frame::kCallable) == 0) return Fault::kNotCallable;

  // What Leave overwrites is cleared, so that more stacks are equal.
  Frame below;
  below.parent = frame->parent;
  if (rule.scope != Scope::kNone) {
    Report(move);
    below = *frame;
    ClearOperand(&below);
    below.previous = kStart;
    if (is_call) {
      frame->function = frame->callee;
      frame->argument = 0;
    }
    frame->scope = move.argument;
    ClearExpression(frame);
    frame->flags = 0;
  }
  below.state = move.next;
  frame->parent = Store(below);
  frame->state = rule.entry;
  return Fault::kNone;
}

Fault Parser::Leave(Frame* frame) {
  const Automaton::Rule& rule = automaton_.rules[automaton_.states[frame->state].rule];
  Frame below = stacks_[frame->parent];
  if (rule.scope == Scope::kNone) {
    frame->parent = below.parent;
    frame->state = below.state;
    return Fault::kNone;
  }
  Report({.kind = Move::kLeave});
  Fault fault = EndArgument(*frame);
  below.operand = rule.type;
  if (rule.scope == Scope::kGroup) {
    below.operand = frame->operand == kNothing ? kAnyType : TypeOfExpression(*frame);
  } else if (rule.scope == Scope::kCall) {
    const Function& function = names_.function(frame->function);
    const bool empty = frame->argument == 0 && (frame->flags & Frame::kStarted) == 0;
    const uint32_t count = empty ? 0 : frame->argument + 1U;
    const bool too_few =
        count < function.min_arguments || (count - function.min_arguments) % function.step != 0;
    fault = FirstOf(Violates(count > function.max_arguments, Fault::kTooManyArguments),
                    FirstOf(Violates(too_few, Fault::kTooFewArguments), fault));
    below.operand = function.result;
  }
  if (language_.types[below.operand].callable) {
    below.flags |= Frame::kCallable;
    below.callee = kUnknownFunction;
  }
  below.previous = frame->previous;
  below.open = frame->open;
  *frame = below;
  return fault;
}

[[gnu::always_inline]] inline Fault Parser::Shift(const Move& move, const Token& token,
                                                  Frame* frame) {
  const TerminalInfo& info = language_.terminals[token.terminal];
  Report(move, token.terminal);
  frame->state = move.next;
  frame->previous = token.terminal;
  frame->open[info.bracket] += info.nesting;
  const Operator& op = language_.operators[move.argument];
  Fault fault = Fault::kNone;
  switch (move.role) {
    case Role::kNone:
      if (token.terminal == kEnd) fault = EndExpression(*frame);
      break;
    case Role::kLabel:
    case Role::kAlias:
    case Role::kPart:
      break;
    case Role::kOperand:
    case Role::kMember:
      fault = Violates(InCall(*frame) && names_.function(frame->function).max_arguments == 0,
                       Fault::kTooManyArguments);
      frame->operand = token.type;
      frame->flags = Frame::kStarted | Frame::kCallable;
      frame->callee = move.role == Role::kOperand ? token.function : kUnknownFunction;
      break;
    case Role::kInfix:
      fault = Infix(move.argument, frame);
      break;
    case Role::kPrefix:
      fault = CheckOperand(frame->last_operator, op.result);
      frame->last_operator = move.argument;
      frame->loosest_operator = Looser(frame->loosest_operator, move.argument);
      frame->side_operator = Looser(frame->side_operator, move.argument);
      ClearOperand(frame);
      break;
    case Role::kPostfix:
      fault = CheckOperand(move.argument, frame->operand);
      ClearOperand(frame);
      frame->operand = op.result;
      break;
    case Role::kSeparator:
    case Role::kRow:
      fault = EndArgument(*frame);
      if (InCall(*frame)) {
        const uint32_t most = names_.function(frame->function).max_arguments;
        fault = FirstOf(Violates(++frame->argument >= most, Fault::kTooManyArguments), fault);
      }
      ClearExpression(frame);
      frame->flags = 0;
      break;
    case Role::kChain: {
      fault = EndExpression(*frame);
      // If nothing follows, this is still the type of the whole.
      const Type type = TypeOfExpression(*frame);
      ClearExpression(frame);
      frame->operand = type;
      break;
    }
  }
  const bool is_binders =
      token.fault == NameFault::kUnknownName || token.fault == NameFault::kUnknownMember;
  met_meaning_fault_ |= is_binders;
  if (token.fault != NameFault::kNone && (options_.types || !is_binders)) {
    frame->flags |= token.called ? Frame::kBadIfCalled : Frame::kBadUnlessCalled;
  }
  return fault;
}

[[gnu::always_inline]] inline Fault Parser::Infix(uint8_t op, Frame* frame) {
  const std::vector<Operator>& operators = language_.operators;
  const uint32_t precedence = operators[op].precedence;
  const uint8_t last = frame->last_operator;
  Fault fault = Fault::kNone;
  if (last != 0 && operators[last].precedence >= precedence) {
    const uint8_t loosest = frame->loosest_operator;
    const uint8_t left = operators[loosest].precedence >= precedence ? loosest : last;
    fault = CheckOperand(last, frame->operand);
    if (fault == Fault::kNone) fault = CheckOperand(op, operators[left].result);
  } else {
    fault = CheckOperand(op, frame->operand);
    if (fault == Fault::kNone) fault = CheckOperand(last, operators[op].result);
  }

  if (precedence > language_.comparison_precedence) {
    frame->side_operator = Looser(frame->side_operator, op);
  } else {
    fault = FirstOf(fault, CheckComparison(*frame));
    const Type left = frame->left_side == kNothing ? TypeOfSide(*frame) : kAnyType;
    frame->left_side = operators[op].compares ? left : kNothing;
    frame->side_operator = 0;
  }
  frame->last_operator = op;
  frame->loosest_operator = Looser(frame->loosest_operator, op);
  ClearOperand(frame);
  return fault;
}

Fault Parser::EndExpression(const Frame& frame) {
  return FirstOf(CheckOperand(frame.last_operator, frame.operand), CheckComparison(frame));
}

Fault Parser::EndArgument(const Frame& frame) {
  const Fault fault = EndExpression(frame);
  if (fault != Fault::kNone || !InCall(frame)) return fault;
  const uint8_t parameter = names_.function(frame.function).ParameterAt(frame.argument);
  return Mistyped(!Contains(language_.parameters[parameter].accepts, TypeOfExpression(frame)),
                  Fault::kArgumentType);
}

Fault Parser::CheckOperand(uint8_t op, Type type) {
  if (Contains(language_.operators[op].accepts, type)) return Fault::kNone;
  failed_operator_ = op;
  // An operator with a fault of its own stands for a rule of syntax.
  return language_.operators[op].fault.code.empty() || !language_.plain_signatures
             ? Mistyped(true, Fault::kOperandType)
             : Violates(true, Fault::kOperandType);
}

Fault Parser::Mistyped(bool mistyped, Fault fault) {
  met_meaning_fault_ |= mistyped;
  return Violates(mistyped && options_.types, fault);
}

Fault Parser::CheckComparison(const Frame& frame) {
  const uint8_t left = language_.types[frame.left_side].family;
  if (left == 0) return Fault::kNone;
  const uint8_t right = language_.types[TypeOfSide(frame)].family;
  return Mistyped(right != 0 && left != right, Fault::kComparison);
}

Type Parser::TypeOfExpression(const Frame& frame) const {
  const uint8_t op = frame.loosest_operator;
  return op == 0 ? frame.operand : language_.operators[op].result;
}

Type Parser::TypeOfSide(const Frame& frame) const {
  return frame.side_operator == 0 ? frame.operand : language_.operators[frame.side_operator].result;
}

uint8_t Parser::Looser(uint8_t a, uint8_t b) const {
  return a != 0 && language_.operators[a].precedence < language_.operators[b].precedence ? a : b;
}

uint32_t Parser::Store(const Frame& frame) {
  if (options_.share_stacks) {
    const auto [entry, is_new] = stored_.try_emplace(frame, stacks_.size());
    if (!is_new) return entry->second;
  }
  stacks_.push_back(frame);
  return stacks_.size() - 1;
}

}  // namespace lastmile
