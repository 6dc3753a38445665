// The types that the binder works with, and what a place in a formula may want of one.
#pragma once

#include <cstdint>
#include <memory>
#include <mutex>
#include <string>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/strings/string_view.h"
#include "engine/pack/language.h"
#include "engine/text/speller.h"

namespace lastmile {

class Fields;
struct Callable;

struct ValueType {
  enum Sort : uint8_t {
    kUnknown,  // Fits everything.
    kError,    // Fits everything too, and its fault has been reported. If it has fields, that
               // was in the formula that they are named after.
    kScalar,
    kChoice,  // A member of one of the context's enumerations.
    kRecord,
    kTable,
    kEnumeration,  // The name before the dot.
    kFunction,
  };

  static ValueType Scalar(TypeSet scalars) { return {.sort = kScalar, .scalars = scalars}; }
  // A frame's type. Nothing is known of "any", or of what a callable one gives.
  static ValueType Plain(const Language& language, Type type) {
    return type == kAnyType || language.types[type].callable ? ValueType()
                                                             : Scalar(TypeSet{1} << type);
  }
  static ValueType Record(const Fields* fields) { return {.sort = kRecord, .fields = fields}; }
  static ValueType Table(const Fields* fields) { return {.sort = kTable, .fields = fields}; }

  bool known() const { return sort > kError; }
  bool has_rows() const { return sort == kRecord || sort == kTable; }

  Sort sort = kUnknown;
  bool control = false;
  bool maybe_list = false;  // It may also be a table with one column of such scalars.
  TypeSet scalars = 0;      // It is one of these.
  // Of a record or table, null if nothing is known. Of an enumeration's member, all the members.
  const Fields* fields = nullptr;
  const Callable* callable = nullptr;
  // As a local name does, where plain signatures judge only how it is written.
  bool fits_all = false;
};

inline constexpr ValueType kErrorType{ValueType::kError};

struct Field {
  std::string name;
  ValueType type;
  bool alias = false;           // Another name for a field, or one that is no data of a row's.
  bool dropped = false;         // It hides the field of a base.
  std::string other_name = {};  // If it has both a logical name and one for display.
  uint32_t node = 0;            // That declares it, if it is a local name.
};

struct Callable {
  std::vector<ValueType> parameters;
  ValueType result;
  uint32_t min_arguments = 0;
  uint32_t max_arguments = Function::kUnbounded;
};

// A record's fields, a table's columns or an enumeration's members. They lie over their bases, so
// adding a column to a wide table copies nothing. Once filled, any thread may read them.
class Fields {
 public:
  void Add(Field field);
  // Null stands for fields of which nothing is known.
  void AddBase(const Fields* base);
  // Of one of its own fields.
  void Retype(absl::string_view own, const ValueType& type);

  const Field* Find(absl::string_view wanted) const;
  // The first `most`.
  std::vector<const Field*> List(size_t most, bool with_aliases = false) const;
  // The field, if there is exactly one.
  const Field* Sole() const;

  struct Similar {
    const Field* field;
    Speller::Match match;
  };
  std::vector<Similar> Like(absl::string_view typed, Speller::Reach reach = Speller::kWords) const;

  bool open = false;          // It may have more fields than it knows of.
  bool nearly_whole = false;  // It is open, but any more are unlike those that it knows of.
  bool wrapped = false;       // Older rules put each row of a table's literal in the value column.
  bool ignores_case = false;
  std::string name;  // Of an enumeration.
  std::string main;  // The property that stands for a control.

 private:
  const Field* FindOwn(absl::string_view wanted) const;

  std::vector<Field> own_;
  // Empty while there are few, and case counts.
  absl::flat_hash_map<std::string, uint32_t> by_name_;
  std::vector<const Fields*> bases_;  // With their own bases, nearest first.
  mutable std::once_flag indexed_;
  mutable std::unique_ptr<Speller> speller_;
};

inline bool IsOpen(const Fields* fields) { return fields == nullptr || fields->open; }
inline const Field* FindField(const Fields* fields, absl::string_view name) {
  return fields == nullptr ? nullptr : fields->Find(name);
}
inline std::vector<const Field*> ListFields(const Fields* fields, size_t most) {
  return fields == nullptr ? std::vector<const Field*>() : fields->List(most);
}

// Owns what types point to.
class TypeStore {
 public:
  Fields* NewFields() { return fields_.emplace_back(std::make_unique<Fields>()).get(); }
  Callable* NewCallable() { return callables_.emplace_back(std::make_unique<Callable>()).get(); }

  // From now on it owns what the other did.
  void Take(TypeStore other) {
    for (auto& fields : other.fields_) fields_.push_back(std::move(fields));
    for (auto& callable : other.callables_) callables_.push_back(std::move(callable));
  }

 private:
  std::vector<std::unique_ptr<Fields>> fields_;
  std::vector<std::unique_ptr<Callable>> callables_;
};

struct Want {
  enum Shape : uint8_t { kRecord = 1, kTable = 2, kList = 4, kControl = 8, kAnything = 16 };

  bool says_nothing() const { return shapes == kAnything && exact == 0 && fields == nullptr; }

  uint8_t shapes = kAnything;
  TypeSet scalars = 0;  // With those that convert by themselves.
  TypeSet exact = 0;
  bool choice = false;  // Only a member of `fields` will do.
  // The enumeration that is usual here, or the fields that a record should have.
  const Fields* fields = nullptr;
};

// How freely one scalar stands for another.
enum class Leeway : uint8_t { kNone, kFamily, kStored, kConverted };

// What takes values like `type`.
Want WantLike(const Language& language, const ValueType& type, Leeway leeway);

// False only where no context could make it fit. Fields are not compared.
bool Fits(const ValueType& type, const Want& want);
// It fits, but only as the older rules let a control stand for its main property.
bool FitsByMain(const ValueType& type, const Want& want);
// It is known, and needs no conversion.
bool FitsExactly(const ValueType& type, const Want& want);

// As "a number", or "text or a table".
Wording Describe(const Language& language, const ValueType& type);
Wording Describe(const Language& language, const Want& want);

}  // namespace lastmile
