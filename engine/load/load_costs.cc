// Loads what `lastmile train costs` has learned.

#include <cmath>

#include "absl/strings/numbers.h"
#include "engine/load/loader.h"
#include "engine/pack/cost_model.h"
#include "engine/text/unicode.h"

namespace lastmile {

void LoadCosts(Loader& loader) {
  constexpr double kLargest = 100;
  auto costs = std::make_shared<CostModel>(loader.language());
  for (const auto& row : loader.source().costs) {
    double value = 0;
    if (!absl::SimpleAtod(row.value[1], &value) || !(std::abs(value) <= kLargest)) {
      loader.errors().Add(row.place, "'", Excerpt(row.value[1]),
                          "' is not a number from -100 to 100");
    } else if (!costs->Set(loader.language(), row.value[0], value)) {
      loader.errors().Add(row.place, "there is no cost named '", Excerpt(row.value[0]), "'");
    }
  }
  loader.language().costs = std::move(costs);
}

}  // namespace lastmile
