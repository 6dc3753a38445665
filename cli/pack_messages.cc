// `lastmile lang messages`.
#include <iostream>
#include <set>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "cli/commands.h"
#include "engine/pack/check.h"
#include "engine/pack/language.h"
#include "engine/repair.h"
#include "engine/status_macros.h"
#include "service/po_file.h"

namespace lastmile {
namespace {

std::string InPoQuotes(absl::string_view text) {
  return absl::StrCat(
      "\"", absl::StrReplaceAll(text, {{"\\", "\\\\"}, {"\"", "\\\""}, {"\n", "\\n"}}), "\"");
}

std::string NoteOfExamples(const std::vector<Example>& examples, absl::string_view entry = "") {
  constexpr size_t kLongestShown = 120;
  for (const Example& example : examples) {
    if ((!entry.empty() && example.entry != entry) || example.broken.size() > kLongestShown)
      continue;
    return absl::StrCat(" Example: ", example.broken, example.fixed.empty() ? "" : "  ->  ",
                        example.fixed);
  }
  return "";
}

class TemplatePrinter {
 public:
  void Print(const Language& language) {
    for (const RuleInfo& rule : language.rules)
      Add(rule.message, "What an edit does." + NoteOfExamples(rule.examples));
    for (const Rewrite& rewrite : language.rewrites) {
      Add(rewrite.message, "What an edit does." +
                               NoteOfExamples(language.rules[rewrite.rule].examples, rewrite.name));
    }
    for (const Check& check : language.checks->all) {
      Add(check.message, "What is doubtful in a formula." + NoteOfExamples(check.examples));
      if (check.computed != nullptr || !check.remedies.empty())
        Add(check.advice, "What a fix does." + NoteOfExamples(check.examples));
    }
    for (const TerminalInfo& terminal : language.terminals) Add(terminal.fault.message, "A fault.");
    for (const Operator& op : language.operators) Add(op.fault.message, "A fault.");
    for (const TypeInfo& type : language.types) Add(type.noun, "As in: {value} is {type}");
    for (const Parameter& parameter : language.parameters) {
      if (parameter.accepts != kEveryType)
        Add(parameter.noun, "As in: Argument {position} of {function} must be a {kind}");
    }
  }

 private:
  void Add(const Wording& wording, const std::string& note) {
    // The engine's own messages are in the program's template.
    if (wording.id().empty() || absl::StartsWith(wording.id(), "rule.") ||
        !printed_.insert(absl::StrCat(wording.id(), " ", wording.english())).second)
      return;
    std::cout << "\n#. " << absl::StrReplaceAll(note, {{"\n", " "}, {"\r", ""}})
              << "\n#, python-brace-format\nmsgctxt " << InPoQuotes(wording.id()) << "\nmsgid "
              << InPoQuotes(wording.english()) << "\nmsgstr \"\"\n";
  }

  std::set<std::string> printed_;
};

}  // namespace

Exit RunLangMessages(const std::filesystem::path& folder) {
  LASTMILE_ASSIGN_OR_RETURN(const std::vector<std::filesystem::path> packs, FindPacks(folder));
  std::vector<std::shared_ptr<const Language>> languages;
  for (const std::filesystem::path& pack : packs) {
    LASTMILE_ASSIGN_OR_RETURN(languages.emplace_back(), LoadLanguage(pack, BuiltInPacks()));
  }
  std::cout << "msgid \"\"\nmsgstr \"\"\n"
            << "\"Content-Type: text/plain; charset=UTF-8\\n\"\n"
            << "\"X-Lastmile-Format: " << kCatalogFormatVersion << "\\n\"\n";
  TemplatePrinter printer;
  for (const auto& language : languages) printer.Print(*language);
  return ExitStatus::kSuccess;
}

}  // namespace lastmile
