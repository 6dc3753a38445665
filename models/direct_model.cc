#include "models/direct_model.h"

#include "engine/status_macros.h"
#include "models/cpu/network.h"

namespace lastmile {

absl::StatusOr<std::shared_ptr<Model>> DirectModel::Load(const Language& language,
                                                         Weights weights) {
  Vocabulary vocabulary(language, weights.vocabulary);
  const Task ranker = weights.ranker;
  LASTMILE_ASSIGN_OR_RETURN(std::unique_ptr<Network> network, LoadCpuNetwork(std::move(weights)));
  return std::make_shared<DirectModel>(std::move(vocabulary), std::move(network), ranker);
}

void DirectModel::Submit(Query query, Callback done) {
  if (std::chrono::steady_clock::now() >= query.deadline) {
    done(absl::DeadlineExceededError("the model was too late"));
    return;
  }
  std::vector<const Row*> rows;
  rows.reserve(query.rows.size());
  for (Row& row : query.rows) {
    vocabulary_.Encode(query.task, &row);
    rows.push_back(&row);
  }
  done(network_->Score(query.task, rows));
}

}  // namespace lastmile
