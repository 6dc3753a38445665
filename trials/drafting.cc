#include "trials/drafting.h"

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "trials/slips.h"

namespace lastmile {
namespace {

// A formula of this many tokens is as often cut down as not.
constexpr size_t kLongDraft = 100;
constexpr size_t kShortestDraft = 8;
constexpr int kMostSlipTries = 20;

// One of its calls, or else all of it.
TokenRange DrawPart(const Formula& valid, Random& random) {
  const Tree& tree = valid.tree();
  TokenRange part = tree[tree.root()].tokens;
  if (random() % (valid.tokens.size() + kLongDraft) < kLongDraft) return part;
  size_t total = 0;
  for (NodeIndex index = 0; index < tree.root(); ++index) {
    const TokenRange& tokens = tree[index].tokens;
    const size_t size = tokens.last - tokens.first;
    if (tree[index].kind != Node::kCall || size < kShortestDraft || size > 2 * kLongDraft) continue;
    total += size;
    if (random() % total < size) part = tokens;
  }
  return part;
}

enum class Spacing : uint8_t { kAsSaved, kOneLine, kTight, kAfterSeparators };

Spacing DrawSpacing(Random& random) {
  const uint64_t roll = random() % 10;
  return roll < 6   ? Spacing::kAsSaved
         : roll < 7 ? Spacing::kOneLine
         : roll < 9 ? Spacing::kTight
                    : Spacing::kAfterSeparators;
}

absl::string_view SpaceBefore(const Formula& valid, size_t index, Spacing spacing) {
  const Token& before = valid.tokens[index - 1];
  const Token& token = valid.tokens[index];
  const absl::string_view text = valid.source.text;
  if (spacing == Spacing::kAsSaved) return Span{before.span.end, token.span.start}.In(text);
  const auto is_in_word = [](char byte) {
    return absl::ascii_isalnum(byte) || !absl::ascii_isascii(byte) || byte == '\'' || byte == '"';
  };
  const Syntax& syntax = valid.language().syntax;
  const bool is_needed =
      is_in_word(text[before.span.end - 1]) && is_in_word(text[token.span.start]);
  const bool is_separated = before.terminal == syntax.list || before.terminal == syntax.chain;
  if (spacing == Spacing::kAfterSeparators && is_separated) return " ";
  return token.spaced && (is_needed || spacing == Spacing::kOneLine) ? " " : "";
}

}  // namespace

Formula AsDrafted(const Formula& valid, Random& random) {
  const TokenRange part = DrawPart(valid, random);
  const Spacing spacing = DrawSpacing(random);
  std::string text;
  for (size_t i = part.first; i < part.last; ++i) {
    absl::StrAppend(&text, i == part.first ? "" : SpaceBefore(valid, i, spacing),
                    valid.tokens[i].span.In(valid.source.text));
  }
  Formula drafted(valid.setting(), std::move(text));
  const bool is_intact = drafted.valid() && drafted.tokens.size() == part.last - part.first + 1;
  return is_intact ? drafted : valid;
}

std::optional<Mistake> MakeSlips(const Formula& valid, Random& random) {
  Mistake mistake{valid, {}};
  Edits all;
  std::optional<Slip> last;
  for (int tries = 0, left = DrawCountOfMistakes(random); tries < kMostSlipTries && left > 0;
       ++tries) {
    // People repeat themselves.
    const bool repeats = last && random() % 2 == 0;
    std::optional<Slip> slip =
        MakeSlip(valid.language(), mistake.broken, random, repeats ? &*last : nullptr);
    if (!slip || slip->edits.empty()) continue;
    Formula next(valid.setting(), slip->formula);
    if (next.valid()) continue;
    all = ComposeEdits(all, mistake.broken.source.text, slip->edits);
    mistake.broken = std::move(next);
    last = std::move(slip);
    --left;
  }
  if (!last) return std::nullopt;
  for (const Span edit : SpansAfter(all)) mistake.places.push_back(edit.start);
  return mistake;
}

std::optional<Mistake> MakeMistake(const MistakeMaker& pack, const Formula& valid, Random& random) {
  constexpr uint64_t kOneFromPackIn = 6;
  return random() % kOneFromPackIn == 0 ? pack.Break(valid, random) : MakeSlips(valid, random);
}

}  // namespace lastmile
