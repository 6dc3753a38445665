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
  explicit Fixer(const Formula& formula) : formula(formula) {}

  const ValueType& TypeAt(NodeIndex node) const { return binding.nodes[node].type; }
  Span SpanOf(NodeIndex node) const { return formula.SpanOf(node); }
  Span TokenOf(NodeIndex node) const { return formula.TokenOf(node).span; }
  absl::string_view TextOf(Span span) const { return span.In(formula.source.text); }
  std::string NameAt(NodeIndex node) const { return formula.NameAt(node); }
  Want WantOf(NodeIndex node) const { return binding.WantOf(formula, node); }
  // What follows its last child, as a member's dot and name do.
  Span TailOf(NodeIndex node) const { return {SpanOf(node - 1).end, SpanOf(node).end}; }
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

  const Formula& formula;
  const Language& language = formula.language();
  const TypeRules& rules = *language.type_rules;
  const Binding& binding = formula.binding();
  const Tree& tree = formula.tree();
  const ContextIndex& context = formula.setting().context();

 private:
  Proposals proposals_;
};

// What a change of name says, or nothing if the rule's own message will do.
Wording MessageFor(absl::string_view rule, absl::string_view typed, absl::string_view meant);

// What it costs for a value to be of this type here: nothing if it is just what is wanted, and
// infinity if it cannot stand here.
float CostOfFit(const ValueType& type, const Want& want);

// Mends a name that is not in scope: by its spelling, by what should come before it, or as text.
void MendName(Fixer& fixer, const MeaningFault& fault);
void MendMember(Fixer& fixer, const MeaningFault& fault);
void MendColumn(Fixer& fixer, const MeaningFault& fault);

// Puts before a bare name each enumeration that has it and fits its place.
void QualifyMember(Fixer& fixer, NodeIndex node, bool only_wanted = false);

// One or two members that lead from a record to a value.
struct MemberPath {
  std::string text;
  float cost;
  bool guess;
};

// `hint` is a name that stands near, such as the other side's.
std::vector<MemberPath> PathsTo(const Fixer& fixer, const ValueType& from, const Want& want,
                                absl::string_view hint = "");

// Mends a value of the wrong type: by a member more or less, a record around it, or a conversion.
void MendValue(Fixer& fixer, NodeIndex node, const Want& want, float extra = 0);
void MendComparison(Fixer& fixer, NodeIndex comparison);

// Mends a name in a grid or a tabular model: as a local one, or by saying whose it is.
void MendMisnamed(Fixer& fixer, const MeaningFault& fault);
// Makes the call around an expression go through the rows of its first column's table.
void AddIterator(Fixer& fixer, NodeIndex argument);
// Puts its table before a column, or its sheet before a sheet's own name.
void AddOwner(Fixer& fixer, const MeaningFault& fault);

}  // namespace lastmile
