#include "engine/repair/propose/witnesses.h"

#include "absl/algorithm/container.h"
#include "absl/strings/ascii.h"
#include "engine/syntax/area.h"
#include "engine/text/unicode.h"

namespace lastmile {
namespace {

// A longer formula's further tokens would add little but time.
constexpr size_t kMostWitnessesAround = 200;

bool AreApart(Span a, Span b) { return a.end <= b.start || b.end <= a.start; }

// What names of one family share: "var" of varTotal, and "Label" of Label12.
absl::string_view StemOf(absl::string_view name) {
  const size_t lower = absl::c_find_if_not(name, absl::ascii_islower) - name.begin();
  if (lower > 1 && lower < name.size() && (absl::ascii_isupper(name[lower]) || name[lower] == '_'))
    return name.substr(0, lower);
  const size_t stem = name.find_last_not_of("0123456789_") + 1;
  return stem < name.size() ? name.substr(0, stem) : "";
}

bool AreKindred(const Area& a, const Area& b) {
  const auto share = [&](uint32_t Corner::*part) {
    const auto is_at = [&](const Area& area, uint32_t place) {
      return area.first.*part == place || area.last.*part == place;
    };
    if (a.first.*part == 0) return false;
    if (a.is_range) return b.is_range && is_at(b, a.first.*part) && is_at(b, a.last.*part);
    return is_at(b, a.first.*part);
  };
  return share(&Corner::row) || share(&Corner::column);
}

}  // namespace

bool Witnesses::Knows(absl::string_view word, Span typed) const {
  const Language& language = formula_.language();
  const SymbolIndex& symbols = formula_.names().symbols();
  if (!places_) {
    places_.emplace();
    for (const Token& token : formula_.tokens) {
      if (language.terminals[token.terminal].literal || token.terminal == language.syntax.number ||
          token.fault != NameFault::kNone)
        continue;
      const std::string key = symbols.KeyOf(token.span.In(formula_.source.text));
      places_->try_emplace(key, token.span, token.span).first->second.second = token.span;
    }
  }
  const std::string key = symbols.KeyOf(word);
  const auto place = places_->find(key);
  if (place != places_->end() &&
      (AreApart(place->second.first, typed) || AreApart(place->second.second, typed)))
    return true;
  const auto is_word = [&](Terminal literal) {
    return symbols.KeyOf(language.terminals[literal].name) == key;
  };
  if (language.built_in_names.contains(key) || symbols.HasValueOrSheet(word) ||
      absl::c_any_of(
          formula_.setting().classifier().lexicon().literals[static_cast<uint8_t>(word[0])],
          is_word))
    return true;
  const std::string folded = FoldCase(word);
  const auto keyword = language.keywords.find(folded);
  return (keyword != language.keywords.end() && symbols.KeyOf(keyword->second) == key) ||
         language.functions[formula_.names().FindBuiltIn(folded)].constant;
}

Support Witnesses::Of(absl::string_view word, Span typed) const {
  if (Knows(word, typed)) return Support::kKnown;
  const Language& language = formula_.language();
  const auto any_near = [&](const auto& is_kin) {
    const size_t at = formula_.TokenAt(typed.start);
    const size_t end = std::min(at + kMostWitnessesAround, formula_.tokens.size());
    for (size_t i = at - std::min(at, kMostWitnessesAround); i < end; ++i) {
      const Token& token = formula_.tokens[i];
      if (!language.terminals[token.terminal].literal && AreApart(token.span, typed) &&
          is_kin(token, token.span.In(formula_.source.text)))
        return Support::kKindred;
    }
    return Support::kNone;
  };
  if (const std::optional<Area> area = Area::Parse(word);
      area && language.family == LanguageFamily::kGrid) {
    return any_near([own = *area](const Token&, absl::string_view text) {
      const std::optional<Area> other = Area::Parse(text);
      return other && AreKindred(own, *other);
    });
  }
  const absl::string_view stem = StemOf(word);
  if (stem.empty()) return Support::kNone;
  return any_near([&](const Token& token, absl::string_view text) {
    return token.terminal == language.syntax.name && StemOf(text) == stem;
  });
}

}  // namespace lastmile
