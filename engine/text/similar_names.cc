#include "engine/text/similar_names.h"

#include <algorithm>

#include "absl/algorithm/container.h"
#include "absl/strings/ascii.h"
#include "engine/text/unicode.h"

namespace lastmile {
namespace {

constexpr size_t kMostMatches = 6;
constexpr size_t kMostWordsInName = 8;
constexpr size_t kShortestPart = 3;
constexpr size_t kLongestPrefix = 4;

constexpr float kRespelt = 0.5F;  // Only letter case, spaces or underscores differ.
constexpr float kOtherPrefix = 1.2F;
constexpr float kLonger = 1.4F;
constexpr float kShorter = 1.6F;

// A name without its separators, and where each of its words after the first starts.
struct Words {
  explicit Words(absl::string_view name) {
    std::string plain;
    bool separated = false;
    for (size_t i = 0; i < name.size(); ++i) {
      const char c = name[i];
      if (absl::ascii_isascii(c) && !absl::ascii_isalnum(c)) {
        separated = true;
        continue;
      }
      const bool capital = absl::ascii_isupper(c) && i > 0 &&
                           (!absl::ascii_isupper(name[i - 1]) ||
                            (i + 1 < name.size() && absl::ascii_islower(name[i + 1])));
      const bool number = absl::ascii_isdigit(c) && i > 0 && absl::ascii_islower(name[i - 1]);
      if ((separated || capital || number) && !plain.empty() && starts.size() < kMostWordsInName) {
        starts.push_back(plain.size());
      }
      separated = false;
      plain += absl::ascii_tolower(c);
    }
    joined = std::move(plain);
  }

  std::string Stem() const {
    return starts.empty() || starts[0] > kLongestPrefix ? "" : joined.substr(starts[0]);
  }

  std::string joined;
  std::vector<size_t> starts;
};

}  // namespace

SimilarNames::SimilarNames(absl::Span<const absl::string_view> names) {
  for (uint32_t index = 0; index < names.size(); ++index) {
    const auto add = [index](const std::string& key, Index* to) {
      if (key.size() < kShortestPart) return;
      std::vector<uint32_t>& found = (*to)[key];
      if (found.size() < kMostMatches) found.push_back(index);
    };
    spelling_.Add(names[index], index);
    const Words words(names[index]);
    add(words.joined, &wholes_);
    add(words.Stem(), &stems_);
    for (const size_t start : words.starts) {
      add(words.joined.substr(0, start), &parts_);
      add(words.joined.substr(start), &parts_);
    }
  }
  spelling_.Seal();
}

std::vector<SimilarNames::Match> SimilarNames::Like(absl::string_view typed) const {
  constexpr size_t kShortestDistinctive = 4;
  constexpr size_t kShortestWithTwoSlips = 5;
  std::vector<Match> matches;
  const auto add = [&matches](const Match& match) {
    const auto same =
        absl::c_find_if(matches, [&](const Match& m) { return m.index == match.index; });
    if (same == matches.end()) {
      matches.push_back(match);
    } else if (match.distance < same->distance) {
      *same = match;
    }
  };
  const auto add_all = [&](const Index& from, const std::string& key, float distance) {
    const auto found = from.find(key);
    if (found == from.end()) return;
    for (const uint32_t index : found->second) add({index, distance, distance < 1});
  };

  const size_t length = CountCodePoints(typed);
  std::vector<SpellingIndex::Match> near = spelling_.Near(typed, 1);
  if (near.empty() && length >= kShortestWithTwoSlips) near = spelling_.Near(typed, 2);
  near.resize(std::min(near.size(), kMostMatches));
  for (const auto [index, slips] : near) {
    add({index, slips == 0 ? kRespelt : static_cast<float>(slips),
         slips == 0 || (slips == 1 && length >= kShortestDistinctive)});
  }
  const Words words(typed);
  add_all(wholes_, words.joined, kRespelt);
  add_all(stems_, words.joined, kOtherPrefix);
  add_all(stems_, words.Stem(), kOtherPrefix);
  add_all(wholes_, words.Stem(), kOtherPrefix);
  add_all(parts_, words.joined, kLonger);
  for (const size_t start : words.starts) {
    add_all(wholes_, words.joined.substr(0, start), kShorter);
    add_all(wholes_, words.joined.substr(start), kShorter);
  }
  absl::c_stable_sort(matches,
                      [](const Match& a, const Match& b) { return a.distance < b.distance; });
  matches.resize(std::min(matches.size(), kMostMatches));
  return matches;
}

}  // namespace lastmile
