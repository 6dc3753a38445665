// Puts a network on a device, and keeps it answering if that device fails.
#pragma once

#include <functional>
#include <memory>
#include <string>

#include "models/backend.h"

namespace lastmile {

using Warn = std::function<void(const std::string&)>;

// The network is warm. With "auto", a GPU that fails now, or several times in a row later, gives
// way to the CPU, and `warn` is told. The backend must outlive the network.
absl::StatusOr<std::shared_ptr<Network>> PlaceNetwork(Backend& backend, const Weights& weights,
                                                      const std::string& device, const Warn& warn);

}  // namespace lastmile
