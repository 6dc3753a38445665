#include "engine/repair/search/found.h"

#include <cmath>
#include <optional>

#include "absl/algorithm/container.h"
#include "engine/syntax/meaning.h"
#include "engine/tuning.h"

namespace lastmile {
namespace {

// Equal for formulas that may mean the same. It spares most candidates a tree.
uint64_t HashOutline(const Language& language, const Formula& formula) {
  uint64_t hash = 0;
  for (const Token& token : formula.tokens) {
    if (!language.terminals[token.terminal].literal) {
      hash = MixHash(hash, token.terminal);
    }
  }
  return hash;
}

}  // namespace

float ShareOfStatistics(const Formula& typed) {
  const bool is_beside_context = typed.has_meaning_fault() && typed.language().syntax.typed_names &&
                                 !typed.names().context().symbols.empty();
  return is_beside_context ? kShareBesideContext : 1;
}

uint64_t HashTokens(const Formula& formula) {
  uint64_t hash = 0;
  for (const Token& token : formula.tokens)
    hash = HashText(token.span.In(formula.source.text), hash);
  return hash;
}

void SortByScore(std::vector<Found>* found) {
  const auto is_better = [](const Found& a, const Found& b) { return a.score < b.score; };
  // They are large, and a stable sort moves even those that are in order.
  if (!absl::c_is_sorted(*found, is_better)) absl::c_stable_sort(*found, is_better);
}

bool Includes(const Edits& edits, const Edits& fewer) {
  if (edits.size() <= fewer.size()) return false;
  auto next = edits.begin();
  for (const Edit& edit : fewer) {
    next = std::find_if(next, edits.end(), [&](const Edit& other) {
      return other.span == edit.span && other.replacement == edit.replacement;
    });
    if (next == edits.end()) return false;
    ++next;
  }
  // A translation that goes further is another reading, and not the same with more.
  const auto edit_at = [&](const Edit& other) {
    return absl::c_partition_point(
        edits, [&](const Edit& own) { return own.span.start < other.span.start; });
  };
  const bool translates = absl::c_any_of(fewer, [&](const Edit& other) {
    return other.rule == kTranslate || edit_at(other)->rule == kTranslate;
  });
  return absl::c_any_of(edits, [&](const Edit& edit) {
    const auto is_same = [&](const Edit& other) { return other.span == edit.span; };
    return (edit.rule != kTranslate || !translates) && absl::c_none_of(fewer, is_same);
  });
}

void DropNoise(const Setting& setting, std::vector<Found>* found) {
  if (found->size() < 2) return;
  const Language& language = setting.language();
  std::vector<uint64_t> outlines;
  for (const Found& each : *found) outlines.push_back(HashOutline(language, each.formula));
  std::vector<std::optional<uint64_t>> meanings(found->size());
  const auto meaning = [&](size_t i) {
    if (!meanings[i]) meanings[i] = HashMeaning((*found)[i].formula);
    return meanings[i];
  };
  const float sharpness = language.limits.confidence_sharpness;
  const bool may_merge = setting.request().preset == Preset::kDefault;
  std::vector<bool> noisy(found->size());
  for (size_t i = 1; i < found->size(); ++i) {
    for (size_t j = 0; j < i && !noisy[i]; ++j) {
      Found& each = (*found)[i];
      Found& better = (*found)[j];
      noisy[i] = Includes(each.candidate.edits, better.candidate.edits);
      const bool is_plainer = may_merge && !noisy[j] &&
                              each.candidate.edits.size() < better.candidate.edits.size() &&
                              each.candidate.cost < better.candidate.cost;
      if (noisy[i] || (each.formula.tokens.size() <= better.formula.tokens.size() && !is_plainer) ||
          outlines[i] != outlines[j] || meaning(i) != meaning(j))
        continue;
      noisy[i] = true;
      if (!may_merge || noisy[j]) continue;
      // They are one answer, with the odds of both. The prior dislikes the author's own spare
      // brackets, but a repair that also takes those out is not the plainer one.
      const float joint =
          better.score - std::log1p(std::exp(sharpness * (better.score - each.score))) / sharpness;
      if (is_plainer) std::swap(each, better);
      better.score = joint;
    }
  }
  size_t index = 0;
  std::erase_if(*found, [&](const Found&) { return noisy[index++]; });
  SortByScore(found);
}

}  // namespace lastmile
