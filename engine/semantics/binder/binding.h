// What the binder learns of a formula: what each name is, the type and shape of each node, and
// where they are wrong.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "engine/semantics/types/type_rules.h"
#include "engine/semantics/types/value_type.h"
#include "engine/syntax/parsed.h"

namespace lastmile {

// A fact has three values. What is not known to be many values is not thereby one.
struct Shape {
  bool is_many() const { return rows > 1 || columns > 1; }
  bool is_single() const { return rows == 1 && columns == 1; }
  bool known() const { return rows != 0 && columns != 0; }
  bool operator==(const Shape&) const = default;

  // Zero means unknown.
  uint32_t rows = 0;
  uint32_t columns = 0;
};

// What a name stands for.
enum class Meaning : uint8_t {
  kNone,         // The node is no name.
  kDeclaration,  // It is being given.
  kLocal,        // The formula's own, and in scope.
  kColumn,
  kSymbol,  // Any other of the context's, or of something out of its sight.
  kBuiltIn,
  kType,     // Of a parameter, or of a function's result.
  kUnknown,  // A fuller context might have it.
};

// Whether there is a current row, from which a column could take its value.
enum class RowContext : uint8_t { kUnknown, kPresent, kAbsent };

// The row of a table, the record of a With, a function's parameters, or local names.
struct NameScope {
  uint32_t outer = 0;  // Scope 0 is the formula's own, and has no names.
  const Fields* fields = nullptr;
  bool has_more = false;  // Names beyond its fields.
  std::string alias = {};
  NodeIndex table = kNoNode;
  NodeIndex declarer = kNoNode;  // Of local names: the call or block in which they hold.
};

struct MeaningFault {
  enum Kind : uint8_t {
    kMisnamed,  // The token's own fault stands.
    kOutOfScope,
    kBareColumn,
    kOtherSheets,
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
    kSpoiled,  // A member or column of what has its type from another formula, which has a fault.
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
    Shape shape;
    NodeIndex declaration = kNoNode;  // Of a local name of a plain binder.
    Meaning meaning = Meaning::kNone;
    RowContext row = RowContext::kUnknown;
    bool used = false;      // Of a declaration.
    uint8_t parameter = 0;  // Of an argument: its kind,
    uint32_t argument = 0;  // and its place, counting from 1.
  };

  // What a node's place wants, seen through brackets and the branches of a choice.
  Want WantOf(const Parsed& formula, NodeIndex node) const;

  // The local names in a node's scope that `typed` may have meant, the innermost first.
  std::vector<Fields::Similar> LocalsLike(NodeIndex node, absl::string_view typed,
                                          Speller::Reach reach) const;

  std::vector<Facts> nodes;
  std::vector<NameScope> scopes;
  const Fields* locals = nullptr;       // Of all those scopes together, if there are any.
  const Fields* definitions = nullptr;  // In a form that declares.
  std::vector<MeaningFault> faults;     // In the order of the text. None follows from another.
  // Older forms, which are faults only under a complete context.
  std::vector<MeaningFault> retired;
  TypeStore store;
};

}  // namespace lastmile
