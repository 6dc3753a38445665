// `lastmile lang check` and `lastmile lang rules`.
#include <iostream>

#include "absl/algorithm/container.h"
#include "absl/strings/match.h"
#include "absl/strings/str_replace.h"
#include "cli/commands.h"
#include "engine/language/language.h"
#include "engine/pack/examples.h"
#include "engine/status_macros.h"
#include "models/weights.h"

namespace lastmile {
namespace {

absl::Status Check(const std::filesystem::path& pack) {
  LASTMILE_ASSIGN_OR_RETURN(const std::shared_ptr<const Language> language, LoadLanguage(pack));
  LASTMILE_ASSIGN_OR_RETURN(const std::optional<Weights> weights, FindWeights(*language));
  LASTMILE_ASSIGN_OR_RETURN(const size_t examples, CheckExamples(*language));
  std::cout << language->id << ": ok, with " << language->functions.size() - kFirstBuiltIn
            << " functions, " << language->rules.size() << " rules, " << examples
            << " examples and " << (weights ? "weights" : "no weights") << '\n';
  return absl::OkStatus();
}

std::string Cell(const std::string& text) {
  return absl::StrReplaceAll(text, {{"|", "\\|"}, {"\n", " "}});
}

std::string Code(const std::string& formula) {
  const char* fence = absl::StrContains(formula, '`') ? "``" : "`";
  const char* space = absl::StrContains(formula, '`') ? " " : "";
  return absl::StrCat(fence, space, Cell(formula), space, fence);
}

void PrintRules(const Language& language) {
  std::cout << "\n## " << language.display_name << "\n\n";
  if (language.folders.size() > 1) {
    std::cout << "It also has the rules of `" << language.folders[1].filename().string()
              << "`, except those that its pack goes without.\n\n";
  }
  std::cout << "| Rule | What it does, or why | Typed | Repaired |\n|---|---|---|---|\n";
  for (const RuleInfo& rule : language.rules) {
    bool first = true;
    for (const Example& example : rule.examples) {
      if (!IsOwn(language, example.place) || (!first && example.entry.empty())) continue;
      const auto entry = absl::c_find_if(language.rewrites, [&](const Rewrite& rewrite) {
        return !example.entry.empty() && rewrite.name == example.entry;
      });
      const bool is_entry = entry != language.rewrites.end();
      std::cout << "| `" << (is_entry ? entry->name : rule.id) << "` | "
                << Cell(is_entry ? entry->reason : rule.message)
                << (is_entry && entry->guess ? " (a guess)" : "") << " | " << Code(example.broken)
                << (example.locale.empty() ? "" : " in " + example.locale) << " | "
                << Code(example.fixed) << " |\n";
      first = false;
    }
    if (rule.examples.empty() && language.folders.size() == 1) {
      std::cout << "| `" << rule.id << "` | " << rule.message << " | | |\n";
    }
  }
}

}  // namespace

Exit RunLangCheck(const std::filesystem::path& folder) {
  LASTMILE_ASSIGN_OR_RETURN(const std::vector<std::filesystem::path> packs, FindPacks(folder));
  ExitStatus exit = ExitStatus::kSuccess;
  for (const std::filesystem::path& pack : packs) {
    const absl::Status status = Check(pack);
    if (status.ok()) continue;
    std::cerr << status.message() << '\n';
    exit = ExitStatus::kFailure;
  }
  return exit;
}

Exit RunLangRules(const std::filesystem::path& folder) {
  LASTMILE_ASSIGN_OR_RETURN(const std::vector<std::filesystem::path> packs, FindPacks(folder));
  std::cout
      << "# Rules\n\nEach edit names one of these rules, by the part before any `/`. A request may "
         "switch off a rule, or one entry of it. A guess is never given a confidence of 0.9. "
         "`lastmile lang rules` makes this page from the packs.\n";
  for (const std::filesystem::path& pack : packs) {
    LASTMILE_ASSIGN_OR_RETURN(const std::shared_ptr<const Language> language, LoadLanguage(pack));
    PrintRules(*language);
  }
  return ExitStatus::kSuccess;
}

}  // namespace lastmile
