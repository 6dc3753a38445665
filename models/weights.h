// A language's trained weights, stored as safetensors.
#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "engine/model.h"
#include "engine/repair.h"

namespace lastmile {

inline constexpr int kWeightsFormatVersion = 2;
inline constexpr char kWeightsFile[] = "model.safetensors";

struct Tensor {
  std::vector<int64_t> shape;
  std::vector<float> values;
};

struct Weights {
  int width = 64;
  int layers = 2;
  // Identifies the terminals, types and parameters that the features count on.
  std::string grammar;
  // The words that have embeddings. Any other is read as its terminal.
  std::vector<std::string> vocabulary;
  std::map<std::string, Tensor> tensors;
  uint64_t checksum = 0;  // Set by ParseWeights.
  // Format 1 ranks with the transformer, by kRank, and is trained further and stored as it is.
  Task ranker = Task::kWeigh;
};

std::string GrammarFingerprint(const Language& language);

// Keeps a few bits of each value, so that the weights compress to a tenth.
void RoundWeights(Weights* weights);
std::string SerializeWeights(const Weights& weights);
absl::StatusOr<Weights> ParseWeights(absl::string_view bytes);

// Errors name the file.
absl::StatusOr<Weights> ReadWeights(const Language& language, const std::filesystem::path& path);
// The pack's own weights, or else those of a pack that it extends, if they fit.
absl::StatusOr<std::optional<Weights>> FindWeights(const Language& language);

// Turns the language's word ids into the model's, so that a pack may gain functions.
class Vocabulary {
 public:
  Vocabulary(const Language& language, const std::vector<std::string>& words);
  // Rows for kWeigh hold no words, and stay as they are.
  void Encode(Task task, Row* row) const;

 private:
  std::vector<uint16_t> indices_;
};

}  // namespace lastmile
