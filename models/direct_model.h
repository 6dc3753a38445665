// A language's weights, run on the thread that asks. On a CPU that is quicker than any hand-over.
#pragma once

#include <memory>

#include "engine/model.h"
#include "models/backend.h"
#include "models/weights.h"

namespace lastmile {

class DirectModel final : public Model {
 public:
  static absl::StatusOr<std::shared_ptr<Model>> Load(const Language& language, Weights weights);

  DirectModel(Vocabulary vocabulary, std::unique_ptr<Network> network, Task ranker)
      : vocabulary_(std::move(vocabulary)), network_(std::move(network)), ranker_(ranker) {}

  void Submit(Query query, Callback done) override;
  Task ranker() const override { return ranker_; }

 private:
  const Vocabulary vocabulary_;
  const std::unique_ptr<Network> network_;
  const Task ranker_;
};

}  // namespace lastmile
