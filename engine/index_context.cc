// IndexContext: refuses a context that is too large or out of order.

#include "absl/strings/str_cat.h"
#include "engine/repair.h"
#include "engine/semantics/types/type_rules.h"
#include "engine/text/unicode.h"

namespace lastmile {

absl::StatusOr<std::shared_ptr<const ContextIndex>> IndexContext(const Language& language,
                                                                 Context context) {
  const std::vector<Symbol>& symbols = context.symbols;
  if (symbols.size() > kMaxSymbols) {
    return absl::InvalidArgumentError(absl::StrCat("the context has more than the limit of ",
                                                   kMaxSymbols, " symbols, members included"));
  }
  for (size_t i = 0; i < symbols.size(); ++i) {
    const Symbol& symbol = symbols[i];
    if (symbol.owner && *symbol.owner >= i) {
      return absl::InvalidArgumentError("a member comes before its owner in the context");
    }
    if (symbol.max_arguments && symbol.min_arguments > symbol.max_arguments) {
      return absl::InvalidArgumentError(
          absl::StrCat("the function '", Excerpt(symbol.name), "' has min_args above max_args"));
    }
  }
  return std::make_shared<const ContextIndex>(language, std::move(context));
}

}  // namespace lastmile
