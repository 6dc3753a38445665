#include "service/plural_rule.h"

#include <utility>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/strip.h"

namespace lastmile {
namespace {

struct PluralOperator {
  absl::string_view mark;
  int precedence;
  uint64_t (*apply)(uint64_t, uint64_t);  // Null for a bracket, or a part of a choice.
};

// A mark comes before any other that starts it.
constexpr PluralOperator kPluralOperators[] = {
    {"(", 0, nullptr},
    {")", 1, nullptr},
    {"?", 0, nullptr},
    {":", 1, nullptr},
    {"||", 2, [](uint64_t a, uint64_t b) -> uint64_t { return a != 0 || b != 0; }},
    {"&&", 3, [](uint64_t a, uint64_t b) -> uint64_t { return a != 0 && b != 0; }},
    {"==", 4, [](uint64_t a, uint64_t b) -> uint64_t { return a == b; }},
    {"!=", 4, [](uint64_t a, uint64_t b) -> uint64_t { return a != b; }},
    {"<=", 5, [](uint64_t a, uint64_t b) -> uint64_t { return a <= b; }},
    {">=", 5, [](uint64_t a, uint64_t b) -> uint64_t { return a >= b; }},
    {"<", 5, [](uint64_t a, uint64_t b) -> uint64_t { return a < b; }},
    {">", 5, [](uint64_t a, uint64_t b) -> uint64_t { return a > b; }},
    {"%", 6, [](uint64_t a, uint64_t b) -> uint64_t { return b == 0 ? 0 : a % b; }}};

class PluralStacks {
 public:
  // Each gives false if the rule cannot go on so.
  bool Push(uint64_t value) {
    values_.push_back(value);
    return std::exchange(wants_value_, false);
  }

  bool Push(const PluralOperator& op) {
    if (wants_value_ != (op.mark == "(")) return false;
    wants_value_ = op.mark != ")";
    // Choices group from the right, so a "?" leaves an earlier ":" waiting.
    if (op.mark != "(") Reduce(op.mark == "?" ? 2 : op.precedence);
    if (op.precedence == 1) {
      if (waiting_.empty() || waiting_.back()->mark != (op.mark == ")" ? "(" : "?")) return false;
      waiting_.pop_back();
    }
    if (wants_value_) waiting_.push_back(&op);
    return true;
  }

  std::optional<uint64_t> Finish() {
    if (wants_value_) return std::nullopt;
    Reduce(1);
    return waiting_.empty() ? std::optional(values_.back()) : std::nullopt;
  }

 private:
  uint64_t Pop() {
    const uint64_t value = values_.back();
    values_.pop_back();
    return value;
  }

  void Reduce(int least) {
    for (; !waiting_.empty() && waiting_.back()->precedence >= least; waiting_.pop_back()) {
      const uint64_t right = Pop();
      const uint64_t left = Pop();
      const auto apply = waiting_.back()->apply;
      values_.push_back(apply != nullptr ? apply(left, right) : Pop() != 0 ? left : right);
    }
  }

  std::vector<uint64_t> values_;
  std::vector<const PluralOperator*> waiting_;
  bool wants_value_ = true;
};

bool ReadPluralToken(absl::string_view* rest, uint64_t count, PluralStacks* stacks) {
  if (absl::ConsumePrefix(rest, "n")) return stacks->Push(count);
  for (const PluralOperator& op : kPluralOperators) {
    if (absl::ConsumePrefix(rest, op.mark)) return stacks->Push(op);
  }
  if (!absl::ascii_isdigit(rest->front())) return false;
  uint64_t number = 0;
  for (; !rest->empty() && absl::ascii_isdigit(rest->front()); rest->remove_prefix(1))
    number = number * 10 + (rest->front() - '0');
  return stacks->Push(number);
}

}  // namespace

std::optional<uint64_t> PluralForm(absl::string_view rule, uint64_t count) {
  PluralStacks stacks;
  while (!(rule = absl::StripLeadingAsciiWhitespace(rule)).empty()) {
    if (!ReadPluralToken(&rule, count, &stacks)) return std::nullopt;
  }
  return stacks.Finish();
}

}  // namespace lastmile
