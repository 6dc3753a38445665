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

class RuleLoader {
 public:
  explicit RuleLoader(Loader& loader) : loader_(loader), language_(loader.language()) {}

  void Run() {
    const PackSource& source = loader_.source();
    Add({"insert-token", "Add a missing bracket, separator or operator", 1});
    Add({"delete-token", "Remove an extra bracket, separator or operator", 1});
    Add({"replace-token", "Change a bracket, separator or operator", 1});
    for (const auto& example : source.token_examples) AddTokenExample(example);
    for (const auto& strategy : source.strategies) AddStrategy(strategy);
    for (const auto& reading : source.readings) AddReading(reading);
    for (const auto& cast : source.casts) AddCast(cast);
    language_.retired = source.retired;
    for (const auto& example : source.fault_examples) {
      language_.fault_examples.push_back({example->broken(), example->fixed(), example->locale(),
                                          example.place, "", false, example->context(),
                                          example->form()});
    }
    LoadHoles(loader_);
    if (source.rules.empty()) return;

    constexpr int64_t kTriggerMemory = 16 << 20;
    RE2::Options options = loader_.PatternOptions();
    options.set_max_mem(kTriggerMemory);
    language_.rewrite_triggers = std::make_unique<RE2::Set>(options, RE2::ANCHOR_START);
    for (const auto& rule : source.rules) AddRewrite(rule);
    if (loader_.errors().empty() && !language_.rewrite_in_set.empty() &&
        !language_.rewrite_triggers->Compile()) {
      loader_.errors().Add(source.rules[0].place, "the rules' patterns are too large together");
    }
  }

 private:
  RuleId Add(RuleInfo rule) {
    language_.rule_by_id[rule.id] = language_.rules.size();
    language_.rules.push_back(std::move(rule));
    return language_.rules.size() - 1;
  }

  template <typename Entry>
  RuleId Declare(const std::string& id, const std::string& message, const Placed<Entry>& entry,
                 const std::string& name = "") {
    std::optional<RuleId> rule = language_.FindRule(id);
    if (!rule) {
      if (id.empty() || message.empty())
        loader_.errors().Add(entry.place, "a rule needs an id and a message");
      rule = Add({id, message, loader_.Cost(entry->cost(), entry.place)});
    }
    for (const pack::v1::Example& example : entry->examples()) {
      language_.rules[*rule].examples.push_back(
          {example.broken(), example.fixed(), example.locale(), entry.place, name,
           example.runner_up(), example.context(), example.form()});
    }
    return *rule;
  }

  void AddTokenExample(const Placed<pack::v1::TokenExample>& entry) {
    const std::optional<RuleId> rule = language_.FindRule(entry->rule());
    if (!rule)
      loader_.errors().Add(entry.place,
                           "the rule must be insert-token, delete-token or replace-token");
    language_.rules[rule.value_or(0)].examples.push_back(
        {entry->broken(), entry->fixed(), "", entry.place});
  }

  Part PartNamed(const std::string& name, const std::string& place) {
    if (name == "list") return {Part::kSeparator, ","};
    if (name == "chain") return {Part::kSeparator, ";"};
    if (name == "decimal") return {Part::kDecimal};
    return {Part::kFunction, "", loader_.FunctionNamed(name, place)};
  }

  std::vector<Part> ParseReplacement(const std::string& text, int groups,
                                     const std::string& place) {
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
      } else if (const size_t close = text.find('}', at);
                 next == '{' && close != std::string::npos) {
        parts.push_back(PartNamed(text.substr(at + 2, close - at - 2), place));
        at = close;
      } else {
        loader_.errors().Add(place, "in a replacement, '$' must start $$, ${name} or one of the ",
                             groups, " groups of the pattern");
        break;
      }
    }
    return parts;
  }

  template <typename Given>
  std::string TriggerOf(const Given& given) const {
    return loader_.ExpandMacros(
        absl::StrCat("(", given.pattern(), ")(?:", given.followed_by(), ")"));
  }

  template <typename Given>
  Substitution Compile(const Given& given, const std::string& place, bool every_end = false) {
    if (given.pattern().empty()) loader_.errors().Add(place, "the pattern is missing");
    const std::string body = "(" + loader_.ExpandMacros(given.pattern()) + ")";
    Substitution substitution;
    substitution.trigger = loader_.CompileLater(TriggerOf(given), place);
    if (every_end) {
      substitution.body = loader_.CompileLater(body, place);
      substitution.follower =
          loader_.CompileLater(loader_.ExpandMacros(given.followed_by()), place);
    }
    substitution.replacement = ParseReplacement(given.replacement(), CountGroups(body) - 1, place);
    return substitution;
  }

  void AddStrategy(const Placed<pack::v1::Strategy>& entry) {
    const auto* known = absl::c_find_if(
        kBuiltInRules, [&](const BuiltInRule& rule) { return rule.id == entry->name(); });
    if (known == std::end(kBuiltInRules))
      return loader_.errors().Add(entry.place, "unknown strategy '", entry->name(), "'");
    const RuleId rule = Declare(entry->name(), known->message, entry);
    language_.rules[rule].built_in = true;
    language_.rules[rule].is_reading = known->is_reading;
  }

  void AddReading(const Placed<pack::v1::Reading>& entry) {
    Reading& reading = language_.readings.emplace_back();
    reading.rule = Declare(entry->id(), entry->message(), entry);
    language_.rules[reading.rule].is_reading = true;
    reading.certain = entry->certain();
    std::vector<std::string> patterns;
    for (const pack::v1::Substitution& given : entry->substitutions()) {
      reading.substitutions.push_back(Compile(given, entry.place));
      patterns.push_back(TriggerOf(given));
    }
    reading.anywhere = loader_.Compile(
        entry->when().empty() ? absl::StrJoin(patterns, "|") : loader_.ExpandMacros(entry->when()),
        entry.place);
  }

  int Condition(const std::string& when, const std::string& place) {
    if (when.empty()) return -1;
    const std::string pattern = loader_.ExpandMacros(when);
    auto& conditions = language_.conditions;
    const auto index =
        absl::c_find_if(conditions, [&](const auto& c) { return c->pattern() == pattern; }) -
        conditions.begin();
    if (index == std::ssize(conditions)) conditions.push_back(loader_.Compile(pattern, place));
    return static_cast<int>(index);
  }

  void AddPattern(const Placed<pack::v1::Rule>& entry, Rewrite* rewrite) {
    if (!entry->pattern().empty() || !entry->replacement().empty() ||
        entry->tokens().empty() == entry->tree().empty()) {
      loader_.errors().Add(
          entry.place,
          "a rule has `pattern` and `replacement`, or `tokens` and `fix`, or `tree` and `fix`");
    }
    PatternReader reader(loader_, entry.place);
    if (entry->tree().empty()) {
      rewrite->tokens = reader.ReadTokens(entry->tokens(), entry->followed_by());
    } else {
      rewrite->tree = reader.ReadTree(entry->tree());
    }
    rewrite->fix = reader.ReadFix(entry->fix());
  }

  void AddRewrite(const Placed<pack::v1::Rule>& entry) {
    const std::string& place = entry.place;
    Rewrite& rewrite = language_.rewrites.emplace_back();
    if (!entry->name().empty()) rewrite.name = NameOfEntry(entry.value);
    rewrite.rule = Declare(entry->id(), entry->message(), entry, rewrite.name);
    rewrite.reason = entry->reason();
    rewrite.place = place;
    rewrite.never.assign(entry->never().begin(), entry->never().end());
    rewrite.cost = loader_.Cost(entry->cost(), place);
    rewrite.guess = entry->guess();
    const bool has_holes = !entry->tokens().empty() || !entry->tree().empty();
    if (has_holes) {
      AddPattern(entry, &rewrite);
    } else {
      rewrite.substitution = Compile(entry.value, place, entry->every_end());
    }
    if (entry->restates()) rewrite.credit = NatsOf(rewrite.fix);
    rewrite.every_end = entry->every_end();
    rewrite.joins = entry->joins();
    rewrite.when = Condition(entry->when(), place);
    for (const std::string& name : entry->after())
      rewrite.after.set(loader_.TerminalNamed(name, place));
    for (const std::string& name : entry->in_call())
      absl::c_copy(loader_.FunctionsNamed(name, place), std::back_inserter(rewrite.in_call));
    rewrite.in_argument.assign(entry->in_argument().begin(), entry->in_argument().end());
    if (!entry->in_parameter().empty())
      rewrite.in_parameter = loader_.ParameterNamed(entry->in_parameter(), place);
    if (entry->has_undo()) rewrite.undo = Compile(entry->undo(), place);
    if (!entry->calls().empty()) rewrite.calls = loader_.FunctionNamed(entry->calls(), place);
    rewrite.known_call = entry->known_call();
    if (rewrite.when >= 0 || has_holes) return;
    language_.rewrite_triggers->Add(TriggerOf(entry.value), nullptr);
    language_.rewrite_in_set.push_back(language_.rewrites.size() - 1);
  }

  void AddCast(const Placed<pack::v1::Cast>& entry) {
    Cast& cast = language_.casts.emplace_back();
    cast.from = loader_.TypeNamed(entry->from(), entry.place);
    cast.to = loader_.TypeNamed(entry->to(), entry.place);
    cast.cost = entry->cost() == 0 ? 0 : loader_.Cost(entry->cost(), entry.place);
    bool past_operand = false;
    for (const Part& part : ParseReplacement(entry->replacement(), 1, entry.place)) {
      if (part.kind == Part::kGroup) past_operand = true;
      if (part.kind == Part::kFunction) cast.function = part.index;
      (past_operand ? cast.after : cast.before) += part.text;
    }
    if (!past_operand) loader_.errors().Add(entry.place, "a cast's replacement needs $1");
  }

  Loader& loader_;
  Language& language_;
};

}  // namespace

void LoadRules(Loader& loader) { RuleLoader(loader).Run(); }

}  // namespace lastmile
