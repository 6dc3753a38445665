// Turns a grammar's rules into its parsing table.
#pragma once

#include <string>
#include <vector>

#include "engine/pack/grammar/automaton.h"
#include "engine/pack/grammar/ebnf.h"

namespace lastmile {

// Writes rules out in place, so that the parser pushes a frame only where it must.
// Keeps the first rule, the annotated ones, and enough others to break every
// cycle. Where a kept rule can match nothing, each use of it is made optional.
std::vector<EbnfRule> InlineRules(std::vector<EbnfRule> rules, ErrorList* errors);

// The names that a grammar may use. A name's index is its id.
struct GrammarNames {
  std::vector<std::string> terminals;
  std::vector<std::string> operators;
  std::vector<std::string> types;
};

// Reports unknown names, left recursion and conflicts. The result is usable only
// if it reported none.
Automaton CompileGrammar(std::vector<EbnfRule> rules, const GrammarNames& names, ErrorList* errors);

}  // namespace lastmile
