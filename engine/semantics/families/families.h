// A binder for each family of languages, which knows what its names stand for.
#pragma once

#include <string>

#include "engine/semantics/binder/binder.h"

namespace lastmile {

// What the families without signatures share: a frame's types, local names, and the context's.
// By itself it serves a language of no family, in which a declared name holds throughout.
class PlainBinder : public Binder {
 public:
  using Binder::Binder;

 protected:
  void Start() override;
  ValueType TypeOf(NodeIndex node) override;

  // Of a name's node. It gives the name its meaning, and reports it if it has none.
  virtual void Resolve(NodeIndex node, const std::string& name);
  // Of a name that is not the formula's own.
  void ResolveOutside(NodeIndex node, const std::string& name);
  // A member of the context's that stands with no owner, and that nothing else is named like.
  bool IsOnlyMember(NodeIndex node, const std::string& name) const;

  // From now on, and to the end of `declarer`, the name at `node` stands for `value`, if it has
  // one.
  void Declare(NodeIndex declarer, NodeIndex node, NodeIndex value = kNoNode);

  Fields* NewNames();

 private:
  const Field* FindLocal(NodeIndex node, const std::string& name);

  Fields* locals_ = nullptr;
  absl::flat_hash_map<std::string, std::vector<NodeIndex>> declared_;  // By whom, the latest last.
  absl::flat_hash_map<NodeIndex, Fields*> by_declarer_;
};

// The family of Excel and Sheets: cells on sheets, tables, and calls that declare names, as LET
// does. `sheet` is the one on which the formula stands, or empty.
void BindGrid(const Parsed& formula, const ContextIndex& context, absl::string_view sheet,
              Binding* binding);

// The family of Power Fx: records, tables whose rows open scopes, controls and enumerations.
// `around` may be null.
void BindRecords(const Parsed& formula, const ContextIndex& context, const Surroundings* around,
                 Binding* binding);

// The family of DAX: tables of columns, measures, row context, and labels that declare names.
void BindTabular(const Parsed& formula, const ContextIndex& context, Binding* binding);

}  // namespace lastmile
