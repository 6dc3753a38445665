// A formula in its setting, with all that is known of it. Each stage is made once.
#pragma once

#include <memory>
#include <string>

#include "engine/semantics/binding.h"
#include "engine/semantics/setting.h"
#include "engine/syntax/parsed.h"

namespace lastmile {

// Frames only filter names and types. Here the binder has had the last word, so a valid Formula
// is valid in every way. For one thread at a time. The setting must outlive it.
class Formula : public Parsed {
 public:
  Formula(const Setting& setting, std::string text);

  Formula Edited(const Edits& edits) const { return {setting(), ApplyEdits(source.text, edits)}; }

  const Setting& setting() const { return static_cast<const Setting&>(notation()); }
  bool well_formed() const { return Parsed::well_formed() || fault == Fault::kBinding; }
  // It is well formed, but not valid. The binding says why.
  bool has_meaning_fault() const { return !valid() && well_formed(); }
  // It must be well formed.
  const Binding& binding() const;

 private:
  mutable std::shared_ptr<const Binding> binding_;  // Shared with copies.
};

}  // namespace lastmile
