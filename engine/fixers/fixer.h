// Ways to mend one of the binder's faults, and what those who think of them share.
#pragma once

#include <string>
#include <vector>

#include "engine/fixers/proposal.h"
#include "engine/semantics/binder/binding.h"
#include "engine/semantics/formula.h"

namespace lastmile {

// Collects proposals for a formula that is well formed, and must outlive it.
class Fixer {
 public:
  explicit Fixer(const Formula& formula)
      : language(formula.language()),
        rules(*language.type_rules),
        formula(formula),
        binding(formula.binding()),
        tree(formula.tree()) {}

  const ValueType& TypeAt(NodeIndex node) const { return binding.nodes[node].type; }
  Span SpanOf(NodeIndex node) const { return formula.SpanOf(node); }
  Span TokenOf(NodeIndex node) const { return formula.TokenOf(node).span; }
  absl::string_view TextOf(Span span) const { return span.In(formula.source.text); }
  std::string NameAt(NodeIndex node) const { return formula.NameAt(node); }
  // In quotes, if it needs them.
  std::string Written(absl::string_view name) const;
  // ".Name"
  std::string Dotted(absl::string_view name) const;

  // Does nothing if the rule is off. The cost is the rule's, and `extra`.
  void Add(absl::string_view rule, Edits changes, float extra, bool guess = false);
  void Add(Proposal proposal) { proposals_.push_back(std::move(proposal)); }
  // Puts text around a node.
  void Wrap(absl::string_view rule, NodeIndex node, std::string before, std::string after,
            float extra, bool guess = false);
  // The cheapest few, in order.
  Proposals Take();

  const Language& language;
  const TypeRules& rules;
  const Formula& formula;
  const Binding& binding;
  const Tree& tree;

 private:
  Proposals proposals_;
};

// What it costs for a value to be of this type here: nothing if it is just what is wanted, and
// infinity if it cannot stand here.
float CostOfFit(const ValueType& type, const Want& want);

}  // namespace lastmile
