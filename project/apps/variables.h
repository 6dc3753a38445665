// An app's variables, and what is wrong in how they are set.
#pragma once

#include <deque>
#include <string>
#include <vector>

#include "project/apps/app.h"
#include "project/apps/declarations.h"

namespace lastmile {

// Or a collection, or a definition.
struct Variable {
  // One place that gives it a value.
  struct Setter {
    Declaration::Kind kind;
    size_t file;
    size_t site;
    Span name;
    Span value;
    ValueType type = {};
  };

  Fields* home;
  std::string name;
  Declaration::Kind kind;
  bool is_known = true;  // All that it is given is among its setters.
  bool is_cleared = false;
  std::vector<Setter> setters = {};
  bool is_stale = false;
};

// Adds to the app's problems the values of another type than the variable's others, the
// variables that only a slip has made, and the definitions that are made twice.
void CheckVariables(const std::deque<Variable>& variables, App* app);

}  // namespace lastmile
