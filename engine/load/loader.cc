#include "engine/load/loader.h"

#include <cmath>

#include "absl/algorithm/container.h"
#include "absl/strings/ascii.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "engine/repair.h"
#include "engine/repair/prior/prior.h"
#include "engine/status_macros.h"
#include "engine/text/hash.h"
#include "engine/text/unicode.h"

namespace lastmile {
namespace {

// Without a floor, a search could make edits for ever within its cap.
constexpr float kLeastCost = 0.05F;

template <typename Named>
size_t IndexOf(const std::vector<Named>& list, const std::string& name) {
  return absl::c_find_if(list, [&](const Named& item) { return item.name == name; }) - list.begin();
}

}  // namespace

size_t Intern(const std::string& name, std::vector<std::string>* list) {
  if (!absl::c_linear_search(*list, name)) list->push_back(name);
  return absl::c_find(*list, name) - list->begin();
}

std::vector<std::string> SplitList(absl::string_view text, char mark) {
  std::vector<std::string> items = absl::StrSplit(text, mark, absl::SkipWhitespace());
  for (std::string& item : items) absl::StripAsciiWhitespace(&item);
  return items;
}

Loader::Loader(const PackSource& source, Language* language) : source(source), language(*language) {
  constexpr size_t kLongestMacro = 20'000;
  macros_.emplace_back("<letter>", "A-Za-z\\x1a");
  for (const auto& macro : Each(source.macros)) {
    const std::string expanded = ExpandMacros(macro.pattern());
    if (expanded.size() > kLongestMacro) {
      Error("the macro is longer than ", kLongestMacro, " characters");
      return;
    }
    macros_.emplace_back("<" + macro.name() + ">", "(?:" + expanded + ")");
  }
}

Terminal Loader::TerminalNamed(const std::string& name) {
  if (name.empty()) return kNoTerminal;
  const size_t index = IndexOf(language.terminals, name);
  if (index < language.terminals.size()) return index;
  Error("'", name, "' is neither a token nor a literal of the grammar");
  return kStray;
}

Type Loader::TypeNamed(const std::string& name) {
  const size_t index = name.empty() ? kAnyType : IndexOf(language.types, name);
  if (index < language.types.size()) return index;
  Error("unknown type '", name, "'");
  return kAnyType;
}

uint8_t Loader::ParameterNamed(const std::string& name) {
  const size_t index = IndexOf(language.parameters, name);
  if (index < language.parameters.size()) return index;
  Error("unknown kind of parameter '", name, "'");
  return 0;
}

FunctionId Loader::FunctionNamed(const std::string& name) {
  const auto& by_name = language.translations[0].by_name;
  const auto found = by_name.find(FoldCase(name));
  if (found != by_name.end()) return found->second;
  if (!absl::c_linear_search(source.without, name)) {
    Error("unknown function '", Excerpt(name), "'");
  }
  return kNoFunction;
}

TagSet Loader::TagNamed(const std::string& name) {
  const size_t index = absl::c_find(language.tags, name) - language.tags.begin();
  if (index < std::min(language.tags.size(), kMaxTags)) return TagSet{1} << index;
  Error("no function has the tag '", Excerpt(name), "'");
  return 1;
}

std::vector<FunctionId> Loader::FunctionsNamed(const std::string& name) {
  if (!name.starts_with('@')) return {FunctionNamed(name)};
  const TagSet tag = TagNamed(name.substr(1));
  std::vector<FunctionId> tagged;
  for (size_t id = kFirstBuiltIn; id < language.functions.size(); ++id) {
    if ((language.functions[id].tags & tag) != 0) tagged.push_back(id);
  }
  return tagged;
}

float Loader::Cost(float cost) {
  if (std::isfinite(cost) && cost >= kLeastCost) return cost;
  Error("a cost must be at least ", kLeastCost);
  return 1;
}

RE2::Options Loader::PatternOptions() const {
  RE2::Options options;
  options.set_log_errors(false);
  options.set_dot_nl(true);
  options.set_case_sensitive(language.syntax.case_sensitive);
  return options;
}

std::string Loader::ExpandMacros(const std::string& pattern) const {
  std::string expanded = absl::StrReplaceAll(pattern, macros_);
  // "<@tag>" stands for the names of the functions that have the tag.
  static const RE2 kTag("<@([a-z_]+)>");
  for (std::string tag; RE2::PartialMatch(expanded, kTag, &tag);) {
    std::vector<std::string> names;
    for (const auto& row : source.functions) {
      const std::vector<absl::string_view> tags = absl::StrSplit(row.value[kTagsColumn], ',');
      if (absl::c_linear_search(tags, tag)) names.push_back(RE2::QuoteMeta(row->front()));
    }
    absl::c_stable_sort(names, [](const auto& a, const auto& b) { return a.size() > b.size(); });
    // With no names, the bracket is left open, and so the pattern is reported.
    RE2::Replace(&expanded, kTag, "\x01");
    absl::StrReplaceAll({{"\x01", names.empty() ? "(" : "(?:" + absl::StrJoin(names, "|") + ")"}},
                        &expanded);
  }
  return expanded;
}

std::unique_ptr<RE2> Loader::Compile(const std::string& pattern, bool longest) {
  RE2::Options options = PatternOptions();
  options.set_longest_match(longest);
  auto regex = std::make_unique<RE2>(pattern, options);
  if (!regex->ok()) Error("bad pattern: ", Excerpt(regex->error()));
  return regex;
}

std::unique_ptr<RE2> Loader::CompileGiven(const std::string& pattern) {
  return pattern.empty() ? nullptr : Compile(ExpandMacros(pattern));
}

Lazy<RE2> Loader::CompileLater(std::string pattern) {
  // Adding a pattern to a set parses it, and does no more.
  std::string error;
  if (RE2::Set(PatternOptions(), RE2::ANCHOR_START).Add(pattern, &error) < 0) {
    Error("bad pattern: ", Excerpt(error));
  }
  return Lazy<RE2>([pattern = std::move(pattern), options = PatternOptions()] {
    return std::make_unique<RE2>(pattern, options);
  });
}

absl::StatusOr<std::shared_ptr<const Language>> LoadLanguage(const std::filesystem::path& folder) {
  return LoadLanguage(folder, {});
}

absl::StatusOr<std::shared_ptr<const Language>> LoadLanguage(const std::filesystem::path& folder,
                                                             const std::filesystem::path& library) {
  LASTMILE_ASSIGN_OR_RETURN(const PackSource source, ReadPackSource(folder, library));
  auto language = std::make_shared<Language>();
  language->id = source.id.value;
  language->display_name = source.display_name;
  language->folders = source.folders;
  // Only the prior that is used counts, so a bundle may leave out that of a base.
  language->content_hash = HashText(source.prior.value, source.content_hash);

  Loader loader(source, language.get());
  if (!RE2::FullMatch(loader.At(source.id), "[a-z][a-z0-9_-]{0,39}")) {
    loader.Error("the id must be lower-case letters, digits, '-' or '_'");
  }
  for (const auto step : {LoadTypes, LoadSyntax, LoadEdits, LoadNames, LoadRules, LoadForms,
                          LoadChecks, LoadCosts, LoadSignatures}) {
    step(loader);
    LASTMILE_RETURN_IF_ERROR(loader.errors.ToStatus());
  }
  if (source.prior.place.empty()) {
    language->prior = std::make_shared<Prior>(*language);
    return language;
  }
  absl::StatusOr<std::shared_ptr<const Prior>> prior = Prior::Parse(*language, source.prior.value);
  if (!prior.ok()) loader.errors.Add(source.prior.place, prior.status().message());
  LASTMILE_RETURN_IF_ERROR(loader.errors.ToStatus());
  language->prior = *std::move(prior);
  return language;
}

}  // namespace lastmile
