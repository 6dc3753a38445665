// Ways to mend one of the binder's faults, and what those who think of them share.
#pragma once

#include <string>
#include <vector>

#include "engine/repair/propose/strategy.h"
#include "engine/semantics/binding.h"
#include "engine/semantics/workspace.h"

namespace lastmile {

// The strategies that a pack switches on for the binder's faults.
inline constexpr absl::string_view kAddMember = "add-member";
inline constexpr absl::string_view kDropMember = "drop-member";
inline constexpr absl::string_view kQualifyName = "qualify-name";
inline constexpr absl::string_view kWrapValue = "wrap-value";
inline constexpr absl::string_view kNameOrText = "name-or-text";
inline constexpr absl::string_view kCast = "cast";
inline constexpr absl::string_view kSpelling = "spelling";
inline constexpr absl::string_view kCallBrackets = "call-brackets";

// Collects proposals for a formula that has a binding. Both must outlive it.
class Suggestions {
 public:
  struct Change {
    Span span;
    std::string text;
  };

  Suggestions(const Workspace& workspace, const Analysis& analysis)
      : workspace(workspace),
        language(workspace.language()),
        rules(*language.type_rules),
        analysis(analysis),
        binding(*analysis.binding),
        tree(binding.tree) {}

  const ValueType& TypeAt(NodeIndex node) const { return binding.nodes[node].type; }
  Span SpanOf(NodeIndex node) const { return tree[node].tokens.In(analysis.tokens); }
  Span TokenOf(NodeIndex node) const { return analysis.tokens[tree[node].token].span; }
  absl::string_view TextOf(Span span) const { return span.In(analysis.source.text); }
  std::string NameAt(NodeIndex node) const;
  // In quotes, if it needs them.
  std::string Written(absl::string_view name) const;
  // ".Name"
  std::string Dotted(absl::string_view name) const;

  // Does nothing if the rule is off. The cost is the rule's, and `extra`.
  void Add(absl::string_view rule, std::vector<Change> changes, float extra, bool guess = false);
  // Puts text around a node.
  void Wrap(absl::string_view rule, NodeIndex node, std::string before, std::string after,
            float extra, bool guess = false);
  // The cheapest few, in order.
  std::vector<Proposal> Take();

  const Workspace& workspace;
  const Language& language;
  const TypeRules& rules;
  const Analysis& analysis;
  const Binding& binding;
  const Tree& tree;

 private:
  std::vector<Proposal> proposals_;
};

// What it costs for a value to be of this type here: nothing if it is just what is wanted, and
// infinity if it cannot stand here.
float CostOfFit(const ValueType& type, const Want& want);

}  // namespace lastmile
