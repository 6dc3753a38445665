// A formula in its setting, with all that is known of it. Each stage is made once.
#pragma once

#include <memory>
#include <string>

#include "engine/semantics/binder/binding.h"
#include "engine/semantics/setting.h"
#include "engine/semantics/types/surroundings.h"
#include "engine/syntax/parsed.h"

namespace lastmile {

// Frames only filter names and types. Here the binder has had the last word, so a valid Formula
// is valid in every way. For one thread at a time. The setting must outlive it.
class Formula : public Parsed {
 public:
  Formula(const Setting& setting, std::string text, const Surroundings* around = nullptr);

  Formula Edited(const Edits& edits) const {
    return {setting(), ApplyEdits(source.text, edits), around_};
  }
  // A valid one, bound anew. The surroundings must outlive the result.
  Formula In(const Surroundings& around) const;

  const Setting& setting() const { return static_cast<const Setting&>(notation()); }
  // The names that hold throughout it, but for the language's own.
  const Fields& globals() const {
    return around_ != nullptr ? around_->names : setting().context().types().globals();
  }
  std::optional<bool> side_effects() const {
    return around_ != nullptr ? around_->side_effects : names().context().side_effects;
  }
  // It is well formed, but not valid. The binding says why.
  bool has_meaning_fault() const { return !valid() && well_formed(); }

  // These need a tree.
  const Binding& binding() const { return binding_ ? *binding_ : Bind(); }
  const Binding::Facts& FactsOf(NodeIndex node) const { return binding().nodes[node]; }
  // Each of these is true only of what is known, and looks through brackets.
  bool Gives(NodeIndex node, Type type) const;
  bool IsTest(NodeIndex node) const { return Gives(node, language().test_type); }
  bool IsLiteral(NodeIndex node) const;
  // A name that neither the language, the context nor the formula itself gives a meaning.
  bool IsUnknown(NodeIndex node) const;
  // A name that the formula gives, where it is given or where it holds.
  bool IsLocal(NodeIndex node) const;
  // A member is taken from it.
  bool IsOwner(NodeIndex node) const { return tree()[tree()[node].parent].kind == Node::kMember; }
  // The kind of argument that it is, or else the kind that takes anything.
  const Parameter& ParameterOf(NodeIndex node) const {
    return language().parameters[FactsOf(tree().Grouped(node)).parameter];
  }

 private:
  void Judge();
  bool NeedsBinding() const;
  const Binding& Bind() const;

  const Surroundings* around_;
  mutable std::shared_ptr<const Binding> binding_;  // Shared with copies.
};

}  // namespace lastmile
