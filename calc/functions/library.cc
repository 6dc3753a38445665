#include "calc/functions/library.h"

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "calc/functions/families/families.h"
#include "calc/values/why_unknown.h"

namespace lastmile::calc {

const std::vector<Family>& Families() {
  static const auto* const kFamilies = new std::vector<Family>{
      {"", Operators()},
      {"Logic", Logical()},
      {"Information", Information()},
      {"Look-ups", Lookups()},
      {"References", References()},
      {"Totals", Totals()},
      {"Criteria and databases", Conditional()},
      {"Mathematics", Mathematics()},
      {"Text", Texts()},
      {"Delimiters and regular expressions", Delimited()},
      {"Numbers as text", Conversions()},
      {"Dates and times", Dates()},
      {"Arrays", Arrays()},
      {"Lambdas", Lambdas()},
      {"Pivots", Pivots()},
      {"Statistics", Statistics()},
      {"Regression and matrices", Regression()},
      {"Distributions and tests", Distributions()},
      {"Loans and depreciation", Finance()},
      {"Bonds and bills", Securities()},
      {"Engineering", Engineering()},
      {"Bessel functions", Bessel()},
      {"Complex numbers", ComplexNumbers()},
      {"Units", Units()},
  };
  return *kFamilies;
}

const Function* FindFunction(absl::string_view name) {
  static const auto* const kByName = [] {
    auto* by_name = new absl::flat_hash_map<absl::string_view, const Function*>();
    for (const Family& family : Families()) {
      for (const Function& function : family.functions) {
        for (const absl::string_view own : absl::StrSplit(function.names, ' '))
          by_name->emplace(own, &function);
      }
    }
    return by_name;
  }();
  const auto found = kByName->find(name);
  return found == kByName->end() ? nullptr : found->second;
}

Wording WhyMissing(absl::string_view name) {
  constexpr absl::string_view kOutside =
      " COPILOT DETECTLANGUAGE FIELDVALUE IMAGE IMPORTCSV IMPORTTEXT INFO PY RTD STOCKHISTORY "
      "TRANSLATE WEBSERVICE ";
  const bool is_outside =
      absl::StartsWith(name, "CUBE") || absl::StrContains(kOutside, absl::StrCat(" ", name, " "));
  return Say(is_outside ? why::kOutside : why::kUnsupported, {{"function", name}});
}

}  // namespace lastmile::calc
