#include "models/pooled_model.h"

#include "engine/status_macros.h"

namespace lastmile {

PooledModel::PooledModel(const Language& language, Weights weights, std::string device,
                         ModelPool* pool, Warn warn)
    : vocabulary_(language, weights.vocabulary),
      ranker_(weights.ranker),
      weights_(std::move(weights)),
      device_(std::move(device)),
      pool_(pool),
      warn_(std::move(warn)) {}

absl::StatusOr<std::shared_ptr<Network>> PooledModel::Load() const {
  LASTMILE_ASSIGN_OR_RETURN(Backend * backend, LoadBackend());
  return PlaceNetwork(*backend, weights_, device_, warn_);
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
  for (Row& row : query.rows) vocabulary_.Encode(query.task, &row);
  pool_->Submit(*network_, std::move(query), std::move(done));
}

}  // namespace lastmile
