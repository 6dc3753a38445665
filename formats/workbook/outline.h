// Which parts a workbook has, and the names that its formulas may use.
#pragma once

#include <string>
#include <vector>

#include "engine/request.h"
#include "formats/archive.h"

namespace lastmile {

struct Outline {
  // A part that may hold formulas.
  struct Part {
    enum Kind : uint8_t { kBook, kSheet, kTable };
    Kind kind;
    Archive::Entry entry;
    std::string name;
  };

  static absl::StatusOr<Outline> Read(const Archive& archive);

  std::vector<Part> parts;  // The book's own is last.
  Context context;
  std::optional<Archive::Entry> strings;
  bool is_signed = false;
  bool is_calculated = false;  // Excel saved it, and not a program that only writes formulas.
  bool iterates = false;       // Its author has allowed circular references.
  Edit recalculation;  // To the book's part. It asks for every value to be computed on opening.
};

}  // namespace lastmile
