// What is fixed for one request: its notation, its context, and which rules it allows.
#pragma once

#include <memory>
#include <vector>

#include "engine/request.h"
#include "engine/semantics/types/type_rules.h"
#include "engine/syntax/notation.h"

namespace lastmile {

// For one thread at a time. The language and the request must outlive it.
class Setting : public Notation {
 public:
  // `disabled` may be empty, or has a place for each rule and then for each rewrite.
  Setting(const Language& language, const Request& request, const Locale& locale = {},
          size_t form = 0, std::vector<bool> disabled = {});

  const Request& request() const { return request_; }
  const ContextIndex& context() const { return *context_; }

  bool IsEnabled(size_t rule) const { return disabled_.empty() || !disabled_[rule]; }
  bool IsEnabled(const Rewrite& rewrite) const {
    return IsEnabled(rewrite.rule) &&
           IsEnabled(language().rules.size() + (&rewrite - language().rewrites.data()));
  }

  // One of pack/built_in_rules.h, if the pack has it and the request allows it.
  std::optional<RuleId> BuiltIn(absl::string_view id) const {
    const std::optional<RuleId> rule = language().FindRule(id);
    return rule && language().rules[*rule].built_in && IsEnabled(*rule) ? rule : std::nullopt;
  }

  // The most that the edits within a reading may cost.
  float cost_cap() const {
    const Limits& limits = language().limits;
    return request_.preset == Preset::kPaper ? limits.paper_global_cost : limits.max_cost;
  }

 private:
  Setting(std::shared_ptr<const ContextIndex> context, const Request& request, const Locale& locale,
          size_t form, std::vector<bool> disabled);

  const Request& request_;
  std::shared_ptr<const ContextIndex> context_;
  std::vector<bool> disabled_;
};

}  // namespace lastmile
