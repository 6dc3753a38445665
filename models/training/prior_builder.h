// Counts a corpus into the bytes of `prior.binpb`.
#pragma once

#include <cstdint>
#include <map>
#include <string>

#include "engine/repair/prior/prior.h"
#include "engine/semantics/formula.h"

namespace lastmile {

class PriorBuilder {
 public:
  explicit PriorBuilder(const Language& language) : language_(language), contexts_(language) {}

  // The formula must be valid.
  void Add(const Names& names, const Formula& formula, double weight);

  // The same counts always give the same bytes.
  std::string Serialize() const;

 private:
  struct Counts {
    uint64_t parent = 0;
    double total = 0;
    size_t occurrences = 0;  // Unweighted.
    std::map<Word, double> outcomes;
  };
  using Level = std::map<uint64_t, Counts>;

  template <size_t kLevels>
  static void Count(const std::array<uint64_t, kLevels>& keys, Word outcome, double weight,
                    std::array<Level, kLevels>* levels);
  // Witten-Bell: a context leans on its parent by as much as it has seen variety.
  static double BackOffShare(const Counts& counts);
  template <size_t kLevels>
  static double Probability(const std::array<Level, kLevels>& levels, size_t level, uint64_t key,
                            Word outcome, double base);

  const Language& language_;
  PriorContexts contexts_;
  std::array<Level, std::tuple_size_v<PriorContexts::ForTerminal>> terminals_;
  std::array<Level, std::tuple_size_v<PriorContexts::ForWord>> words_;
};

}  // namespace lastmile
