#include "engine/semantics/formula.h"

#include <utility>

#include "engine/semantics/binder.h"

namespace lastmile {

Formula::Formula(const Setting& setting, std::string text) : Parsed(setting, std::move(text)) {
  if (!well_formed() || language().type_rules == nullptr) return;
  const std::vector<MeaningFault>& faults = binding().faults;
  if (faults.empty() && lenient) {
    static_cast<Parse&>(*this) = *std::exchange(lenient, std::nullopt);
  } else if (!faults.empty() && valid()) {
    fault = Fault::kBinding;
    fault_token = tree()[faults[0].node].token;
  }
}

const Binding& Formula::binding() const {
  if (!binding_) binding_ = Bind(*this, setting().context());
  return *binding_;
}

}  // namespace lastmile
