#include <algorithm>
#include <array>

#include "absl/algorithm/container.h"
#include "engine/repair/propose/proposers.h"
#include "engine/text/unicode.h"

namespace lastmile {
namespace {

constexpr size_t kMostEnds = 6;
constexpr int kMostEndsTried = 24;

// Index 1 is the whole pattern, and `$n` is at n + 1.
using Groups = std::array<re2::StringPiece, Substitution::kMaxGroups + 2>;

bool Matches(const RE2& regex, const Source& source, Span range, RE2::Anchor anchor,
             Groups* groups) {
  const int count = std::min<int>(regex.NumberOfCapturingGroups() + 1, groups->size());
  return regex.Match(source.shadow, range.start, range.end, anchor, groups->data(), count);
}

Span SpanOf(const Source& source, re2::StringPiece piece) {
  const auto start = static_cast<uint32_t>(piece.data() - source.shadow.data());
  return {start, start + static_cast<uint32_t>(piece.size())};
}

Proposal Expand(const Notation& notation, const Source& source, const Substitution& substitution,
                RuleId rule, const Groups& groups) {
  const Separators& separators = notation.locale().separators;
  const Span whole = SpanOf(source, groups[1]);
  Proposal replaced{.edits = {}, .end = whole.end};
  uint32_t at = whole.start;
  std::string pending;
  const auto replace_up_to = [&](uint32_t end) {
    if (end > at || !pending.empty()) {
      replaced.edits.push_back(notation.language().MakeEdit(rule, {at, end}, pending));
    }
    pending.clear();
  };
  for (const Fix::Part& part : substitution.replacement) {
    switch (part.kind) {
      case Fix::Part::kText:
        pending += part.text;
        break;
      case Fix::Part::kSeparator:
        pending += Localize(notation.language(), separators, part.text, source.InArray(at));
        break;
      case Fix::Part::kDecimal:
        pending += separators.decimal;
        break;
      case Fix::Part::kFunction:
        pending += notation.names().WrittenName(part.index);
        break;
      case Fix::Part::kGroup:
        if (groups[part.index + 1].empty()) break;
        if (const Span group = SpanOf(source, groups[part.index + 1]); group.start >= at) {
          replace_up_to(group.start);
          at = std::min(group.end, replaced.end);
        } else {
          pending.append(source.text, group.start, group.size());
        }
        break;
      default:  // A substitution has no holes.
        break;
    }
  }
  replace_up_to(replaced.end);
  return replaced;
}

// A pattern can stop inside a letter, as the shadow has a byte for each of its bytes.
bool IsUsable(const Source& source, const Proposal& replaced) {
  return IsCharacterBoundary(source.text, replaced.end) &&
         absl::c_all_of(replaced.edits, [&](const Edit& edit) {
           return IsCharacterBoundary(source.text, edit.span.start) &&
                  IsCharacterBoundary(source.text, edit.span.end) && IsUtf8(edit.replacement);
         });
}

}  // namespace

Proposals Substitute(const Notation& notation, const Source& source,
                     const Substitution& substitution, RuleId rule, uint32_t start,
                     bool every_end) {
  const uint32_t limit = std::min<size_t>(source.shadow.size(), start + kRuleWindow);
  Proposals found;
  Groups groups;
  const auto offer = [&] {
    Proposal replaced = Expand(notation, source, substitution, rule, groups);
    if (!groups[1].empty() && IsUsable(source, replaced)) found.push_back(std::move(replaced));
  };
  if (!every_end) {
    if (Matches(*substitution.trigger, source, {start, limit}, RE2::ANCHOR_START, &groups)) offer();
    return found;
  }
  uint32_t end = start;
  for (int tried = 0; tried < kMostEndsTried && found.size() < kMostEnds && end < limit; ++tried) {
    re2::StringPiece next;
    if (!substitution.follower->Match(source.shadow, end + 1, limit, RE2::UNANCHORED, &next, 1))
      break;
    end = SpanOf(source, next).start;
    if (Matches(*substitution.body, source, {start, end}, RE2::ANCHOR_BOTH, &groups)) offer();
  }
  return found;
}

bool AppliesIn(const Notation& notation, const Rewrite& rewrite, const Frame& frame) {
  if (rewrite.after.any() && !rewrite.after[frame.previous]) return false;
  if (rewrite.calls != kNoFunction && rewrite.calls != frame.callee) return false;
  if (rewrite.in_call.empty() && rewrite.in_argument.empty() && !rewrite.in_parameter) return true;
  const Function& function = notation.names().function(frame.function);
  return notation.language().automaton.rules[frame.scope].scope == Scope::kCall &&
         (rewrite.in_call.empty() || absl::c_linear_search(rewrite.in_call, frame.function)) &&
         (rewrite.in_argument.empty() ||
          absl::c_linear_search(rewrite.in_argument, frame.argument + 1U)) &&
         (!rewrite.in_parameter || function.ParameterAt(frame.argument) == *rewrite.in_parameter);
}

}  // namespace lastmile
