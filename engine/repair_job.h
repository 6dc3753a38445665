// A repair that pauses where it needs a model, so that its thread can do other work.
#pragma once

#include <memory>
#include <optional>

#include "engine/model.h"
#include "engine/repair.h"

namespace lastmile {

// Call Start, then Resume with the answer to each query, until no query comes back.
// Any thread may make each call, but only one at a time.
class RepairJob {
 public:
  // Checks the request, and fails as Repair does. The language must outlive the job.
  static absl::StatusOr<std::unique_ptr<RepairJob>> Create(const Language& language,
                                                           Request request, bool has_model);
  // `ranker` is the model's. Without it, that is taken to be kRank.
  static absl::StatusOr<std::unique_ptr<RepairJob>> Create(const Language& language,
                                                           Request request, bool has_model,
                                                           Task ranker);
  virtual ~RepairJob() = default;

  virtual std::optional<Query> Start() = 0;
  // An error, or scores of the wrong shape, leave the symbolic result standing.
  virtual std::optional<Query> Resume(const absl::StatusOr<Scores>& scores) = 0;
  virtual Result TakeResult() = 0;

  // Whether a budget has cut the search short so far.
  virtual bool truncated() const = 0;
  // From now on only the pack's budget of states holds, and not the request's.
  virtual void LiftStateBudget() = 0;
  // For time that passed through no fault of the request's.
  virtual void ExtendDeadline(Request::Clock::duration extra) = 0;
};

}  // namespace lastmile
