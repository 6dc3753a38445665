#include "engine/fixers/fixer.h"

#include <cmath>
#include <limits>

#include "absl/algorithm/container.h"
#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "engine/text/unicode.h"
#include "engine/tuning.h"

namespace lastmile {
namespace {

constexpr size_t kMostForOneFault = 4;

// With the white space around each, which may end it.
std::string CommentsIn(const Analysis& analysis, Span span) {
  std::string comments;
  for (size_t i = std::max<size_t>(TokenAt(analysis, span.start), 1);
       i < analysis.tokens.size() && analysis.tokens[i].span.start <= span.end; ++i) {
    const Span gap = {analysis.tokens[i - 1].span.end, analysis.tokens[i].span.start};
    if (gap.start >= span.start &&
        absl::c_any_of(gap.In(analysis.source.text), absl::ascii_isgraph))
      absl::StrAppend(&comments, gap.In(analysis.source.text));
  }
  return comments;
}

}  // namespace

std::string Suggestions::NameAt(NodeIndex node) const {
  return NameOf(language, analysis.source, analysis.tokens[tree[node].token]).name;
}

std::string Suggestions::Written(absl::string_view name) const {
  const auto keyword = language.keywords.find(FoldCase(name));
  const bool is_reserved = keyword != language.keywords.end() && keyword->second == name &&
                           !language.built_in_names.contains(name) &&
                           !absl::c_linear_search(rules.owners, name);
  if (IsPlainWord(name) && !is_reserved) return std::string(name);
  const std::string& quote = language.syntax.name_quote;
  return absl::StrCat(quote, absl::StrReplaceAll(name, {{quote, quote + quote}}), quote);
}

std::string Suggestions::Dotted(absl::string_view name) const {
  const Terminal dot = language.syntax.member;
  return (dot == kNoTerminal ? "" : language.terminals[dot].name) + Written(name);
}

void Suggestions::Add(absl::string_view rule, std::vector<Change> changes, float extra,
                      bool guess) {
  const std::optional<RuleId> id = language.FindRule(rule);
  if (!id || !workspace.IsEnabled(*id) || std::isinf(extra)) return;
  Proposal& proposal = proposals_.emplace_back();
  for (Change& change : changes) {
    if (change.span.size() == 0 && change.text.empty()) continue;
    std::string message;
    if (rule == kSpelling) {
      message = absl::StrCat("Change ", Excerpt(TextOf(change.span)), " to ", Excerpt(change.text));
    }
    change.text += CommentsIn(analysis, change.span);
    proposal.edits.push_back(
        workspace.MakeEdit(*id, change.span, std::move(change.text), std::move(message)));
  }
  constexpr float kLeastCost = 0.1F;
  proposal.cost = std::max(language.rules[*id].cost + extra, kLeastCost);
  proposal.guess = guess;
}

void Suggestions::Wrap(absl::string_view rule, NodeIndex node, std::string before,
                       std::string after, float extra, bool guess) {
  const Span span = SpanOf(node);
  Add(rule,
      {{{span.start, span.start}, std::move(before)}, {{span.end, span.end}, std::move(after)}},
      extra, guess);
}

std::vector<Proposal> Suggestions::Take() {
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
  const std::vector<const Field*> some =
      IsOpen(type.fields) ? std::vector<const Field*>() : type.fields->List(8);
  const bool agrees = absl::c_all_of(
      some, [&](const Field* field) { return want.fields->Find(field->name) != nullptr; });
  return agrees ? 0 : kOtherFieldsCost;
}

}  // namespace lastmile
