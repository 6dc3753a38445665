// The names that an app defines, which are a partial context for its formulas.
#pragma once

#include <map>
#include <string>

#include "formats/document.h"

namespace lastmile {

// The property that holds an app's named formulas and functions.
inline constexpr char kDefinitionsProperty[] = "Formulas";

struct AppNames {
  void AddObject(const std::string& name);
  // The variables, collections and definitions that a formula makes.
  void AddFormula(absl::string_view property, absl::string_view formula);

  Context ToContext() const;

  std::map<std::string, Symbol::Kind> kinds;
  std::map<std::string, std::vector<Symbol>> columns;  // By data source.
};

// `is_old` says that the format is one in which Studio itself writes the retired forms.
Dialect DialectOfApp(bool is_old);

Site SiteOfProperty(absl::string_view property, std::string formula, std::string place);

}  // namespace lastmile
