// What the engine asks of a neural model. It knows nothing of how one is run.
#pragma once

#include <array>
#include <atomic>
#include <chrono>
#include <cstdint>
#include <functional>
#include <vector>

#include "absl/status/statusor.h"

namespace lastmile {

// Each task gives one number for each token of a row.
enum class Task : uint8_t {
  kLocate,  // The logit that the formula is broken at or just before the token.
  kRank,    // The token's share of a correction to the candidate's score. For weights of format 1.
  kCloze,   // How surprising the token's punctuation is, given both its sides.
  kWeigh,  // The row is no tokens, but the facts of one part of a candidate. Its sum is their cost.
};

// The fields that describe a token.
enum Feature : uint8_t {
  kWordFeature,
  kTerminalFeature,
  kFunctionFeature,  // The word of the call around it.
  kArgumentFeature,
  kTypeFeature,  // Of the expression before it.
  kParameterFeature,
  kDepthFeature,
  kTaskFeature,  // The edit at the token, or for kCloze the class to predict.
  kFeatureCount,
};

// How many values each field has. Words depend on the language, and have zero here.
inline constexpr std::array<uint16_t, kFeatureCount> kFeatureSizes = {0,  128, 0,  8,
                                                                      36, 130, 16, 544};
inline constexpr size_t kMaxRowTokens = 128;

// For kWeigh, each row holds this many facts, and each fact is a number under kFactCount.
inline constexpr size_t kFactsPerPart = 6 * size_t{kFeatureCount};
inline constexpr size_t kFactCount = 10'880;

using TokenFeatures = std::array<uint16_t, kFeatureCount>;
using Row = std::vector<TokenFeatures>;
using Scores = std::vector<std::vector<float>>;  // By row, then by token.

struct Query {
  Task task = Task::kRank;
  std::vector<Row> rows;
  // No answer is wanted after the deadline, or once `cancelled`, if given, is true.
  std::chrono::steady_clock::time_point deadline = std::chrono::steady_clock::time_point::max();
  const std::atomic<bool>* cancelled = nullptr;
};

// The localizer and the ranker of one language. Any thread may call it.
class Model {
 public:
  using Callback = std::function<void(absl::StatusOr<Scores>)>;

  virtual ~Model() = default;

  // Loads whatever was put off until first need. Its time is not the request's.
  // After an error, every query fails.
  virtual absl::Status Prepare() { return absl::OkStatus(); }

  // Calls `done` exactly once, on any thread, perhaps before it returns. An error
  // comes no later than about the query's deadline.
  virtual void Submit(Query query, Callback done) = 0;

  // The task by which it ranks candidates: kWeigh or kRank.
  virtual Task ranker() const { return Task::kRank; }
};

}  // namespace lastmile
