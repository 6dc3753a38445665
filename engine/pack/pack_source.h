// A pack's files, read and laid over those of the packs that it extends.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "engine/pack/grammar/ebnf.h"
#include "engine/text/error_list.h"
#include "lastmile/pack/v1/pack.pb.h"

namespace lastmile {

inline constexpr uint32_t kPackFormatVersion = 3;

// An entry of a pack, with where it was written.
template <typename Value>
struct Placed {
  const Value* operator->() const { return &value; }

  Value value;
  std::string place;
  // Of a settings file's entry: its pack's id, or the folder of a file that packs share.
  std::string owner = {};
};
template <typename Value>
using Entries = std::vector<Placed<Value>>;

// The rows of a tab-separated file, with their cells in the order that was asked for.
using Cells = std::vector<std::string>;
using Table = Entries<Cells>;

inline constexpr size_t kTagsColumn = 7;  // Of the functions.
// Of the controls. Each lists the properties of one type, and in the last they give their own.
inline constexpr absl::string_view kPropertyColumns[] = {"action",  "text",  "number",
                                                         "boolean", "color", "other"};

struct PackSource {
  std::vector<std::filesystem::path> folders;  // The pack's own comes first.
  uint64_t content_hash = 0;

  Placed<std::string> id;
  std::string display_name;
  Placed<pack::v1::Syntax> syntax;
  Placed<pack::v1::Limits> limits;
  Placed<pack::v1::Binding> binding;
  Placed<pack::v1::Storage> storage;
  Entries<pack::v1::Macro> macros;
  Entries<pack::v1::Token> tokens;
  Entries<pack::v1::Bracket> brackets;
  Entries<pack::v1::Unreliable> unreliable;
  Entries<pack::v1::Confusion> confusions;
  Entries<pack::v1::Type> types;
  Entries<pack::v1::Parameter> parameters;
  Entries<pack::v1::Operator> operators;
  Entries<pack::v1::Strategy> strategies;
  Entries<pack::v1::Reading> readings;
  Entries<pack::v1::Rule> rules;
  Entries<pack::v1::Cast> casts;
  Entries<pack::v1::TokenExample> token_examples;
  Entries<pack::v1::Form> forms;
  Entries<pack::v1::Hole> holes;
  Entries<pack::v1::Check> checks;
  Entries<pack::v1::Example> fault_examples;
  std::vector<std::string> without;
  std::vector<std::string> retired;
  std::vector<EbnfRule> grammar;

  Table functions;  // name, min, max, step, result, parameters, repeat, tags, prefix, takes, gives
  Table translations;  // locale, function, name
  Table terms;         // locale, term, names
  Table locales;       // locale, list, decimal, column, row
  Table names;         // name
  Table enumerations;  // name, members, type, closed, qualified
  Table signatures;    // name, arguments, result, effect
  Table costs;         // name, value
  Table synonyms;      // name, functions
  Table controls;      // name, ids, version, main, per_row, in_row, and then kPropertyColumns

  Placed<std::string> prior;  // The place is empty if there is none.
};

// "id/name", as `without` and a request's disabled rules name one entry.
inline std::string NameOfEntry(const pack::v1::Rule& rule) { return rule.id() + "/" + rule.name(); }
inline std::string NameOfEntry(const pack::v1::Check& check) {
  return check.code() + "/" + check.name();
}

absl::StatusOr<PackSource> ReadPackSource(const std::filesystem::path& folder,
                                          const std::filesystem::path& library);

// Reads a tab-separated table, whose first row names the columns in any order and must have the
// first of `columns`. Blank rows and rows that start with "#" are passed over, and missing cells
// are empty.
Table ParseTable(absl::string_view text, absl::string_view file,
                 const std::vector<absl::string_view>& columns, ErrorList* errors);

}  // namespace lastmile
