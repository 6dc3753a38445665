#include "engine/load/loader.h"

#include <cmath>

#include "absl/algorithm/container.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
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

Loader::Loader(const PackSource& source, Language* language)
    : source_(source), language_(language) {
  constexpr size_t kLongestMacro = 20'000;
  macros_.emplace_back("<letter>", "A-Za-z\\x1a");
  for (const auto& macro : source.macros) {
    const std::string expanded = ExpandMacros(macro->pattern());
    if (expanded.size() > kLongestMacro) {
      errors_.Add(macro.place, "the macro is longer than ", kLongestMacro, " characters");
      return;
    }
    macros_.emplace_back("<" + macro->name() + ">", "(?:" + expanded + ")");
  }
}

Terminal Loader::TerminalNamed(const std::string& name, const std::string& place) {
  if (name.empty()) return kNoTerminal;
  const size_t index = IndexOf(language_->terminals, name);
  if (index < language_->terminals.size()) return index;
  errors_.Add(place, "'", name, "' is neither a token nor a literal of the grammar");
  return kStray;
}

Type Loader::TypeNamed(const std::string& name, const std::string& place) {
  const size_t index = name.empty() ? kAnyType : IndexOf(language_->types, name);
  if (index < language_->types.size()) return index;
  errors_.Add(place, "unknown type '", name, "'");
  return kAnyType;
}

uint8_t Loader::ParameterNamed(const std::string& name, const std::string& place) {
  const size_t index = IndexOf(language_->parameters, name);
  if (index < language_->parameters.size()) return index;
  errors_.Add(place, "unknown kind of parameter '", name, "'");
  return 0;
}

FunctionId Loader::FunctionNamed(const std::string& name, const std::string& place) {
  const auto& by_name = language_->translations[0].by_name;
  const auto found = by_name.find(FoldCase(name));
  if (found != by_name.end()) return found->second;
  if (!absl::c_linear_search(source_.without, name)) {
    errors_.Add(place, "unknown function '", Excerpt(name), "'");
  }
  return kNoFunction;
}

uint8_t Loader::ModeNamed(const std::string& name) {
  if (!absl::c_linear_search(modes_, name)) modes_.push_back(name);
  return absl::c_find(modes_, name) - modes_.begin();
}

TagSet Loader::TagNamed(const std::string& name, const std::string& place) {
  const size_t index = absl::c_find(language_->tags, name) - language_->tags.begin();
  if (index < std::min(language_->tags.size(), kMaxTags)) return TagSet{1} << index;
  errors_.Add(place, "no function has the tag '", Excerpt(name), "'");
  return 1;
}

std::vector<FunctionId> Loader::FunctionsNamed(const std::string& name, const std::string& place) {
  if (!name.starts_with('@')) return {FunctionNamed(name, place)};
  const TagSet tag = TagNamed(name.substr(1), place);
  std::vector<FunctionId> tagged;
  for (size_t id = kFirstBuiltIn; id < language_->functions.size(); ++id) {
    if ((language_->functions[id].tags & tag) != 0) tagged.push_back(id);
  }
  return tagged;
}

float Loader::Cost(float cost, const std::string& place) {
  if (std::isfinite(cost) && cost >= kLeastCost) return cost;
  errors_.Add(place, "a cost must be at least ", kLeastCost);
  return 1;
}

RE2::Options Loader::PatternOptions() const {
  RE2::Options options;
  options.set_log_errors(false);
  options.set_dot_nl(true);
  options.set_case_sensitive(language_->syntax.case_sensitive);
  return options;
}

std::string Loader::ExpandMacros(const std::string& pattern) const {
  std::string expanded = absl::StrReplaceAll(pattern, macros_);
  // "<@tag>" stands for the names of the functions that have the tag.
  static const RE2 kTag("<@([a-z_]+)>");
  for (std::string tag; RE2::PartialMatch(expanded, kTag, &tag);) {
    std::vector<std::string> names;
    for (const auto& row : source_.functions) {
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

std::unique_ptr<RE2> Loader::Compile(const std::string& pattern, const std::string& place,
                                     bool longest) {
  RE2::Options options = PatternOptions();
  options.set_longest_match(longest);
  auto regex = std::make_unique<RE2>(pattern, options);
  if (!regex->ok()) errors_.Add(place, "bad pattern: ", Excerpt(regex->error()));
  return regex;
}

Lazy<RE2> Loader::CompileLater(std::string pattern, const std::string& place) {
  // Adding a pattern to a set parses it, and does no more.
  std::string error;
  if (RE2::Set(PatternOptions(), RE2::ANCHOR_START).Add(pattern, &error) < 0) {
    errors_.Add(place, "bad pattern: ", Excerpt(error));
  }
  return Lazy<RE2>([pattern = std::move(pattern), options = PatternOptions()] {
    return std::make_unique<RE2>(pattern, options);
  });
}

}  // namespace lastmile
