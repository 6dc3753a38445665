// A language's weights, served from a pool.
#pragma once

#include <memory>
#include <mutex>
#include <string>

#include "models/placement.h"
#include "models/pool.h"

namespace lastmile {

class PooledModel final : public Model {
 public:
  // Nothing is loaded until Prepare. The pool must outlive every Submit.
  PooledModel(const Language& language, Weights weights, std::string device, ModelPool* pool,
              Warn warn);

  absl::Status Prepare() override;
  void Submit(Query query, Callback done) override;
  Task ranker() const override { return ranker_; }

 private:
  absl::StatusOr<std::shared_ptr<Network>> Load() const;

  const Vocabulary vocabulary_;
  const Task ranker_;
  Weights weights_;
  const std::string device_;
  ModelPool* pool_;
  const Warn warn_;
  std::once_flag prepared_;
  absl::StatusOr<std::shared_ptr<Network>> network_;
};

}  // namespace lastmile
