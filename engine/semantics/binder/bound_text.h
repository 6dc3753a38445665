// A formula while it is being bound, as the binder's parts share it.
#pragma once

#include <string>

#include "engine/semantics/binder/binding.h"
#include "engine/semantics/types/type_rules.h"
#include "engine/syntax/parsed.h"

namespace lastmile {

struct BoundText {
  const Tree& tree() const { return formula.tree(); }
  ValueType& TypeAt(NodeIndex node) const { return binding.nodes[node].type; }
  const Token& TokenOf(NodeIndex node) const { return formula.TokenOf(node); }

  std::string NameAt(NodeIndex node) const { return formula.NameAt(node); }
  bool IsName(NodeIndex node) const;

  void Report(MeaningFault::Kind kind, NodeIndex node, const Fields* among = nullptr,
              std::string name = "") const;
  // A fault under a complete context, and otherwise only noted.
  void Retire(MeaningFault::Kind kind, NodeIndex node, const Fields* among, std::string name) const;
  // Notes what the node's place wants, and reports a misfit.
  bool Check(NodeIndex node, const Want& want) const;
  // As Check, for a value that is put where `target` is, down to the fields of records.
  void CheckStored(NodeIndex node, const ValueType& target, Leeway leeway) const;

  const Language& language;
  const TypeRules& rules;
  const Parsed& formula;
  const bool complete;
  Binding& binding;
};

}  // namespace lastmile
