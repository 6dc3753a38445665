#include "engine/syntax/patterns/token_matcher.h"

#include "absl/algorithm/container.h"

namespace lastmile {
namespace {

// Looking at this many tokens takes about as long as one state of a search.
constexpr size_t kTokensPerState = 4;

}  // namespace

TokenMatcher::TokenMatcher(Budget& budget, const Parsed& formula)
    : budget_(budget), text_(formula), sketch_(SketchOf(formula)) {}

bool TokenMatcher::MayMatch(const TokenPattern& pattern) const {
  return absl::c_all_of(pattern.needs, [&](const Sketch& need) { return (need & sketch_).any(); });
}

std::optional<PatternMatch> TokenMatcher::MatchAt(const TokenPattern& pattern, uint32_t first) {
  PatternMatch match{{first, first}, {}};
  if (!tried_.empty()) tried_.clear();
  choices_.clear();
  Choice choice = {0, first, kNoToken, 0, std::nullopt};
  while (!Follow(pattern, choice, &match) || match.tokens.empty()) {
    if (choices_.empty()) return std::nullopt;
    choice = choices_.back();
    choices_.pop_back();
    match.captures.resize(choice.captures);
    if (choice.capture) match.captures.push_back(*choice.capture);
  }
  return match;
}

// Runs until the pattern ends, a word fails, or a hole leaves its ends as choices.
bool TokenMatcher::Follow(const TokenPattern& pattern, Choice choice, PatternMatch* match) {
  using Step = TokenPattern::Step;
  const auto size = static_cast<uint32_t>(text_.formula().tokens.size());
  choice.captures = match->captures.size();
  choice.capture.reset();
  while (choice.step < pattern.steps.size()) {
    const Step& step = pattern.steps[choice.step++];
    switch (step.kind) {
      case Step::kWord:
        if (!text_.HasWordAt(step.word, choice.at)) return false;
        choice.at += step.word.size();
        break;
      case Step::kTry:
        choices_.push_back(choice);
        choices_.back().step = step.target;
        break;
      case Step::kJump:
        choice.step = step.target;
        break;
      case Step::kEnd:
        choice.end = choice.at;
        break;
      case Step::kHole:
        if (choice.at >= size) return false;
        text_.EndsOf(text_.formula().language().holes[step.hole_class], choice.at, &ends_);
        if (ends_.empty() || !tried_.emplace(choice.step, choice.at).second ||
            !budget_.Spend(ends_.size() / kTokensPerState)) {
          return false;
        }
        for (const uint32_t end : ends_) {
          Choice& next = choices_.emplace_back(choice);
          next.at = end;
          if (step.hole != kUnnamedHole) next.capture = {step.hole, {choice.at, end}};
        }
        return false;
    }
  }
  match->tokens.last = std::min({choice.end, choice.at, size - 1});
  return true;
}

}  // namespace lastmile
