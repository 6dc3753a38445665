// Loads a pack's checks, and indexes them by the nodes that they can match.

#include "absl/algorithm/container.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_split.h"
#include "engine/checks/computed.h"
#include "engine/load/loader.h"
#include "engine/load/pattern_reader.h"
#include "engine/pack/check.h"
#include "engine/syntax/patterns/tree_matcher.h"
#include "engine/text/unicode.h"

namespace lastmile {
namespace {

void ReadArgument(PatternReader& reader, char kind, const std::string& text, Condition* condition) {
  Loader& loader = reader.loader();
  if (kind == 'h') condition->holes.push_back(text == "it" ? kUnnamedHole : reader.HoleNamed(text));
  if (kind == 'c') condition->index = reader.ClassNamed(text);
  if (kind == 't') condition->index = loader.TypeNamed(text);
  if (kind == 'p') condition->index = loader.ParameterNamed(text);
  if (kind == 'r') condition->regex = loader.CompileLater(loader.ExpandMacros(text));
  if (kind == 'n' && text != "any" && !absl::SimpleAtoi(text, &condition->number))
    loader.Error("'", Excerpt(text), "' is neither a number nor 'any'");
}

void ReadCondition(PatternReader& reader, const std::string& text, Condition* condition) {
  static const RE2 kForm(R"((?s)!?(\w+)\((.*)\))");
  std::string name;
  std::string list;
  if (RE2::FullMatch(text, kForm, &name, &list)) condition->predicate = FindPredicate(name);
  if (condition->predicate == nullptr)
    return reader.loader().Error("unknown condition '", Excerpt(text), "'");
  condition->negated = text.starts_with('!');
  const absl::string_view kinds = condition->predicate->arguments;
  const std::vector<std::string> arguments =
      absl::StrSplit(list, absl::MaxSplits(", ", static_cast<int>(kinds.size()) - 1));
  if (arguments.size() != kinds.size())
    return reader.loader().Error(name, " takes ", kinds.size(),
                                 " arguments, with ', ' between them");
  for (size_t i = 0; i < kinds.size(); ++i) ReadArgument(reader, kinds[i], arguments[i], condition);
}

void ReadPattern(PatternReader& reader, const pack::v1::Check& entry, Check* check) {
  check->tree = reader.ReadTree(entry.tree());
  if (!entry.at().empty()) check->at = reader.HoleNamed(entry.at());
}

void ReadConditionsAndFixes(PatternReader& reader, const pack::v1::Check& entry, Check* check) {
  for (const std::string& condition : entry.where())
    ReadCondition(reader, condition, &check->conditions.emplace_back());
  for (const pack::v1::Check::Fix& fix : entry.fixes()) {
    if (!(fix.confidence() > 0 && fix.confidence() <= 1))
      reader.loader().Error("a fix needs a confidence above 0 and at most 1");
    check->remedies.push_back({reader.ReadFix(fix.to()), fix.confidence(), fix.safe()});
  }
}

void ReadComputed(Loader& loader, const pack::v1::Check& entry, Check* check) {
  check->computed = FindComputedCheck(entry.code());
  if (check->computed == nullptr)
    loader.Error("the check needs a `tree`, as the engine has none of this code");
  for (const std::string& name : entry.functions())
    check->functions.push_back(loader.FunctionNamed(name));
  if (!entry.word().empty()) loader.language.storage.local_prefix = entry.word();
}

void ReadCheck(Loader& loader, const pack::v1::Check& entry, Check* check) {
  check->code = entry.code();
  check->name = NameOfEntry(entry);
  check->place = loader.place();
  check->severity = entry.error() ? Severity::kError : Severity::kWarning;
  check->reason = entry.reason();
  check->never.assign(entry.never().begin(), entry.never().end());
  for (const pack::v1::Example& example : entry.examples()) {
    check->examples.push_back({example.broken(), example.fixed(), example.locale(), check->place,
                               check->name, false, example.context(), example.form(),
                               example.has_macros(), example.in_workbook()});
  }
  check->forms.assign(entry.forms().begin(), entry.forms().end());
  for (const std::string& form : check->forms) {
    if (!loader.language.FindForm(form) && !absl::c_linear_search(loader.source.without, form))
      loader.Error("the pack has no form '", Excerpt(form), "'");
  }
  if (entry.code().empty() || entry.message().empty())
    loader.Error("a check needs a code and a message");
  PatternReader reader(loader);
  entry.tree().empty() ? ReadComputed(loader, entry, check) : ReadPattern(reader, entry, check);
  ReadConditionsAndFixes(reader, entry, check);
  check->message =
      loader.Message({"check", entry.code(), entry.name()}, entry.message(), &check->fillings);
  for (Fix::Part& part : check->fillings) {
    if (part.kind == Fix::Part::kHole) part.index = reader.HoleNamed(part.text);
  }
}

// The words that a part's own token may be. None means any.
std::vector<PatternWord> WordsOf(const Language& language, const TreePattern::Part& part) {
  if (part.hole_class) return language.holes[*part.hole_class].one_of;
  return part.word.empty() ? std::vector<PatternWord>() : std::vector<PatternWord>(1, part.word);
}

void Index(const Language& language, uint16_t index, Checks* checks) {
  const TreePattern& pattern = *checks->all[index].tree;
  const TreePattern::Part& root = pattern.parts.back();
  const bool is_call = root.kind == Node::kCall;
  const std::vector<PatternWord> words =
      WordsOf(language, is_call ? pattern.parts[root.children[0]] : root);
  std::vector<std::vector<uint16_t>>& lists = is_call ? checks->by_function : checks->by_terminal;
  for (size_t key = 0; key < lists.size(); ++key) {
    const auto fits = [&](const PatternWord& word) {
      const TokenTest& test = word[0];
      if (!is_call)
        return test.terminal == key ||
               (test.function != kNoFunction && key == language.syntax.constant);
      if (test.tags != 0) return (language.functions[key].tags & test.tags) != 0;
      return test.text.empty() || key == std::max(test.function, kUnknownFunction);
    };
    if (words.empty() || absl::c_any_of(words, fits)) lists[key].push_back(index);
  }
  // A hole that is the whole pattern may hold a call too.
  if (!is_call && words.empty() && pattern.parts.size() == 1) {
    for (std::vector<uint16_t>& list : checks->by_function) list.push_back(index);
  }
  for (const TreePattern::Part& part : pattern.parts) {
    Sketch need;
    for (const PatternWord& word : WordsOf(language, part)) need |= SketchOf(language, word);
    if (need.any() && !part.many && part.kind != Node::kCall) checks->needs[index].push_back(need);
  }
}

}  // namespace

void LoadChecks(Loader& loader) {
  constexpr size_t kMostChecks = 10'000;
  Language& language = loader.language;
  auto checks = std::make_shared<Checks>();
  for (const auto& entry : loader.Each(loader.source.checks)) {
    Check& check = checks->all.emplace_back();
    const ErrorList earlier = loader.errors;
    ReadCheck(loader, entry, &check);
    // A base pack's check may be of things that this one's grammar lacks.
    if (loader.failed() && earlier.empty() &&
        !loader.place().starts_with((language.folders[0] / "").string()) &&
        language.folders.size() > 1) {
      loader.errors = earlier;
      checks->all.pop_back();
      continue;
    }
    const auto first =
        absl::c_find_if(checks->all, [&](const Check& other) { return other.code == check.code; });
    if (check.reason.empty()) check.reason = first->reason;
    if (&*first == &check) {
      check.advice = loader.Message({"advice", check.code},
                                    entry.advice().empty() ? check.reason : entry.advice());
    } else {
      check.advice = loader.Message({"advice", check.code, entry.name()}, entry.advice());
      if (check.advice.empty() || check.advice == first->advice) check.advice = first->advice;
    }
    if (checks->all.size() > kMostChecks) return loader.Error("there are too many checks");
  }
  if (loader.failed()) return;
  checks->by_function.resize(language.functions.size());
  checks->by_terminal.resize(language.terminals.size());
  checks->needs.resize(checks->all.size());
  for (size_t i = 0; i < checks->all.size(); ++i) {
    checks->all[i].tree ? Index(language, i, checks.get()) : checks->computed.push_back(i);
  }
  language.checks = std::move(checks);
}

}  // namespace lastmile
