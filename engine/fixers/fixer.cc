#include "engine/fixers/fixer.h"

#include <cmath>
#include <limits>

#include "absl/algorithm/container.h"
#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "engine/text/unicode.h"

namespace lastmile {
namespace {

constexpr size_t kMostForOneFault = 4;

// With the white space around each, which may end it.
std::string CommentsIn(const Formula& formula, Span span) {
  std::string comments;
  for (size_t i = std::max<size_t>(formula.TokenAt(span.start), 1);
       i < formula.tokens.size() && formula.tokens[i].span.start <= span.end; ++i) {
    const Span gap = {formula.tokens[i - 1].span.end, formula.tokens[i].span.start};
    if (gap.start >= span.start && absl::c_any_of(gap.In(formula.source.text), absl::ascii_isgraph))
      absl::StrAppend(&comments, gap.In(formula.source.text));
  }
  return comments;
}

}  // namespace

Wording MessageFor(absl::string_view rule, absl::string_view typed, absl::string_view meant) {
  if (rule != kSpelling && rule != kSynonym) return {};
  return Say("edit.change-name", "Change {typed} to {meant}",
             {{"typed", Excerpt(typed)}, {"meant", Excerpt(meant)}});
}

std::string Fixer::Written(absl::string_view name) const {
  const auto keyword = language.keywords.find(FoldCase(name));
  const bool is_reserved = keyword != language.keywords.end() && keyword->second == name &&
                           !language.built_in_names.contains(name) &&
                           !absl::c_linear_search(rules.owners, name);
  if (IsPlainWord(name) && !is_reserved) return std::string(name);
  const std::string& quote = language.syntax.name_quote;
  return absl::StrCat(quote, absl::StrReplaceAll(name, {{quote, quote + quote}}), quote);
}

std::string Fixer::Dotted(absl::string_view name) const {
  const Terminal dot = language.syntax.member;
  return (dot == kNoTerminal ? "" : language.terminals[dot].name) + Written(name);
}

void Fixer::Add(absl::string_view rule, Edits changes, float extra, bool guess) {
  const std::optional<RuleId> id = formula.setting().BuiltIn(rule);
  if (!id || std::isinf(extra)) return;
  Proposal& proposal = proposals_.emplace_back();
  for (Edit& change : changes) {
    if (change.span.size() == 0 && change.replacement.empty()) continue;
    Wording message = MessageFor(rule, TextOf(change.span), change.replacement);
    change.replacement += CommentsIn(formula, change.span);
    proposal.edits.push_back(
        language.MakeEdit(*id, change.span, std::move(change.replacement), std::move(message)));
  }

  proposal.cost = std::max(language.rules[*id].cost + extra, kLeastFixCost);
  proposal.guess = guess;
}

void Fixer::Wrap(absl::string_view rule, NodeIndex node, std::string before, std::string after,
                 float extra, bool guess) {
  const Span span = SpanOf(node);
  Add(rule,
      {{{span.start, span.start}, std::move(before)}, {{span.end, span.end}, std::move(after)}},
      extra, guess);
}

Proposals Fixer::Take() {
  absl::c_stable_sort(proposals_,
                      [](const Proposal& a, const Proposal& b) { return a.cost < b.cost; });
  proposals_.resize(std::min(proposals_.size(), kMostForOneFault));
  return std::exchange(proposals_, {});
}

float CostOfFit(const ValueType& type, const Want& want) {
  if (!Fits(type, want)) return std::numeric_limits<float>::infinity();
  if (want.says_nothing()) return 0;
  if (!FitsExactly(type, want)) return kConvertedCost;
  if (want.fields == nullptr || type.fields == want.fields) return 0;
  if (!type.has_rows()) return kOtherFieldsCost;
  const auto is_wanted = [&](const Field* field) {
    return want.fields->Find(field->name) != nullptr;
  };
  return IsOpen(type.fields) || absl::c_all_of(type.fields->List(8), is_wanted) ? 0
                                                                                : kOtherFieldsCost;
}

}  // namespace lastmile
