#include "trials/mistakes.h"

#include <algorithm>
#include <cmath>

#include "engine/repair/propose/proposers.h"

namespace lastmile {
namespace {

// A mistake is e times rarer for each 1/kSharpness of cost.
constexpr double kSharpness = 3;
// People go wrong with closers far more than their cost alone says, and with rules less.
constexpr float kCloserBonus = 0.45F;
constexpr float kRulePenalty = 0.6F;
constexpr float kMovePenalty = 0.4F;
constexpr float kSwapPenalty = 0.8F;
constexpr size_t kFarthestMove = 8;
constexpr int kMostTries = 40;

template <typename Predicate>
std::optional<size_t> PickIndex(size_t count, Random& random, Predicate fits) {
  std::optional<size_t> picked;
  size_t seen = 0;
  for (size_t i = 0; i < count; ++i) {
    if (fits(i) && random() % ++seen == 0) picked = i;
  }
  return picked;
}

class Sites {
 public:
  Sites(const Language& language, const Formula& formula)
      : language_(language), tokens_(formula.tokens) {}

  // Whether only closers come before the next terminator, or the end.
  bool IsAtEnd(size_t index) const {
    while (Info(tokens_[index]).nesting < 0) ++index;
    return tokens_[index].terminal == kEnd || Info(tokens_[index]).terminator;
  }

  // Two words do not run together when the mark between them is dropped.
  Edit Removal(size_t index) const {
    const bool between_words = index > 0 && !Info(tokens_[index - 1]).literal &&
                               !Info(tokens_[index + 1]).literal &&
                               tokens_[index + 1].terminal != kEnd;
    return {tokens_[index].span, between_words && Info(tokens_[index]).nesting == 0 ? " " : ""};
  }

  // Openers stray to the start of an operand, and everything else to the end of one.
  bool Fits(Terminal terminal, size_t before) const {
    if (before == 0) return false;
    const TerminalInfo& left = Info(tokens_[before - 1]);
    const bool after_operand = (!left.literal || left.nesting < 0) && !tokens_[before - 1].called;
    if (language_.terminals[terminal].nesting > 0) return !after_operand;
    const Terminal right = tokens_[before].terminal;
    return (after_operand && right != language_.syntax.member) ||
           tokens_[before - 1].terminal == terminal;
  }

  Edit Insertion(Terminal terminal, size_t before) const {
    const TerminalInfo& info = language_.terminals[terminal];
    const uint32_t at =
        info.nesting > 0 || before == 0 ? tokens_[before].span.start : tokens_[before - 1].span.end;
    return {{at, at}, info.name};
  }

 private:
  const TerminalInfo& Info(const Token& token) const { return language_.terminals[token.terminal]; }

  const Language& language_;
  const std::vector<Token>& tokens_;
};

}  // namespace

int DrawCountOfMistakes(Random& random) {
  const uint64_t roll = random() % 20;
  return roll < 15 ? 1 : roll < 19 ? 2 : 3;
}

MistakeMaker::MistakeMaker(const Language& language) : language_(language) {
  for (size_t index = 0; index < language.terminals.size(); ++index) {
    const auto terminal = static_cast<Terminal>(index);
    const TerminalInfo& info = language.terminals[terminal];
    if (!info.literal) continue;
    const float bonus = info.nesting < 0 ? kCloserBonus : 0;
    if (info.insert_cost > 0) {
      Offer({Mutation::kDrop, terminal}, info.insert_cost - bonus);
      Offer({Mutation::kSwap, terminal}, info.insert_cost + kSwapPenalty);
      if (info.nesting < 0) Offer({Mutation::kDropAtEnd, terminal}, info.end_cost - bonus);
    }
    if (info.remove_cost > 0) {
      Offer({Mutation::kAdd, terminal}, info.remove_cost - bonus / 2);
      if (info.end_cost < info.remove_cost)
        Offer({Mutation::kAddAtEnd, terminal},
              info.end_cost - bonus / 2 + (info.nesting < 0 ? 0 : kMovePenalty));
    }
    if (info.insert_cost > 0 && info.remove_cost > 0 && info.nesting != 0) {
      Offer({Mutation::kMove, terminal}, info.insert_cost + kMovePenalty - bonus);
    }
    for (const auto& [meant, cost, guess] : info.confusions)
      Offer({Mutation::kConfuse, meant, terminal}, cost + kMovePenalty);
  }
  for (const Rewrite& rewrite : language.rewrites) {
    if (rewrite.undo) Offer({Mutation::kUndo, kEnd, kEnd, &rewrite}, rewrite.cost + kRulePenalty);
  }
}

void MistakeMaker::Offer(const Mutation& mutation, float cost) {
  mutations_.push_back(mutation);
  cumulative_weights_.push_back((cumulative_weights_.empty() ? 0 : cumulative_weights_.back()) +
                                std::exp(-kSharpness * cost));
}

Edits MistakeMaker::Make(const Formula& formula, const Mutation& mutation, Random& random) const {
  const std::vector<Token>& tokens = formula.tokens;
  const Sites sites(language_, formula);
  const auto undo = [&](size_t i) {
    return Substitute(formula.setting(), formula.source, *mutation.rewrite->undo,
                      mutation.rewrite->rule, tokens[i].span.start);
  };
  const std::optional<size_t> at = PickIndex(tokens.size(), random, [&](size_t i) {
    if (mutation.kind == Mutation::kUndo) return !undo(i).empty();
    if (mutation.kind == Mutation::kAdd) return sites.Fits(mutation.terminal, i);
    if (mutation.kind == Mutation::kAddAtEnd)
      return sites.IsAtEnd(i) && sites.Fits(mutation.terminal, i);
    return tokens[i].terminal == mutation.terminal &&
           (mutation.kind != Mutation::kDropAtEnd || sites.IsAtEnd(i));
  });
  if (!at) return {};
  const Edit removal = tokens[*at].terminal == kEnd ? Edit() : sites.Removal(*at);
  switch (mutation.kind) {
    case Mutation::kUndo:
      return undo(*at)[0].edits;
    case Mutation::kAdd:
    case Mutation::kAddAtEnd:
      return {sites.Insertion(mutation.terminal, *at)};
    case Mutation::kConfuse:
      return {{removal.span, language_.terminals[mutation.typed].name}};
    case Mutation::kSwap:
      if (!language_.terminals[tokens[*at + 1].terminal].unreliable_in_paper) return {};
      return {removal,
              {{tokens[*at + 1].span.end, tokens[*at + 1].span.end},
               language_.terminals[mutation.terminal].name}};
    case Mutation::kMove: {
      const std::optional<size_t> to = PickIndex(tokens.size(), random, [&](size_t i) {
        const bool near =
            std::max(i, *at) - std::min(i, *at) <= kFarthestMove || i + 1 == tokens.size();
        return near && i != *at && i != *at + 1 && sites.Fits(mutation.terminal, i);
      });
      if (!to) return {};
      const Edit insertion = sites.Insertion(mutation.terminal, *to);
      return *to < *at ? Edits{insertion, removal} : Edits{removal, insertion};
    }
    default:
      return {removal};
  }
}

std::optional<Mistake> MistakeMaker::Break(const Formula& valid, Random& random) const {
  if (mutations_.empty()) return std::nullopt;
  const int wanted = DrawCountOfMistakes(random);
  Mistake mistake{valid, {}};
  Edits all;
  const Mutation* last = nullptr;
  int made = 0;
  for (int tries = 0; tries < kMostTries && made < wanted; ++tries) {
    const double point = std::generate_canonical<double, 53>(random) * cumulative_weights_.back();
    const Mutation* mutation = &mutations_[std::lower_bound(cumulative_weights_.begin(),
                                                            cumulative_weights_.end(), point) -
                                           cumulative_weights_.begin()];
    // People repeat themselves.
    if (last != nullptr && random() % 3 == 0) mutation = last;
    const Edits edits = Make(mistake.broken, *mutation, random);
    if (edits.empty()) continue;
    Formula next = mistake.broken.Edited(edits);
    if (next.valid()) continue;
    all = ComposeEdits(all, mistake.broken.source.text, edits);
    mistake.broken = std::move(next);
    last = mutation;
    ++made;
  }
  if (made == 0) return std::nullopt;
  for (const Span edit : SpansAfter(all)) mistake.places.push_back(edit.start);
  return mistake;
}

}  // namespace lastmile
