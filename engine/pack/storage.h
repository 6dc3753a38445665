// How a language's files hold what its authors see otherwise, and what its functions do with
// several values at once.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "absl/strings/match.h"

namespace lastmile {

// pack.proto explains each. All are empty in a language that is stored as it is typed.
struct Storage {
  // An operator that files write as a call. It has one of the three marks.
  struct Wrapper {
    absl::string_view name() const {
      return absl::string_view(function).substr(function.rfind('.') + 1);
    }

    std::string function;  // With its prefix.
    std::string before;
    std::string between;
    std::string after;
  };

  // By its name without the prefix.
  const Wrapper* FindWrapper(absl::string_view name) const {
    for (const Wrapper& wrapper : wrappers) {
      if (absl::EqualsIgnoreCase(wrapper.name(), name)) return &wrapper;
    }
    return nullptr;
  }

  std::string local_prefix;
  std::string optional_prefix;
  std::string passed_prefix;
  std::string custom_prefix;
  std::vector<Wrapper> wrappers;
  std::string this_row;
  std::vector<std::string> single_rows;
  bool knows_arrays = false;  // The functions have their `takes` and `gives`.
};

// What a parameter does with several values. These are the letters of the column `takes`.
enum class Takes : char {
  kEach = 'e',      // The function is applied to each in turn.
  kTest = 't',      // So too, and then even an array parameter around the call is no help.
  kWhole = 'w',     // It takes them at once.
  kArray = 'a',     // So too, and even an old-style formula computes the argument as an array.
  kResult = 'r',    // They may be the result.
  kFunction = 'f',  // It takes a function.
};

// How many values a function gives, when each of its parameters has what it takes.
enum class Gives : uint8_t {
  kOne,
  kPosition,   // One, which is a number from 1 up.
  kChoice,     // One of its arguments, as a reference if it is one.
  kArray,      // Several.
  kAny,        // Only the data can tell.
  kReference,  // So too, and it works out which cells to read.
  kIndexed,    // A cell of its first argument, or for an index of 0 a whole line.
  kMoved,      // Its first argument's shape, or the size that its fourth and fifth give.
  kMatched,    // The line of its third argument that lies across the second.
  kPlaces,     // A number for each line of its argument, or for the formula's own cell.
  kLast,       // What its last argument gives.
  kFunction,   // A function, which gives what its last argument does.
};

struct ArrayRules {
  Takes At(size_t argument) const {
    if (argument < once.size()) return static_cast<Takes>(once[argument]);
    if (repeated.empty()) return Takes::kEach;
    return static_cast<Takes>(repeated[(argument - once.size()) % repeated.size()]);
  }

  std::string once;
  std::string repeated;
  Gives gives = Gives::kOne;
};

}  // namespace lastmile
