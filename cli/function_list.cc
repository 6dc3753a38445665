// `lastmile lang functions`, which writes docs/functions.md.
#include <iostream>
#include <map>
#include <set>

#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "calc/functions/library.h"
#include "cli/commands.h"
#include "cli/requests.h"
#include "engine/pack/language.h"
#include "engine/status_macros.h"

namespace lastmile {

Exit RunLangFunctions() {
  const std::unique_ptr<LocalService> service = MakeService({.folder = {}, .models = false});
  LASTMILE_ASSIGN_OR_RETURN(const ServedLanguage* excel, service->Find("excel"));
  std::set<std::string> left;
  std::set<std::string> of_programs;
  for (const Function& function :
       absl::MakeSpan(excel->language->functions).subspan(kFirstBuiltIn)) {
    const Gives gives = function.arrays.gives;
    (gives == Gives::kLast || gives == Gives::kFunction ? of_programs : left).insert(function.name);
  }
  const size_t all = left.size() + of_programs.size();
  std::string rows = absl::StrCat("| Local names | ", absl::StrJoin(of_programs, ", "), " |\n");
  for (const calc::Family& family : calc::Families()) {
    std::set<std::string> own;
    for (const calc::Function& function : family.functions) {
      for (const absl::string_view name : absl::StrSplit(function.names, ' '))
        own.insert(left.extract(std::string(name)));
    }
    if (!own.empty())
      absl::StrAppend(&rows, "| ", family.name, " | ", absl::StrJoin(own, ", "), " |\n");
  }
  std::map<std::string, std::vector<std::string>> missing;
  for (const std::string& name : left)
    missing[calc::WhyMissing(name).Text().substr(name.size())].push_back(name);

  std::cout
      << "# Functions\n\n<!-- Written by `lastmile lang functions`. -->\n\n[`lastmile "
         "calc`](calculating.md) has "
      << all - left.size() << " of Excel's " << all
      << " functions.\n\n| Kind | Functions |\n|---|---|\n"
      << rows
      << "\nA formula that calls one of the others is unknown.\n\n| Why | Functions |\n|---|---|\n";
  for (const auto& [cause, names] : missing)
    std::cout << "| It" << cause << " | " << absl::StrJoin(names, ", ") << " |\n";
  return ExitStatus::kSuccess;
}

}  // namespace lastmile
