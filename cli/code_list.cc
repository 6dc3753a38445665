#include "cli/code_list.h"

#include <set>
#include <utility>

#include "absl/algorithm/container.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "engine/pack/check.h"
#include "engine/status_macros.h"
#include "trials/examples.h"

namespace lastmile {
namespace {

std::string Circumstances(const Example& example) {
  return absl::StrCat(example.locale.empty() ? "" : " in " + example.locale,
                      example.form.empty() ? "" : " in the form " + TableCode(example.form),
                      example.context.empty() ? "" : " with " + TableCode(example.context),
                      example.has_macros ? " beside macros" : "");
}

// A long example's middle says nothing.
std::string Shortened(const std::string& formula) {
  constexpr size_t kLongest = 100;
  constexpr size_t kKept = 24;
  return TableCode(
      formula.size() <= kLongest
          ? formula
          : absl::StrCat(formula.substr(0, kKept), " … ", formula.substr(formula.size() - kKept)));
}

}  // namespace

absl::StatusOr<std::vector<CodeEntry>> FaultEntries(const Language& language) {
  std::vector<CodeEntry> entries;
  std::set<std::string> seen;
  for (const Example& example : language.fault_examples) {
    if (!IsOwn(language, example.place)) continue;
    LASTMILE_ASSIGN_OR_RETURN(const Result result, TryExample(language, example));
    if (result.diagnostics.empty())
      return absl::InvalidArgumentError(example.place + ": the example is valid");
    if (!seen.insert(result.diagnostics[0].code).second) continue;
    entries.push_back({result.diagnostics[0].code, Severity::kError, result.diagnostics[0].message,
                       Shortened(example.broken) + Circumstances(example),
                       result.candidates.empty() ? "" : Shortened(result.candidates[0].formula)});
  }
  absl::c_sort(entries, [](const CodeEntry& a, const CodeEntry& b) { return a.code < b.code; });
  return entries;
}

std::vector<CodeEntry> FindingEntries(const Language& language) {
  std::vector<CodeEntry> entries;
  std::set<std::pair<std::string, Severity>> seen;
  for (const Check& check : language.checks->all) {
    if (!IsOwn(language, check.place) || check.examples.empty()) continue;
    if (!seen.emplace(check.code, check.severity).second) continue;
    const Example& example = check.examples[0];
    entries.push_back({check.code, check.severity, check.reason,
                       TableCode(example.broken) + Circumstances(example),
                       example.fixed.empty() ? "" : TableCode(example.fixed)});
  }
  return entries;
}

std::string TableText(const std::string& text) {
  return absl::StrReplaceAll(text, {{"|", "\\|"}, {"\n", " "}});
}

std::string TableCode(const std::string& formula) {
  const char* fence = absl::StrContains(formula, '`') ? "``" : "`";
  const char* space = absl::StrContains(formula, '`') ? " " : "";
  return absl::StrCat(fence, space, TableText(formula), space, fence);
}

}  // namespace lastmile
