// A formula while it is being bound, and the checks of calls and columns that the binder makes on
// it.
#pragma once

#include <string>

#include "absl/types/span.h"
#include "engine/semantics/binder/binding.h"
#include "engine/semantics/types/surroundings.h"
#include "engine/semantics/types/type_rules.h"
#include "engine/syntax/parsed.h"

namespace lastmile {

struct BoundText {
  Binding::Facts& FactsOf(NodeIndex node) const { return binding.nodes[node]; }
  ValueType& TypeAt(NodeIndex node) const { return FactsOf(node).type; }
  const Token& TokenOf(NodeIndex node) const { return formula.TokenOf(node); }
  std::string NameAt(NodeIndex node) const { return formula.NameAt(node); }
  bool IsName(NodeIndex node) const;

  void Report(MeaningFault::Kind kind, NodeIndex node, const Fields* among = nullptr,
              std::string name = "") const;
  // A fault unless the older rules allow it, and otherwise only noted.
  void Retire(bool OlderRules::*form, MeaningFault::Kind kind, NodeIndex node,
              const Fields* among = nullptr, std::string name = "") const;
  // Notes what the node's place wants, and reports a misfit.
  bool Check(NodeIndex node, const Want& want) const;
  // As Check, for a value that is put where `target` is, down to the fields of records.
  void CheckStored(NodeIndex node, const ValueType& target, Leeway leeway) const;

  const Parsed& formula;
  const ContextIndex& context;
  Binding& binding;
  const Surroundings* const around = nullptr;
  const Language& language = context.language();
  const TypeRules& rules = *language.type_rules;
  const Tree& tree = formula.tree();
  const bool complete = around != nullptr || context.complete();
  const Fields& globals = around != nullptr ? around->names : context.types().globals();
  const ValueType& expected = around != nullptr ? around->expected : context.types().expected();
  const std::optional<bool> side_effects =
      around != nullptr ? around->side_effects : context.context().side_effects;
  // A complete context is taken to be for the newer rules, but may give main properties.
  const OlderRules allows =
      around != nullptr ? around->allows : OlderRules{!complete, !complete, !complete, true};
};

// Null if the first argument's type is not known, and the overloads differ on it.
const Overload* ChooseOverload(const Signature& signature, const ValueType& first, size_t count);

// Checks the arguments against the signature, and makes the result. Each must have its type and
// its slot.
ValueType Apply(const BoundText& text, const Overload& overload, NodeIndex node,
                absl::Span<const NodeIndex> arguments);

// For a function that the context or the formula defines.
ValueType Apply(const BoundText& text, const Callable& callable, NodeIndex node,
                absl::Span<const NodeIndex> arguments);

// A table's literal, whose items must be alike.
ValueType TableOf(const BoundText& text, absl::Span<const NodeIndex> items);

// Checks each argument that names a column of the first, and gives it the column's type.
void CheckColumns(const BoundText& text, absl::Span<const NodeIndex> arguments);

// The record or table with columns added, dropped, kept, renamed or grouped.
ValueType Reshape(const BoundText& text, Overload::Result how, const ValueType& source,
                  absl::Span<const NodeIndex> arguments);

}  // namespace lastmile
