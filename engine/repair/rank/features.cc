#include "engine/repair/rank/features.h"

#include <algorithm>

#include "absl/algorithm/container.h"

namespace lastmile {
namespace {

// Of the typed formula's tokens, for ranking. A network's time grows with it.
constexpr size_t kRankWindow = 40;
// The localizer sees this far past the fault, which is seldom before the mistake.
constexpr size_t kTokensAfterFault = 24;

// The task feature: a mark and the first byte removed, or the brackets still unbalanced.
enum Mark : uint16_t { kUnmarked = 0, kInserted = 128, kRewritten = 256, kAfterRemoval = 384 };
constexpr int kBalanced = 528;
constexpr int kMostImbalance = 15;

uint16_t Capped(size_t value, Feature feature) {
  return std::min<size_t>(value, kFeatureSizes[feature] - 1);
}

TokenFeatures Describe(const Setting& setting, const Token& token, const Frame& frame,
                       bool in_call) {
  const Function& function = setting.names().function(frame.function);
  const Type type = frame.loosest_operator == 0
                        ? frame.operand
                        : setting.language().operators[frame.loosest_operator].result;
  TokenFeatures features{};
  features[kWordFeature] = token.word;
  features[kTerminalFeature] = token.terminal;
  features[kFunctionFeature] = function.word;
  features[kArgumentFeature] = frame.argument < 8 ? frame.argument : 6 + frame.argument % 2;
  features[kTypeFeature] = type;
  features[kParameterFeature] =
      in_call ? Capped(function.ParameterAt(frame.argument) + 1, kParameterFeature) : 0;
  features[kDepthFeature] = Capped(frame.Depth(), kDepthFeature);
  return features;
}

TokenFeatures DescribeParsed(const Formula& formula, size_t index) {
  const Frame& frame = formula.frames[index];
  const Language& language = formula.language();
  const Token& token = formula.tokens[index];
  TokenFeatures features = Describe(formula.setting(), token, frame,
                                    language.automaton.rules[frame.scope].scope == Scope::kCall);
  if (language.terminals[token.terminal].unreliable_in_paper)
    features[kTaskFeature] = token.terminal;
  return features;
}

// Which of the typed formula's tokens are near an edit that not all candidates make.
std::vector<bool> Window(const Formula& typed, absl::Span<const Found> candidates) {
  const size_t count = typed.tokens.size();
  std::vector<bool> kept(count, count <= kRankWindow);
  if (count <= kRankWindow) return kept;
  const auto all_make = [&](const Edit& edit) {
    return absl::c_all_of(candidates, [&](const Found& other) {
      const Edits& edits = other.candidate.edits;
      const auto at = std::partition_point(edits.begin(), edits.end(), [&](const Edit& e) {
        return e.span.start < edit.span.start;
      });
      return at != edits.end() && at->span == edit.span && at->replacement == edit.replacement;
    });
  };
  std::vector<size_t> places;
  for (const Found& found : candidates) {
    for (const Edit& edit : found.candidate.edits) {
      if (!all_make(edit)) places.push_back(typed.TokenAt(edit.span.start));
    }
  }
  if (places.empty()) places.push_back(typed.fault_token);
  size_t taken = 0;
  for (size_t reach = 0; taken < kRankWindow; ++reach) {
    for (const size_t place : places) {
      // An index below zero wraps around, and so is past the end too.
      for (const size_t index : {place + reach, place - reach - 1}) {
        if (index >= count || kept[index] || taken == kMaxRowTokens) continue;
        kept[index] = true;
        ++taken;
      }
    }
  }
  return kept;
}

Row DescribeCandidate(Task task, const Formula& typed, const Found& found,
                      const std::vector<bool>& window) {
  const Edits& edits = found.candidate.edits;
  const auto removed_byte = [&](const Edit& edit) {
    return edit.span.size() == 0
               ? 0
               : std::min<int>(static_cast<uint8_t>(typed.source.shadow[edit.span.start]), 127);
  };
  Row row;
  size_t next_edit = 0;
  uint32_t growth = 0;  // Wraps around when the text shrinks.
  size_t origin = 0;
  for (size_t i = 0; i < found.formula.tokens.size() && row.size() < kMaxRowTokens; ++i) {
    const Token& token = found.formula.tokens[i];
    uint16_t mark = kUnmarked;
    uint32_t typed_offset = token.span.start - growth;
    for (; next_edit < edits.size(); ++next_edit) {
      const Edit& edit = edits[next_edit];
      const uint32_t start = edit.span.start + growth;
      const uint32_t end = start + edit.replacement.size();
      if (start >= token.span.end && token.terminal != kEnd) break;
      const bool is_whole =
          edit.span.size() == 0 && start <= token.span.start && end >= token.span.end;
      mark = (end <= token.span.start ? kAfterRemoval
              : is_whole              ? kInserted
                                      : kRewritten) +
             removed_byte(edit);
      typed_offset = edit.span.start;
      if (end > token.span.end) break;
      growth += edit.replacement.size() - edit.span.size();
    }
    while (origin + 1 < typed.tokens.size() && typed.tokens[origin].span.end <= typed_offset)
      ++origin;
    if (!window[origin]) continue;
    row.push_back(DescribeParsed(found.formula, i));
    if (task == Task::kRank) row.back()[kTaskFeature] = mark;
  }
  if (row.empty()) row.push_back(DescribeParsed(found.formula, 0));
  return row;
}

}  // namespace

// The parser stopped at the fault, so the calls around each token come from matching
// brackets as they fall.
LocatorInput DescribeBroken(const Formula& typed) {
  const Language& language = typed.language();
  const std::vector<Token>& tokens = typed.tokens;
  const size_t fault = typed.fault_token;
  const size_t last = std::min(tokens.size(), std::max(fault + kTokensAfterFault, kMaxRowTokens));
  int imbalance = 0;
  for (const Token& token : tokens) imbalance += language.terminals[token.terminal].nesting;

  LocatorInput input;
  input.first_token = last > kMaxRowTokens ? last - kMaxRowTokens : 0;
  const BracketIndex& brackets = typed.brackets();
  for (size_t i = input.first_token; i < last; ++i) {
    Frame frame;
    frame.function = brackets[i].callee;
    frame.argument = brackets[i].argument;
    TokenFeatures features =
        Describe(typed.setting(), tokens[i], frame, frame.function != kNoFunction);
    features[kTypeFeature] =
        i < fault ? DescribeParsed(typed, i)[kTypeFeature] : kMaxTypes + (i == fault ? 0 : 1);
    features[kDepthFeature] = Capped(brackets[i].depth, kDepthFeature);
    features[kTaskFeature] = kBalanced + std::clamp(imbalance, -kMostImbalance, kMostImbalance);
    input.row.push_back(features);
  }
  return input;
}

std::vector<Row> DescribeCandidates(Task task, const Formula& typed,
                                    absl::Span<const Found> candidates) {
  const std::vector<bool> window = Window(typed, candidates);
  std::vector<Row> rows;
  rows.reserve(candidates.size());
  for (const Found& found : candidates) {
    rows.push_back(DescribeCandidate(task, typed, found, window));
  }
  return rows;
}

Row DescribeValid(const Formula& formula) {
  Row row;
  for (size_t i = 0; i < std::min(formula.tokens.size(), kMaxRowTokens); ++i) {
    row.push_back(DescribeParsed(formula, i));
  }
  return row;
}

}  // namespace lastmile
