// Trains a Transformer.
#pragma once

#include <exception>
#include <memory>

#include "models/torch/transformer.h"

namespace lastmile {

std::unique_ptr<Learner> MakeLearner(const Weights& weights, at::Device device,
                                     const LearnerSettings& settings);

// libtorch reports faults by throwing, and nothing outside this module may see that.
template <typename Function>
auto Guarded(Function function) -> decltype(function()) {
  try {
    return function();
  } catch (const c10::Error& error) {
    return absl::InternalError(error.what_without_backtrace());
  } catch (const std::exception& error) {
    return absl::InternalError(error.what());
  }
}

}  // namespace lastmile
