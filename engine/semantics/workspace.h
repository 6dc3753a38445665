// What every stage of one repair shares, and the plain parse that they all rely on.
#pragma once

#include <string>
#include <vector>

#include "engine/request.h"
#include "engine/syntax/parser.h"

namespace lastmile {

struct Binding;
class Tree;

// One ordinary parse, which stops at the first fault, and what the binder makes of it.
struct Analysis {
  bool valid() const { return fault == Fault::kNone; }
  bool has_type_fault() const {
    return fault == Fault::kArgumentType || fault == Fault::kOperandType ||
           fault == Fault::kComparison || (binding != nullptr && !valid());
  }
  // The index of the token at which the parse failed.
  size_t fault_index() const { return fault_token; }

  Source source;
  std::vector<Token> tokens;  // All of them, with kEnd last.
  std::vector<Frame> frames;  // The state before each token, up to the fault.
  Fault fault = Fault::kNone;
  uint32_t fault_token = 0;
  const Operator* failed_operator = nullptr;
  Type type = kAnyType;  // Of the whole, if it is valid.
  // If the language has a binder, and the formula has no faults but those that it judges.
  std::shared_ptr<const Binding> binding;
};

// How deep the brackets go, whether or not the formula parses.
size_t NestingOf(const Language& language, const Analysis& analysis);

// The index of the token in which, or before which, the offset lies.
size_t TokenAt(const Analysis& analysis, uint32_t offset);

bool IsOfReading(const Language& language, const Edit& edit);

// For one thread at a time. The language and the request must outlive it.
class Workspace {
 public:
  // `disabled` may be empty, or has a place for each rule and then for each rewrite.
  Workspace(const Language& language, const Request& request, const Locale& locale,
            std::vector<bool> disabled = {}, size_t form = 0);

  const Language& language() const { return language_; }
  const Request& request() const { return request_; }
  const Locale& locale() const { return locale_; }
  TokenClassifier& classifier() { return classifier_; }
  Names& names() { return names_; }
  const Names& names() const { return names_; }

  bool IsEnabled(size_t rule) const { return disabled_.empty() || !disabled_[rule]; }
  bool IsEnabled(const Rewrite& rewrite) const {
    return IsEnabled(rewrite.rule) &&
           IsEnabled(language_.rules.size() + (&rewrite - language_.rewrites.data()));
  }
  // The most that the edits within a reading may cost.
  float cost_cap() const {
    const Limits& limits = language_.limits;
    return request_.preset == Preset::kPaper ? limits.paper_global_cost : limits.max_cost;
  }

  Source Read(std::string text) const;
  Analysis Analyze(std::string text);
  // Of the formula that was analysed last, which must be valid. It needs no second parse.
  Tree TreeOfLast(const Analysis& analysis) const;
  // For a formula that is not valid: the first fault that no binder could excuse, if it has one.
  Analysis WithSureFault(const Analysis& analysis);

  // An edit that `rule` explains, with the pack's message unless another is given.
  Edit MakeEdit(RuleId rule, Span span, std::string replacement, std::string message = "") const;

  // Counts search states against the budget. False once it or the time is spent.
  bool Spend(size_t states);
  bool truncated() const { return truncated_; }
  // How often the nearby formulas had each of the prior's contexts, and each terminal in one.
  absl::flat_hash_map<uint64_t, float>& nearby() { return nearby_; }
  const absl::flat_hash_map<uint64_t, float>& nearby() const { return nearby_; }
  bool IsOutOfTime() const;

 private:
  void Parse(bool types, Analysis* analysis);

  const Language& language_;
  const Request& request_;
  Locale locale_;
  TokenClassifier classifier_;
  std::shared_ptr<const ContextIndex> context_;
  Names names_;
  std::vector<bool> disabled_;
  std::vector<Parser::Event> events_;
  absl::flat_hash_map<uint64_t, float> nearby_;
  size_t spent_ = 0;
  size_t next_clock_check_ = 0;
  bool truncated_ = false;
};

}  // namespace lastmile
