// From a formula's bound tree to its program.
#pragma once

#include <memory>
#include <optional>

#include "calc/program/resolver.h"

namespace lastmile::calc {

struct Purpose {
  Place origin;
  std::optional<uint16_t> sheet;  // Whose own names are in sight.
  bool is_name = false;
  bool in_array = false;
  bool caches = false;  // It runs in several cells.
  // All the cells that run it are in the origin's row, or in its column.
  bool keeps_row = false;
  bool keeps_column = false;
  bool notes = false;             // Somebody watches it run.
  bool keeps_references = false;  // And wants to know which cell each value is from.
};

// What cannot be calculated becomes a program that gives an unknown.
Program Lower(const Formula& formula, const Book& book, const Resolver& resolver,
              const Purpose& purpose);
Program ProgramOf(Value constant, const Purpose& purpose);

}  // namespace lastmile::calc
