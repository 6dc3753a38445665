// What the binder learns of a formula: the type of each node, and where types or names are wrong.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "engine/semantics/type_rules.h"
#include "engine/semantics/value_type.h"
#include "engine/syntax/parsed.h"

namespace lastmile {

// The row of a table, the record of a With, or a function's parameters.
struct RowScope {
  uint32_t outer = 0;  // Scope 0 is the formula's own, and has no names.
  const Fields* fields = nullptr;
  bool has_more = false;  // Names beyond its fields.
  std::string alias = {};
  NodeIndex table = kNoNode;
};

struct MeaningFault {
  enum Kind : uint8_t {
    kUnknownName,
    kUnknownMember,
    kNoMembers,
    kUnknownColumn,
    kRepeatedColumn,
    kQuotedColumn,
    kNoName,
    kWrongType,
    kComparison,  // The node is the operator's.
    kWrongField,  // Of a record that is not written out.
    kUncalled,
    kNotCallable,
    kArgumentCount,
    kMisplacedAlias,
    kSideEffect,
  };

  Kind kind;
  NodeIndex node;
  uint32_t scope = 0;
  const Fields* among = nullptr;  // Where a name was sought.
  std::string name = {};
};

struct Binding {
  struct Facts {
    ValueType type;
    Want want;
    const Slot* slot = nullptr;
    uint32_t scope = 0;
    bool unresolved = false;  // A name that a fuller context might have.
  };

  // What a node's place wants, seen through brackets and the branches of a choice.
  Want WantOf(const Parsed& formula, NodeIndex node) const;

  std::vector<Facts> nodes;
  std::vector<RowScope> scopes;
  std::vector<MeaningFault> faults;  // In the order of the text. None follows from another.
  // Older forms, which are faults only under a complete context.
  std::vector<MeaningFault> retired;
  TypeStore store;
};

}  // namespace lastmile
