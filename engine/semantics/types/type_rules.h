// The types that a pack's `signatures.tsv` and `binding`, and a request's context, give the binder.
#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "engine/request.h"
#include "engine/semantics/types/value_type.h"
#include "engine/syntax/symbol_index.h"

namespace lastmile {

// The types of a list of symbols: a context's, or a pack's own. Any thread may read one.
class SymbolTypes {
 public:
  // `built_in` has the enumerations that a symbol's type may name, beside the context's own.
  SymbolTypes(const Language& language, const Context& context, const SymbolTypes* built_in);

  const ValueType& operator[](uint32_t symbol) const { return types_[symbol]; }
  const Fields& globals() const { return globals_; }
  const ValueType& expected() const { return expected_; }
  // The enumerations that have a member of this name.
  absl::Span<const Fields* const> EnumerationsWith(absl::string_view member) const;

 private:
  TypeStore store_;
  std::vector<ValueType> types_;
  Fields globals_;
  ValueType expected_;
  absl::flat_hash_map<std::string, std::vector<const Fields*>> by_member_;
};

// Adds symbols that are written short, as packs and their examples do:
//   total: number, row: {Id: number}, Tasks: [Title: text], box: control{Text: text},
//   Stage: enum{Open, Shut}, Send(to: text): boolean, =: number
// "..." among members says that there are more, "*" before one that it stands for its control, and
// "=" names the type that is expected.
absl::Status AddSymbols(absl::string_view text, std::vector<Symbol>* symbols);

// One argument of a signature. docs/languages.md explains each role.
struct Slot {
  enum Role : uint8_t {
    kValue,
    kBranch,
    kLike,
    kAlike,
    kAssigned,
    kFields,
    kBase,
    kColumn,
    kColumnOrText,
    kNewColumn,
    kVariable,
    kVariables,
    kPattern,
    kUnbound,
  };
  // Whether it sees the row of the first argument, and perhaps further names.
  enum Sight : uint8_t { kOuter, kRow, kRowAndMore };

  bool names_column() const { return role >= kColumn && role <= kNewColumn; }

  Role role = kValue;
  Sight sight = kOuter;
  Want want;
};

struct Overload {
  enum Result : uint8_t {
    kFixed,
    kSame,
    kRow,
    kLast,
    kLastOrRow,
    kEach,
    kBranches,
    kRows,
    kMerged,
    kPatched,
    kAdded,
    kDropped,
    kKept,
    kRenamed,
    kGrouped,
  };

  // Null past the last.
  const Slot* SlotAt(size_t argument, size_t count) const;

  // The slots from `repeat_from` to `repeat_to` repeat. Any after them take what is left over,
  // or the last argument if only one slot repeats.
  std::vector<Slot> slots;
  size_t repeat_from = 0;
  size_t repeat_to = 0;
  bool opens_rows = false;
  Result result = kFixed;
  ValueType fixed;
};

// The first overload whose first slot takes the first argument holds.
struct Signature {
  std::vector<Overload> overloads;
  bool has_effect = false;
};

// A row of `controls.tsv`.
struct ControlFacts {
  std::string name;
  std::vector<std::string> ids;
  std::string version;
  std::string main;
  std::vector<std::string> per_row;
  std::vector<std::string> in_row;
  std::vector<std::pair<std::string, std::string>> properties;  // Each with its type's word.
};

struct TypeRules {
  std::vector<Signature> functions;  // By FunctionId. A function may have no overloads.
  std::vector<Signature> infixes;    // By terminal.
  std::vector<Signature> unaries;
  std::vector<Signature> operators;  // Plain ones, by operator, in place of those two.
  // Its globals are the enumerations, and the objects that every app has.
  std::unique_ptr<SymbolTypes> built_in;
  std::unique_ptr<SymbolTypes> results;
  Fields common_properties;  // Every control of a context has them, listed or not.
  Fields bare_members;       // Those that the older rules allow without their enumeration.
  Lazy<std::vector<ControlFacts>> controls;

  std::string this_record;
  std::string value_column;
  std::string retired_value_column;
  std::vector<std::string> owners;         // Names that authors leave out before a member.
  std::vector<std::string> value_members;  // What usually stands for a record, likeliest first.
};

// Of a type's name, or of several with "/" between them. Zero unless all are scalars.
TypeSet ScalarsNamed(const Language& language, absl::string_view names);

// What a symbol of a context may give as its type.
std::vector<std::string> TypeNames(const Language& language);

// A request's context, made ready once for any number of formulas: its names, and their types.
// Any number of threads may use one. The language must outlive it.
class ContextIndex : public SymbolIndex {
 public:
  ContextIndex(const Language& language, Context given)
      : SymbolIndex(language, std::move(given)), types_([this, &language] {
          return std::make_unique<SymbolTypes>(language, context(),
                                               language.type_rules->built_in.get());
        }) {}

  const SymbolTypes& types() const { return *types_; }

 private:
  Lazy<SymbolTypes> types_;
};

}  // namespace lastmile
