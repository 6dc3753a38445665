// A request's context, made ready once for any number of formulas.
#pragma once

#include <memory>
#include <utility>

#include "engine/semantics/types/type_rules.h"
#include "engine/syntax/symbol_index.h"

namespace lastmile {

// Its names, and their types. Any number of threads may use one. The language must outlive it.
class ContextIndex : public SymbolIndex {
 public:
  ContextIndex(const Language& language, Context given)
      : SymbolIndex(language, std::move(given)), types_([this, &language] {
          return std::make_unique<SymbolTypes>(language, context(),
                                               language.type_rules->built_in.get());
        }) {}

  const SymbolTypes& types() const { return *types_; }

 private:
  Lazy<SymbolTypes> types_;
};

}  // namespace lastmile
