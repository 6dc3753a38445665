// Loads a pack's checks, and indexes them by the nodes that they can match.

#include "absl/algorithm/container.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_split.h"
#include "engine/checks/computed.h"
#include "engine/checks/predicates.h"
#include "engine/load/loader.h"
#include "engine/load/pattern_reader.h"
#include "engine/pack/check.h"
#include "engine/syntax/patterns/tree_matcher.h"
#include "engine/text/unicode.h"

namespace lastmile {
namespace {

class CheckReader {
 public:
  CheckReader(Loader& loader, const Placed<pack::v1::Check>& entry)
      : loader_(loader), entry_(entry.value), place_(entry.place), reader_(loader, entry.place) {}

  Check Run() {
    Check check;
    check.code = entry_.code();
    check.name = absl::StrCat(entry_.code(), "/", entry_.name());
    check.place = place_;
    check.severity = entry_.error() ? Severity::kError : Severity::kWarning;
    check.reason = entry_.reason();
    check.advice = entry_.advice();
    check.never.assign(entry_.never().begin(), entry_.never().end());
    for (const pack::v1::Example& example : entry_.examples()) {
      check.examples.push_back({example.broken(), example.fixed(), example.locale(), place_,
                                check.name, false, example.context(), example.form(),
                                example.has_macros()});
    }
    if (entry_.code().empty() || entry_.message().empty())
      Error("a check needs a code and a message");
    entry_.tree().empty() ? ReadComputed(&check) : ReadPattern(&check);
    check.message = ReadMessage();
    return check;
  }

 private:
  void Error(const std::string& cause) { loader_.errors().Add(place_, cause); }

  void ReadComputed(Check* check) {
    check->computed = FindComputedCheck(entry_.code());
    if (check->computed == nullptr)
      Error("the check needs a `tree`, as the engine has none of this code");
    for (const std::string& name : entry_.functions())
      check->functions.push_back(loader_.FunctionNamed(name, place_));
    check->word = entry_.word();
  }

  void ReadPattern(Check* check) {
    check->tree = reader_.ReadTree(entry_.tree());
    if (!entry_.at().empty()) check->at = reader_.HoleNamed(entry_.at());
    for (const std::string& condition : entry_.where())
      check->conditions.push_back(ReadCondition(condition));
    for (const pack::v1::Check::Fix& fix : entry_.fixes()) {
      if (!(fix.confidence() > 0 && fix.confidence() <= 1))
        Error("a fix needs a confidence above 0 and at most 1");
      check->remedies.push_back({reader_.ReadFix(fix.to()), fix.confidence()});
    }
  }

  Condition ReadCondition(const std::string& text) {
    static const RE2 kForm(R"((?s)(!?)(\w+)\((.*)\))");
    std::string negation;
    std::string name;
    std::string list;
    Condition condition;
    if (RE2::FullMatch(text, kForm, &negation, &name, &list))
      condition.predicate = FindPredicate(name);
    if (condition.predicate == nullptr) {
      Error(absl::StrCat("unknown condition '", Excerpt(text), "'"));
      return condition;
    }
    condition.negated = !negation.empty();
    const absl::string_view kinds = condition.predicate->arguments;
    const std::vector<std::string> arguments =
        absl::StrSplit(list, absl::MaxSplits(", ", static_cast<int>(kinds.size()) - 1));
    if (arguments.size() != kinds.size()) {
      Error(absl::StrCat(name, " takes ", kinds.size(), " arguments, with ', ' between them"));
      return condition;
    }
    for (size_t i = 0; i < kinds.size(); ++i) ReadArgument(kinds[i], arguments[i], &condition);
    return condition;
  }

  void ReadArgument(char kind, const std::string& text, Condition* condition) {
    if (kind == 'h')
      condition->holes.push_back(text == "it" ? kUnnamedHole : reader_.HoleNamed(text));
    if (kind == 'c') condition->index = reader_.ClassNamed(text);
    if (kind == 't') condition->index = loader_.TypeNamed(text, place_);
    if (kind == 'p') condition->index = loader_.ParameterNamed(text, place_);
    if (kind == 'r') condition->regex = loader_.CompileLater(loader_.ExpandMacros(text), place_);
    if (kind == 'n' && text != "any" && !absl::SimpleAtoi(text, &condition->number)) {
      Error(absl::StrCat("'", Excerpt(text), "' is neither a number nor 'any'"));
    }
  }

  Fix ReadMessage() {
    static const RE2 kNext(R"((?s)\$([A-Z])|\$([1-9])|(.[^$]*))");
    Fix message;
    re2::StringPiece rest(entry_.message());
    for (std::string hole, group, text; RE2::Consume(&rest, kNext, &hole, &group, &text);) {
      if (!hole.empty()) message.parts.push_back({Fix::Part::kHole, "", reader_.HoleNamed(hole)});
      if (!group.empty())
        message.parts.push_back({Fix::Part::kGroup, "", static_cast<uint16_t>(group[0] - '1')});
      if (!text.empty()) message.parts.push_back({Fix::Part::kText, text});
    }
    return message;
  }

  Loader& loader_;
  const pack::v1::Check& entry_;
  const std::string& place_;
  PatternReader reader_;
};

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
  for (const TreePattern::Part& part : pattern.parts) {
    Sketch need;
    for (const PatternWord& word : WordsOf(language, part)) need |= SketchOf(language, word);
    if (need.any() && !part.many && part.kind != Node::kCall) checks->needs[index].push_back(need);
  }
}

}  // namespace

void LoadChecks(Loader& loader) {
  constexpr size_t kMostChecks = 10'000;
  Language& language = loader.language();
  auto checks = std::make_shared<Checks>();
  for (const auto& entry : loader.source().checks) {
    Check& check = checks->all.emplace_back(CheckReader(loader, entry).Run());
    const auto first =
        absl::c_find_if(checks->all, [&](const Check& other) { return other.code == check.code; });
    if (check.reason.empty()) check.reason = first->reason;
    if (check.advice.empty()) check.advice = first->advice.empty() ? first->reason : first->advice;
    if (checks->all.size() > kMostChecks)
      return loader.errors().Add(entry.place, "there are too many checks");
  }
  if (!loader.errors().empty()) return;
  checks->by_function.resize(language.functions.size());
  checks->by_terminal.resize(language.terminals.size());
  checks->needs.resize(checks->all.size());
  for (size_t i = 0; i < checks->all.size(); ++i) {
    checks->all[i].tree ? Index(language, i, checks.get()) : checks->computed.push_back(i);
  }
  language.checks = std::move(checks);
}

}  // namespace lastmile
