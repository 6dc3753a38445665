#include "models/direct_model.h"

#include "engine/status_macros.h"
#include "models/cpu/network.h"

namespace lastmile {

absl::StatusOr<std::shared_ptr<Model>> DirectModel::Load(const Language& language,
                                                         Weights weights) {
  Vocabulary vocabulary(language, weights.vocabulary);
  LASTMILE_ASSIGN_OR_RETURN(std::unique_ptr<Network> network, LoadCpuNetwork(std::move(weights)));
  return std::make_shared<DirectModel>(std::move(vocabulary), std::move(network));
}

void DirectModel::Submit(Query query, Callback done) {
  if (std::chrono::steady_clock::now() >= query.deadline) {
    done(absl::DeadlineExceededError("the model was too late"));
    return;
  }
  std::vector<const Row*> rows;
  for (Row& row : query.rows) {
    vocabulary_.Encode(&row);
    rows.push_back(&row);
  }
  done(network_->Score(query.task, rows));
}

}  // namespace lastmile
