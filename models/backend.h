// What runs and trains networks. It lives in a module that is loaded on first need,
// because libtorch takes a second to start.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "engine/model.h"
#include "models/weights.h"

namespace lastmile {

// Any number of threads may call it at once.
class Network {
 public:
  virtual ~Network() = default;
  // The rows are encoded by a Vocabulary, and none is empty.
  virtual absl::StatusOr<Scores> Score(Task task, absl::Span<const Row* const> rows) = 0;
};

// What the network throws comes back as an error.
absl::StatusOr<Scores> ScoreSafely(Network& network, Task task, absl::Span<const Row* const> rows);

// One training example.
struct Lesson {
  std::vector<Row> rows;  // One, but for a ranker.
  // kLocate: the tokens at fault. A ranker: the right candidates.
  std::vector<uint32_t> answers = {};
  // A ranker, by candidate: its logit before the network has its say, and its rows.
  std::vector<float> logits = {};
  std::vector<std::vector<uint32_t>> rows_of = {};
};

struct LearnerSettings {
  uint64_t seed = 0;
  float rank_scale = 1;              // Logits for each unit of a candidate's score.
  std::vector<float> class_weights;  // For kCloze, by terminal.
};

// For one thread.
class Learner {
 public:
  virtual ~Learner() = default;
  // The lessons' mean loss. With a rate above zero, it also learns from them.
  virtual absl::StatusOr<double> Step(Task task, absl::Span<const Lesson> lessons, double rate) = 0;
  virtual absl::StatusOr<Weights> Export() = 0;
  virtual absl::StatusOr<std::string> SaveState() = 0;
  virtual absl::Status RestoreState(const std::string& state) = 0;
};

class Backend {
 public:
  virtual ~Backend() = default;
  // Turns "auto", "cpu" or "cuda[:N]" into a device that exists.
  virtual absl::StatusOr<std::string> ChooseDevice(const std::string& wanted) = 0;
  virtual absl::StatusOr<std::unique_ptr<Network>> Load(const Weights& weights,
                                                        const std::string& device) = 0;
  // Starts from random values if the weights have no tensors.
  virtual absl::StatusOr<std::unique_ptr<Learner>> Train(const Weights& weights,
                                                         const std::string& device,
                                                         const LearnerSettings& settings) = 0;
};

// False if the program was built without libtorch.
bool HasBackend();
// The backend lives until the process ends.
absl::StatusOr<Backend*> LoadBackend();

// Where the program's files are: the folder above the one that it runs from.
std::filesystem::path InstallPrefix();
// For a library, whose files are not beside the program. Call it before anything is loaded.
void SetInstallPrefix(const std::filesystem::path& prefix);

}  // namespace lastmile
