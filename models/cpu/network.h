// Runs the networks on the calling thread, with no libtorch.
#pragma once

#include <memory>

#include "models/backend.h"
#include "models/cpu/kernels.h"
#include "models/weights.h"

namespace lastmile {

// The fastest that this processor can run.
const Kernels& BestKernels();

absl::StatusOr<std::unique_ptr<Network>> LoadCpuNetwork(Weights weights,
                                                        const Kernels& kernels = BestKernels());

}  // namespace lastmile
