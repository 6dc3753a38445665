#include "models/pooled_model.h"

#include "engine/status_macros.h"

namespace lastmile {

PooledModel::PooledModel(const Language& language, Weights weights, std::string device,
                         ModelPool* pool)
    : vocabulary_(language, weights.vocabulary),
      weights_(std::move(weights)),
      device_(std::move(device)),
      pool_(pool) {}

absl::StatusOr<std::shared_ptr<Network>> PooledModel::Load() const {
  LASTMILE_ASSIGN_OR_RETURN(Backend * backend, LoadBackend());
  LASTMILE_ASSIGN_OR_RETURN(const std::string device, backend->ChooseDevice(device_));
  LASTMILE_ASSIGN_OR_RETURN(std::shared_ptr<Network> network, backend->Load(weights_, device));
  // A first pass binds symbols and picks kernels, which takes far longer than any other.
  const Row row(kMaxRowTokens / 4);
  for (const Task task : {Task::kLocate, Task::kRank, Task::kCloze}) {
    LASTMILE_RETURN_IF_ERROR(network->Score(task, {&row, &row}).status());
  }
  return network;
}

absl::Status PooledModel::Prepare() {
  std::call_once(prepared_, [this] {
    network_ = Load();
    weights_ = {};
  });
  return network_.status();
}

void PooledModel::Submit(Query query, Callback done) {
  if (!Prepare().ok()) {
    done(network_.status());
    return;
  }
  for (Row& row : query.rows) vocabulary_.Encode(&row);
  pool_->Submit(*network_, std::move(query), std::move(done));
}

}  // namespace lastmile
