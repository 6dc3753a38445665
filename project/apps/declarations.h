// Finds the variables, collections and definitions that a formula makes.
#pragma once

#include <string>
#include <vector>

#include "engine/syntax/parsed.h"

namespace lastmile {

struct Declaration {
  enum Kind : uint8_t { kGlobal, kOfScreen, kCollection, kDefinition, kFunction };

  Kind kind;
  std::string name;
  // What is put in it. Without `is_known`, nothing tells what that is.
  std::vector<NodeIndex> values = {};
  bool is_known = true;
  bool clears = false;  // As is done to a collection, and all but never to a data source.
  // Of a screen's variable: the screen's name, or "" for the formula's own.
  std::string screen = {};
  NodeIndex target = kNoNode;  // Its name.
};

// A quick test, by the text alone.
bool MayDeclare(absl::string_view formula);

// Even of a broken formula. An empty name stands for any.
std::vector<Declaration> DeclarationsOf(const Parsed& formula);

}  // namespace lastmile
