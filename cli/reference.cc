// `lastmile lang rules` and `lastmile lang codes`, which write the reference pages.
#include <iostream>

#include "absl/algorithm/container.h"
#include "audit/codes.h"
#include "cli/code_list.h"
#include "cli/commands.h"
#include "engine/pack/language.h"
#include "engine/repair.h"
#include "engine/status_macros.h"
#include "project/codes.h"
#include "trials/examples.h"

namespace lastmile {
namespace {

void PrintHeading(const Language& language, const char* listed) {
  std::cout << "\n## " << language.display_name << '\n';
  if (language.folders.size() == 1) return;
  std::cout << "\nIt also has the " << listed << " of `" << language.folders[1].filename().string()
            << "`, except those that its pack goes without.\n";
}

void PrintRules(const Language& language) {
  PrintHeading(language, "rules");
  std::cout << '\n';
  std::cout << "| Rule | What it does, or why | Typed | Repaired |\n|---|---|---|---|\n";
  for (const RuleInfo& rule : language.rules) {
    bool first = true;
    for (const Example& example : rule.examples) {
      // A pack that extends none lists what it includes from a library too.
      const bool is_inherited = language.folders.size() > 1 && !IsOwn(language, example.place);
      if (is_inherited || (!first && example.entry.empty())) continue;
      const auto entry = absl::c_find_if(language.rewrites, [&](const Rewrite& rewrite) {
        return !example.entry.empty() && rewrite.name == example.entry;
      });
      const bool is_entry = entry != language.rewrites.end();
      std::cout << "| `" << (is_entry ? entry->name : rule.id) << "` | "
                << TableText(is_entry ? entry->reason : rule.message.Text())
                << (is_entry && entry->guess ? " (a guess)" : "") << " | "
                << TableCode(example.broken)
                << (example.locale.empty() ? "" : " in " + example.locale) << " | "
                << TableCode(example.fixed) << " |\n";
      first = false;
    }
    if (rule.examples.empty() && language.folders.size() == 1) {
      std::cout << "| `" << rule.id << "` | " << rule.message.Text() << " | | |\n";
    }
  }
}

absl::Status PrintFaults(const Language& language) {
  LASTMILE_ASSIGN_OR_RETURN(const std::vector<CodeEntry> faults, FaultEntries(language));
  if (!faults.empty())
    std::cout << "\n| Fault | Typed | Message | First repair |\n|---|---|---|---|\n";
  for (const CodeEntry& fault : faults) {
    std::cout << "| `" << fault.code << "` | " << fault.example << " | " << TableText(fault.about)
              << " | " << fault.fix << " |\n";
  }
  return absl::OkStatus();
}

void PrintFindings(const Language& language) {
  const std::vector<CodeEntry> findings = FindingEntries(language);
  if (!findings.empty())
    std::cout << "\n| Finding | Severity | Why | Typed | First fix |\n|---|---|---|---|---|\n";
  for (const CodeEntry& finding : findings) {
    std::cout << "| `" << finding.code << "` | " << NameOf(finding.severity) << " | "
              << TableText(finding.about) << " | " << finding.example << " | " << finding.fix
              << " |\n";
  }
}

}  // namespace

Exit RunLangCodes(const std::filesystem::path& folder) {
  LASTMILE_ASSIGN_OR_RETURN(const std::vector<std::filesystem::path> packs, FindPacks(folder));
  std::cout << "# Codes\n\nA *fault* makes a formula invalid, and is always an error. A *finding* "
               "is something doubtful in a "
               "valid formula. A code means the same in every language, so a fault that several "
               "have is listed once. Where the last "
               "column is empty, only the author can know the fix. `lastmile lang codes` makes "
               "this page.\n";
  for (const std::filesystem::path& pack : packs) {
    LASTMILE_ASSIGN_OR_RETURN(const std::shared_ptr<const Language> language,
                              LoadLanguage(pack, BuiltInPacks()));
    PrintHeading(*language, "codes");
    LASTMILE_RETURN_IF_ERROR(PrintFaults(*language));
    PrintFindings(*language);
  }
  std::cout << "\n## Values\n\nThese need a workbook, or a request with cells. All are "
               "warnings.\n\n| Code | Example | Fix |\n|---|---|---|\n";
  for (const audit::Code& code : audit::kCodes)
    std::cout << "| `" << code.name << "` | " << code.example << " | " << code.fix << " |\n";
  std::cout << "\n## Whole files\n\nOnly `lastmile check` reports these.\n\n| Code | Example | Fix "
               "|\n|---|---|---|\n";
  for (const FileCode& code : kFileCodes) {
    std::cout << "| `" << code.name << "` | " << code.example << " | " << code.fix << " |\n";
  }
  return ExitStatus::kSuccess;
}

Exit RunLangRules(const std::filesystem::path& folder) {
  LASTMILE_ASSIGN_OR_RETURN(const std::vector<std::filesystem::path> packs, FindPacks(folder));
  std::cout
      << "# Rules\n\nEach edit names one of these rules, by the part before any `/`. A request may "
         "switch off a rule, or one entry of it. A guess is never safe. "
         "`lastmile lang rules` makes this page from the packs.\n";
  for (const std::filesystem::path& pack : packs) {
    LASTMILE_ASSIGN_OR_RETURN(const std::shared_ptr<const Language> language,
                              LoadLanguage(pack, BuiltInPacks()));
    PrintRules(*language);
  }
  return ExitStatus::kSuccess;
}

}  // namespace lastmile
