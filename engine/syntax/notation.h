// How the formulas of one request are written: their language, form and locale, and the names that
// they may use.
#pragma once

#include <string>

#include "engine/syntax/names.h"

namespace lastmile {

// For one thread at a time, as it remembers what it has looked up. The language and the symbols
// must outlive it.
class Notation {
 public:
  Notation(const SymbolIndex& symbols, const Locale& locale, size_t form,
           std::string own_table = "");
  Notation(const Notation&) = delete;

  const Language& language() const { return language_; }
  const Locale& locale() const { return locale_; }
  const Names& names() const { return names_; }
  TokenClassifier& classifier() const { return classifier_; }

  Source Read(std::string text) const;

 private:
  const Language& language_;
  const Locale locale_;
  const Names names_;
  mutable TokenClassifier classifier_;
};

}  // namespace lastmile
