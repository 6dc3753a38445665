// Any bytes are refused as weights, or give tensors that match their shapes.
#include <cstdlib>

#include "models/weights.h"

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  const auto weights = lastmile::ParseWeights({reinterpret_cast<const char*>(data), size});
  if (!weights.ok()) return 0;
  for (const auto& [name, tensor] : weights->tensors) {
    size_t count = 1;
    for (const int64_t length : tensor.shape) count *= length;
    if (count != tensor.values.size()) std::abort();
  }
  return 0;
}
