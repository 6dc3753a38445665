// `lastmile lang check` and `lastmile lang rules`.
#include <iostream>

#include "absl/strings/match.h"
#include "absl/strings/str_replace.h"
#include "cli/commands.h"
#include "engine/language/language.h"
#include "engine/status_macros.h"
#include "engine/text/faults.h"
#include "models/weights.h"

namespace lastmile {
namespace {

// Examples are tried without models, so that a failure is the rules' own.
absl::Status Check(const std::filesystem::path& pack) {
  LASTMILE_ASSIGN_OR_RETURN(const std::shared_ptr<const Language> language, LoadLanguage(pack));
  LASTMILE_ASSIGN_OR_RETURN(const std::optional<Weights> weights, FindWeights(*language));
  Faults faults;
  size_t examples = 0;
  for (const RuleInfo& rule : language->rules) {
    for (const Example& example : rule.examples) {
      ++examples;
      Request request;
      request.formula = example.broken;
      request.locale = example.locale;
      const absl::StatusOr<Result> result = Repair(*language, std::move(request));
      const std::string got = !result.ok() ? std::string(result.status().message())
                              : result->outcome == Outcome::kValid ? "a valid formula"
                              : result->candidates.empty()         ? "no repair"
                                                                   : result->candidates[0].formula;
      if (got != example.fixed)
        faults.Add(example.place, "the example ", example.broken, " gives ", got, ", not ",
                   example.fixed);
    }
  }
  LASTMILE_RETURN_IF_ERROR(faults.ToStatus());
  std::cout << language->id << ": ok, with " << language->functions.size() - kFirstBuiltIn
            << " functions, " << language->rules.size() << " rules, " << examples
            << " examples and " << (weights ? "weights" : "no weights") << '\n';
  return absl::OkStatus();
}

std::string Code(const std::string& formula) {
  const char* fence = absl::StrContains(formula, '`') ? "``" : "`";
  const char* space = absl::StrContains(formula, '`') ? " " : "";
  return absl::StrCat(fence, space, absl::StrReplaceAll(formula, {{"|", "\\|"}, {"\n", " "}}),
                      space, fence);
}

void PrintRules(const Language& language) {
  std::cout << "\n## " << language.display_name << "\n\n";
  if (language.folders.size() > 1) {
    std::cout << "It also has the rules of `" << language.folders[1].filename().string()
              << "`, except those that its pack goes without.\n\n";
  }
  std::cout << "| Rule | What it does | Typed | Repaired |\n|---|---|---|---|\n";
  for (const RuleInfo& rule : language.rules) {
    const Example none;
    const Example& example = rule.examples.empty() ? none : rule.examples[0];
    const bool is_own = absl::StartsWith(example.place, (language.folders[0] / "").string());
    if (language.folders.size() > 1 && !is_own) continue;
    std::cout << "| `" << rule.id << "` | " << rule.message << " | "
              << (example.place.empty() ? "" : Code(example.broken))
              << (example.locale.empty() ? "" : " in " + example.locale) << " | "
              << (example.place.empty() ? "" : Code(example.fixed)) << " |\n";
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
      << "# Rules\n\nEach edit names one of these rules, and a request may switch any of them off. "
         "`lastmile lang rules` makes this page from the packs.\n";
  for (const std::filesystem::path& pack : packs) {
    LASTMILE_ASSIGN_OR_RETURN(const std::shared_ptr<const Language> language, LoadLanguage(pack));
    PrintRules(*language);
  }
  return ExitStatus::kSuccess;
}

}  // namespace lastmile
