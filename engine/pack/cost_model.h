// The learned part of ranking and confidence: a weight for each named piece of evidence.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "absl/container/inlined_vector.h"
#include "absl/strings/string_view.h"

namespace lastmile {

struct Language;

// What may be said for or against a candidate. Each rule of the language follows these.
enum Clue : uint16_t {
  kCostClue,
  kPriorClue,
  kRankerClue,
  kGuessClue,
  kEditsClue,
  kLastCloserClue,
  kCloserAddedClue,
  kCloserDroppedClue,
  kOpenerAddedClue,
  kOpenerDroppedClue,
  kSeparatorAddedClue,
  kSeparatorDroppedClue,
  kErrorClue,
  kWarningClue,
  kClueCount,
};

inline constexpr std::array<absl::string_view, kClueCount> kClueNames = {
    "cost",         "prior",          "ranker",          "guess",
    "edits",        "last-closer",    "closer-added",    "closer-dropped",
    "opener-added", "opener-dropped", "separator-added", "separator-dropped",
    "error-found",  "warning-found"};

using Clues = absl::InlinedVector<std::pair<uint16_t, float>, 10>;

// The leader's confidence is a logistic function of these, and "none of these" gets the rest.
struct Calibration {
  static constexpr size_t kInputs = 5;
  static constexpr std::array<absl::string_view, kInputs> kNames = {"bias", "share", "trust",
                                                                    "cost", "guess"};
  using Inputs = std::array<double, kInputs>;

  // `share` is the leader's among the candidates, and `trust` the hand-set belief in any of them.
  static Inputs InputsOf(double share, double trust, double cost, bool guess);
  double Confidence(const Inputs& inputs) const;

  bool fitted = false;
  Inputs weights = {};
};

class CostModel {
 public:
  // What a language has before it has learned anything.
  explicit CostModel(const Language& language);

  // False for a name that it does not have.
  bool Set(const Language& language, absl::string_view name, double value);

  float Score(const Clues& clues) const;

  std::vector<float> weights;  // By clue. They add to the search's score.
  Calibration calibration;
  Calibration paper_calibration;
};

}  // namespace lastmile
