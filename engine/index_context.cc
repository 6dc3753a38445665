// IndexContext: refuses a context that is too large or out of order.

#include "absl/strings/str_cat.h"
#include "engine/repair.h"
#include "engine/semantics/types/type_rules.h"
#include "engine/status_macros.h"
#include "engine/syntax/area.h"
#include "engine/text/unicode.h"

namespace lastmile {
namespace {

absl::Status CheckAddress(absl::string_view address) {
  const std::optional<Area> area = Area::Parse(address.substr(address.rfind('!') + 1));
  if (area && !area->is_range && area->first.row <= Area::kLastRow &&
      area->first.column <= Area::kLastColumn)
    return absl::OkStatus();
  return absl::InvalidArgumentError(
      absl::StrCat("'", Excerpt(address), "' is no cell, such as B2 or Data!B2"));
}

}  // namespace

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
  if (context.cells.size() > kMaxCells) {
    return absl::InvalidArgumentError(
        absl::StrCat("the context has more than the limit of ", kMaxCells, " cells"));
  }
  if (!context.cell.empty()) LASTMILE_RETURN_IF_ERROR(CheckAddress(context.cell));
  for (const ContextCell& cell : context.cells)
    LASTMILE_RETURN_IF_ERROR(CheckAddress(cell.address));
  return std::make_shared<const ContextIndex>(language, std::move(context));
}

}  // namespace lastmile
