// Tells a slip of the fingers from another name, and finds what a mistaken name may have meant.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/strings/string_view.h"
#include "engine/lazy.h"

namespace lastmile {

// How a typed name differs from one that exists. Letter case is passed over.
enum class NameSlip : uint8_t {
  kNone,
  kSwap,         // Two letters have changed places, or one is doubled or not.
  kInnerLetter,  // One is lost or added, inside a word.
  kWrongLetter,  // One stands for another, inside a word.
  kSibling,  // Only a number differs, or a word that serves as one: Q1 and Q2, or PlanA and PlanB.
  kOther,
};

NameSlip CompareNames(absl::string_view typed, absl::string_view meant);

// Letter case is passed over. Any thread may use one.
class Speller {
 public:
  // How far to look. Each takes in the one before.
  enum Reach : uint8_t {
    kSlips,      // The name may be the author's own, and short ones are all near some other.
    kMoreSlips,  // It is surely wrong.
    kWords,      // It may also be shortened or lengthened, or have some other words.
  };

  struct Match {
    uint32_t index;
    absl::string_view name;
    float distance;  // One typing slip is 1.
    // It could hardly be anything else: among all the names that there are, and among some of them.
    bool plain = false;
    bool plain_anywhere = false;
  };

  explicit Speller(std::vector<std::string> names);
  Speller(const Speller&) = delete;

  // The nearest first. `compared`, if given, is raised by the number of names looked at.
  std::vector<Match> Like(absl::string_view typed, Reach reach, size_t* compared = nullptr) const;

 private:
  struct Entry {
    std::u32string key;
    uint32_t index;
  };

  // Keys are folded words, joined.
  using Index = absl::flat_hash_map<std::string, std::vector<uint32_t>>;
  struct WordIndex {
    Index wholes;
    Index parts;  // The first words of a name, and its last.
    Index stems;  // What follows a short prefix, such as "var".
    Index words;
  };

  Match MatchOf(absl::string_view typed, uint32_t index, int slips) const;
  std::vector<Match> WithinSlips(absl::string_view typed, int most, size_t* compared) const;
  std::unique_ptr<WordIndex> IndexWords() const;
  void AddByWords(absl::string_view typed, std::vector<Match>* matches) const;

  std::vector<std::string> names_;
  std::vector<Entry> entries_;  // Sorted.
  Lazy<WordIndex> words_;
};

}  // namespace lastmile
