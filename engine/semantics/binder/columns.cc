#include <optional>

#include "engine/semantics/binder/bound_text.h"
#include "engine/syntax/leaves.h"

namespace lastmile {
namespace {

std::optional<std::string> ColumnAt(const BoundText& text, NodeIndex node) {
  return text.IsName(node) ? text.NameAt(node) : TextAt(text.formula, node);
}

}  // namespace

void CheckColumns(const BoundText& text, absl::Span<const NodeIndex> arguments) {
  if (arguments.empty()) return;
  const ValueType& source = text.TypeAt(arguments[0]);
  const Fields* columns = source.has_rows() ? source.fields : nullptr;
  for (const NodeIndex argument : arguments) {
    const Slot* slot = text.FactsOf(argument).slot;
    if (slot == nullptr || !slot->names_column()) continue;
    const bool any_text = slot->role == Slot::kColumnOrText;
    std::optional<std::string> name = ColumnAt(text, argument);
    const Field* column = name ? FindField(columns, *name) : nullptr;
    if (!name || (any_text && text.IsName(argument) && column == nullptr)) {
      // Older rules take any text for a column's name.
      if (!any_text && !text.allows.quoted_columns) text.Report(MeaningFault::kNoName, argument);
      continue;
    }
    if (!any_text && !text.IsName(argument)) {
      text.Retire(&OlderRules::quoted_columns, MeaningFault::kQuotedColumn, argument, columns,
                  *name);
    } else if (slot->role == Slot::kNewColumn) {
      // An open collection may have the column only from this very formula.
      if (column != nullptr && text.complete && (text.around == nullptr || !columns->open)) {
        text.Report(MeaningFault::kRepeatedColumn, argument, columns, *name);
      }
    } else if (column != nullptr) {
      text.TypeAt(argument) = column->type;
      text.Check(argument, slot->want);
    } else if (*name == text.rules.retired_value_column &&
               FindField(columns, text.rules.value_column) != nullptr) {
      text.Retire(&OlderRules::retired_column, MeaningFault::kUnknownColumn, argument, columns,
                  *std::move(name));
    } else if (!IsOpen(columns) && name->find("_x00") == std::string::npos) {
      text.FactsOf(argument).want = slot->want;
      text.Report(MeaningFault::kUnknownColumn, argument, columns, *std::move(name));
    }
  }
}

ValueType Reshape(const BoundText& text, Overload::Result how, const ValueType& source,
                  absl::Span<const NodeIndex> arguments) {
  if (!source.has_rows()) return {};
  Fields* made = text.binding.store.NewFields();
  if (how != Overload::kKept && how != Overload::kGrouped) made->AddBase(source.fields);
  for (size_t i = 1; i < arguments.size(); ++i) {
    const Slot* slot = text.FactsOf(arguments[i]).slot;
    if (slot == nullptr || !slot->names_column()) continue;
    const std::optional<std::string> name = ColumnAt(text, arguments[i]);
    const auto type_of = [&](size_t index) {
      const std::optional<std::string> named = ColumnAt(text, arguments[index]);
      const Field* column = named ? FindField(source.fields, *named) : nullptr;
      return column == nullptr ? ValueType() : column->type;
    };
    const bool is_new = slot->role == Slot::kNewColumn;
    const bool is_last = i + 1 == arguments.size();
    if (!name || (!is_new && !is_last && !IsOpen(source.fields) && !type_of(i).known())) {
      // The fault in this name must not cause others.
      made->open = true;
    }
    if (!name) continue;
    if (how == Overload::kGrouped && is_last) {
      made->Add({*name, source});
    } else if (how == Overload::kAdded) {
      made->Add({*name, is_last ? ValueType() : text.TypeAt(arguments[i + 1])});
    } else if (is_new) {
      made->Add({*name, type_of(i - 1)});
    } else {
      const bool dropped = how == Overload::kDropped || how == Overload::kRenamed;
      const Field* column = FindField(source.fields, *name);
      const std::string other = column == nullptr ? "" : column->other_name;
      made->Add({*name, type_of(i), false, dropped, other});
      if (!other.empty()) made->Add({other, type_of(i), true, dropped, *name});
    }
  }
  return {.sort = source.sort, .fields = made};
}

}  // namespace lastmile
