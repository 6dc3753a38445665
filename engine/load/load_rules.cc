// Loads a pack's strategies, readings, rewrite rules and casts.
#include "absl/algorithm/container.h"
#include "engine/load/pattern_reader.h"
#include "engine/tuning.h"

namespace lastmile {
namespace {

using Part = Fix::Part;

// RE2 tells this only of a pattern that it has compiled.
int CountGroups(const std::string& pattern) {
  int groups = 0;
  bool in_class = false;
  for (size_t at = 0; at < pattern.size(); ++at) {
    const char c = pattern[at];
    if (c == '\\') ++at;
    if (c == '[' || c == ']') in_class = c == '[';
    if (c == '(' && !in_class && pattern[at + 1] != '?') ++groups;
  }
  return groups;
}

float NatsOf(const Fix& fix) {
  float nats = 0;
  std::bitset<kUnnamedHole + 1> used;
  for (const Fix::Part& part : fix.parts) {
    if (part.kind == Fix::Part::kFunction) nats += kNatsPerRestatedFunction;
    if (part.kind != Fix::Part::kHole) continue;
    if (used[part.index]) nats += kNatsPerRestatedHole;
    used.set(part.index);
  }
  return std::max(nats, kNatsPerRestatedHole);
}

RuleId AddRule(Loader& loader, RuleInfo rule) {
  loader.language.rule_by_id[rule.id] = loader.language.rules.size();
  loader.language.rules.push_back(std::move(rule));
  return loader.language.rules.size() - 1;
}

template <typename Entry>
RuleId DeclareRule(Loader& loader, const std::string& id, const Wording& message,
                   const Entry& entry, const std::string& name = "") {
  std::optional<RuleId> rule = loader.language.FindRule(id);
  if (!rule) {
    if (id.empty() || message.empty()) loader.Error("a rule needs an id and a message");
    rule = AddRule(loader, {id, message, loader.Cost(entry.cost())});
  }
  for (const pack::v1::Example& example : entry.examples()) {
    loader.language.rules[*rule].examples.push_back(
        {example.broken(), example.fixed(), example.locale(), loader.place(), name,
         example.runner_up(), example.context(), example.form()});
  }
  return *rule;
}

void AddTokenExample(Loader& loader, const pack::v1::TokenExample& entry) {
  const std::optional<RuleId> rule = loader.language.FindRule(entry.rule());
  if (!rule) loader.Error("the rule must be insert-token, delete-token or replace-token");
  loader.language.rules[rule.value_or(0)].examples.push_back(
      {entry.broken(), entry.fixed(), "", loader.place()});
}

Part PartNamed(Loader& loader, const std::string& name) {
  if (name == "list") return {Part::kSeparator, ","};
  if (name == "chain") return {Part::kSeparator, ";"};
  if (name == "decimal") return {Part::kDecimal};
  return {Part::kFunction, "", loader.FunctionNamed(name)};
}

std::vector<Part> ParseReplacement(Loader& loader, const std::string& text, int groups) {
  std::vector<Part> parts;
  for (size_t at = 0; at < text.size(); ++at) {
    const char next = text[at + 1];
    if (text[at] != '$' || next == '$') {
      if (parts.empty() || parts.back().kind != Part::kText) parts.emplace_back();
      parts.back().text += text[at];
      if (text[at] == '$') ++at;
    } else if (next >= '1' && next <= '9' && next - '0' <= groups) {
      parts.push_back({Part::kGroup, "", static_cast<uint16_t>(next - '0')});
      ++at;
    } else if (const size_t close = text.find('}', at); next == '{' && close != std::string::npos) {
      parts.push_back(PartNamed(loader, text.substr(at + 2, close - at - 2)));
      at = close;
    } else {
      loader.Error("in a replacement, '$' must start $$, ${name} or one of the ", groups,
                   " groups of the pattern");
      break;
    }
  }
  return parts;
}

template <typename Given>
std::string TriggerOf(Loader& loader, const Given& given) {
  return loader.ExpandMacros(absl::StrCat("(", given.pattern(), ")(?:", given.followed_by(), ")"));
}

template <typename Given>
Substitution SubstitutionOf(Loader& loader, const Given& given, bool every_end = false) {
  if (given.pattern().empty()) loader.Error("the pattern is missing");
  const std::string body = "(" + loader.ExpandMacros(given.pattern()) + ")";
  Substitution substitution;
  substitution.trigger = loader.CompileLater(TriggerOf(loader, given));
  if (every_end) {
    substitution.body = loader.CompileLater(body);
    substitution.follower = loader.CompileLater(loader.ExpandMacros(given.followed_by()));
  }
  substitution.replacement = ParseReplacement(loader, given.replacement(), CountGroups(body) - 1);
  return substitution;
}

void AddStrategy(Loader& loader, const pack::v1::Strategy& entry) {
  const auto* known = absl::c_find_if(
      kBuiltInRules, [&](const BuiltInRule& rule) { return rule.id == entry.name(); });
  if (known == std::end(kBuiltInRules))
    return loader.Error("unknown strategy '", entry.name(), "'");
  const RuleId rule = DeclareRule(loader, entry.name(), Say(known->message), entry);
  loader.language.rules[rule].built_in = true;
  loader.language.rules[rule].is_reading = known->is_reading;
}

void AddReading(Loader& loader, const pack::v1::Reading& entry) {
  Reading& reading = loader.language.readings.emplace_back();
  reading.rule =
      DeclareRule(loader, entry.id(), loader.Message({"rule", entry.id()}, entry.message()), entry);
  loader.language.rules[reading.rule].is_reading = true;
  reading.certain = entry.certain();
  std::vector<std::string> patterns;
  for (const pack::v1::Substitution& given : entry.substitutions()) {
    reading.substitutions.push_back(SubstitutionOf(loader, given));
    patterns.push_back(TriggerOf(loader, given));
  }
  reading.anywhere = loader.Compile(entry.when().empty() ? absl::StrJoin(patterns, "|")
                                                         : loader.ExpandMacros(entry.when()));
}

int ConditionOf(Loader& loader, const std::string& when) {
  if (when.empty()) return -1;
  const std::string pattern = loader.ExpandMacros(when);
  auto& conditions = loader.language.conditions;
  const auto index =
      absl::c_find_if(conditions, [&](const auto& c) { return c->pattern() == pattern; }) -
      conditions.begin();
  if (index == std::ssize(conditions)) conditions.push_back(loader.Compile(pattern));
  return static_cast<int>(index);
}

void AddPattern(Loader& loader, const pack::v1::Rule& entry, Rewrite* rewrite) {
  if (!entry.pattern().empty() || !entry.replacement().empty() ||
      entry.tokens().empty() == entry.tree().empty()) {
    loader.Error(
        "a rule has `pattern` and `replacement`, or `tokens` and `fix`, or `tree` and `fix`");
  }
  PatternReader reader(loader);
  if (entry.tree().empty()) {
    rewrite->tokens = reader.ReadTokens(entry.tokens(), entry.followed_by());
  } else {
    rewrite->tree = reader.ReadTree(entry.tree());
  }
  rewrite->fix = reader.ReadFix(entry.fix());
}

void AddRewrite(Loader& loader, const pack::v1::Rule& entry) {
  Rewrite& rewrite = loader.language.rewrites.emplace_back();
  if (!entry.name().empty()) rewrite.name = NameOfEntry(entry);
  const Wording message = loader.Message({"rule", entry.id()}, entry.message());
  rewrite.rule = DeclareRule(loader, entry.id(), message, entry, rewrite.name);
  // An entry that says what its rule says needs no id of its own.
  if (message != loader.language.rules[rewrite.rule].message)
    rewrite.message = loader.Message({"rule", entry.id(), entry.name()}, entry.message());
  rewrite.reason = entry.reason();
  rewrite.place = loader.place();
  rewrite.never.assign(entry.never().begin(), entry.never().end());
  rewrite.cost = loader.Cost(entry.cost());
  rewrite.guess = entry.guess();
  const bool has_holes = !entry.tokens().empty() || !entry.tree().empty();
  if (has_holes) {
    AddPattern(loader, entry, &rewrite);
  } else {
    rewrite.substitution = SubstitutionOf(loader, entry, entry.every_end());
  }
  if (entry.restates()) rewrite.credit = NatsOf(rewrite.fix);
  rewrite.every_end = entry.every_end();
  rewrite.joins = entry.joins();
  rewrite.when = ConditionOf(loader, entry.when());
  for (const std::string& name : entry.after()) rewrite.after.set(loader.TerminalNamed(name));
  for (const std::string& name : entry.in_call())
    absl::c_copy(loader.FunctionsNamed(name), std::back_inserter(rewrite.in_call));
  rewrite.in_argument.assign(entry.in_argument().begin(), entry.in_argument().end());
  if (!entry.in_parameter().empty())
    rewrite.in_parameter = loader.ParameterNamed(entry.in_parameter());
  if (entry.has_undo()) rewrite.undo = SubstitutionOf(loader, entry.undo());
  if (!entry.calls().empty()) rewrite.calls = loader.FunctionNamed(entry.calls());
  rewrite.known_call = entry.known_call();
  if (rewrite.when >= 0 || has_holes) return;
  loader.language.rewrite_triggers->Add(TriggerOf(loader, entry), nullptr);
  loader.language.rewrite_in_set.push_back(loader.language.rewrites.size() - 1);
}

void AddCast(Loader& loader, const pack::v1::Cast& entry) {
  Cast& cast = loader.language.casts.emplace_back();
  cast.from = loader.TypeNamed(entry.from());
  cast.to = loader.TypeNamed(entry.to());
  cast.cost = entry.cost() == 0 ? 0 : loader.Cost(entry.cost());
  bool past_operand = false;
  for (const Part& part : ParseReplacement(loader, entry.replacement(), 1)) {
    if (part.kind == Part::kGroup) past_operand = true;
    if (part.kind == Part::kFunction) cast.function = part.index;
    (past_operand ? cast.after : cast.before) += part.text;
  }
  if (!past_operand) loader.Error("a cast's replacement needs $1");
}

}  // namespace

void LoadRules(Loader& loader) {
  Language& language = loader.language;
  const PackSource& source = loader.source;
  AddRule(loader, {"insert-token",
                   Say("rule.insert-token", "Add a missing bracket, separator or operator"), 1});
  AddRule(loader, {"delete-token",
                   Say("rule.delete-token", "Remove an extra bracket, separator or operator"), 1});
  AddRule(loader, {"replace-token",
                   Say("rule.replace-token", "Change a bracket, separator or operator"), 1});
  for (const auto& example : loader.Each(source.token_examples)) AddTokenExample(loader, example);
  for (const auto& strategy : loader.Each(source.strategies)) AddStrategy(loader, strategy);
  for (const auto& reading : loader.Each(source.readings)) AddReading(loader, reading);
  for (const auto& cast : loader.Each(source.casts)) AddCast(loader, cast);
  language.retired = source.retired;
  for (const auto& example : loader.Each(source.fault_examples)) {
    language.fault_examples.push_back({example.broken(), example.fixed(), example.locale(),
                                       loader.place(), "", false, example.context(),
                                       example.form()});
  }
  LoadHoles(loader);
  if (source.rules.empty()) return;

  constexpr int64_t kTriggerMemory = 16 << 20;
  RE2::Options options = loader.PatternOptions();
  options.set_max_mem(kTriggerMemory);
  language.rewrite_triggers = std::make_unique<RE2::Set>(options, RE2::ANCHOR_START);
  for (const auto& rule : loader.Each(source.rules)) AddRewrite(loader, rule);
  if (!loader.failed() && !language.rewrite_in_set.empty() &&
      !language.rewrite_triggers->Compile()) {
    loader.errors.Add(source.rules[0].place, "the rules' patterns are too large together");
  }
}

}  // namespace lastmile
