// A loaded pack: plain tables that every stage reads and none changes.
#pragma once

#include <array>
#include <bitset>
#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/container/flat_hash_set.h"
#include "absl/strings/match.h"
#include "engine/pack/built_in_rules.h"
#include "engine/pack/grammar/automaton.h"
#include "engine/pack/limits.h"
#include "engine/pack/locale.h"
#include "engine/pack/pattern.h"
#include "engine/pack/storage.h"
#include "engine/text/edit.h"
#include "engine/text/speller.h"
#include "re2/set.h"

namespace lastmile {

class Prior;
struct Checks;
class CostModel;
struct TreePattern;
struct TypeRules;

using Type = uint8_t;
using TypeSet = uint32_t;
inline constexpr size_t kMaxTypes = 32;
inline constexpr Type kNothing = 0;  // No operand yet, or an omitted argument.
inline constexpr Type kAnyType = 1;
inline constexpr TypeSet kEveryType = ~TypeSet{0};

// A token as the prior and the models see it: a built-in's name, or else its terminal.
using Word = uint16_t;

inline constexpr size_t kMaxBrackets = 4;

struct FaultText {
  std::string code;
  Wording message;
};

enum class NameKind : uint8_t { kNone, kVariable, kSheet, kMember };

// What a terminal may stand for.
struct Confusion {
  Terminal meant;
  float cost;
  bool guess;
};

struct TerminalInfo {
  std::string name;
  bool literal = false;
  Type type = kAnyType;
  NameKind names = NameKind::kNone;
  std::unique_ptr<RE2> name_pattern;
  absl::flat_hash_map<std::string, Word> words;
  FaultText fault;  // The code is empty unless the token is never right.
  uint8_t push_mode = 0;
  bool pop_mode = false;
  bool holds_lists = false;
  float hidden_symbol_cost = 0;
  std::unique_ptr<RE2> term_pattern;
  uint32_t max_length = 0;
  uint8_t infix = 0;  // The operator that it is between two operands, if any.

  uint8_t bracket = 0;
  int8_t nesting = 0;  // 1 opens `bracket`, and -1 closes it.

  // Zero forbids the edit.
  float insert_cost = 0;
  float remove_cost = 0;
  float end_cost = 0;
  bool terminator = false;
  bool joins = false;
  bool unreliable_in_paper = false;
  bool invents = false;
  bool drops = false;
  std::vector<Confusion> confusions;
};

struct Lexicon {
  struct Pattern {
    Terminal terminal;  // kNoTerminal for a token that is skipped.
    uint8_t mode;
    std::unique_ptr<RE2> regex;
  };

  // By first byte, longest first. The text of a literal is its terminal's name.
  std::array<std::vector<Terminal>, 256> literals;
  std::vector<Pattern> patterns;
  // Those of the patterns that hold in every mode: as one, to find a token's end,
  // and as a set, to tell which it is.
  std::unique_ptr<RE2> any_pattern;
  std::unique_ptr<RE2::Set> which_pattern;
  std::vector<size_t> pattern_in_set;
  // By first byte: whether one of those patterns may match. Most marks need no more than this.
  std::bitset<256> may_start;
};

// What a rule id stands for, in messages and in the reference.
using RuleId = uint16_t;

struct Form {
  std::string name;
  std::unique_ptr<RE2> sign;  // Null if it holds only where a request names it.
  uint8_t start = 0;          // A rule of the automaton.
  std::shared_ptr<const Lexicon> lexicon;
  std::vector<RuleId> without;
  bool stored = false;
  bool declares = false;
  bool without_tables = false;
  bool computes_arrays = false;
  bool with_row = false;
  bool without_row = false;
  bool gives_value = false;
  bool takes_parameters = false;
};

// What names stand for. Each has a binder in semantics/families/.
enum class LanguageFamily : uint8_t { kPlain, kGrid, kRecords, kTabular };

struct Syntax {
  bool case_sensitive = false;
  bool typed_names = false;
  bool localized = false;
  Terminal name = kNoTerminal;
  Terminal call = kNoTerminal;
  Terminal list = kNoTerminal;
  Terminal member = kNoTerminal;
  Terminal space = kNoTerminal;
  Terminal chain = kNoTerminal;
  Terminal number = kNoTerminal;
  Terminal constant = kNoTerminal;
  TerminalSet declared_after;
  TerminalSet declared_before;
  std::unique_ptr<RE2> array_pattern;
  std::string name_quote;
  std::vector<std::string> prefixes;
  std::unique_ptr<RE2> unjudged;
  bool own_names_everywhere = false;
  Terminal measure = kNoTerminal;
  Terminal join = kNoTerminal;
  TerminalSet associative;
};

struct TypeInfo {
  std::string name;
  uint8_t family = 0;
  bool callable = false;
  // The binder's scalars have a noun, and these.
  Wording noun = {};
  std::vector<std::string> other_names = {};
  TypeSet takes = 0;
  TypeSet stores = 0;
  TypeSet compares_with = 0;
};

struct Parameter {
  std::string name;
  TypeSet accepts = kEveryType;
  bool declares = false;
  bool gathers = false;  // It takes several values at once, and not each in turn.
  Wording noun = {};
};

struct Operator {
  std::string name;
  uint32_t precedence = 0;
  TypeSet accepts = kEveryType;
  Type result = kAnyType;
  bool compares = false;
  FaultText fault = {};
};

struct Function {
  static constexpr uint32_t kUnbounded = 60'000;

  std::string name;
  uint32_t min_arguments = 0;
  uint32_t max_arguments = kUnbounded;
  uint32_t step = 1;  // Arguments past the least come in groups of this size.
  Type result = kAnyType;
  Word word = 0;
  bool constant = false;
  std::vector<uint8_t> parameters = {};
  uint32_t repeated = 0;  // How many of the last parameters repeat.
  TagSet tags = 0;
  std::string prefix = {};  // What a stored form puts before its name.
  ArrayRules arrays = {};

  uint8_t ParameterAt(size_t argument) const {
    const size_t count = parameters.size();
    if (argument < count) return parameters[argument];
    return repeated == 0 ? 0 : parameters[count - repeated + (argument - count) % repeated];
  }
};

// The built-in functions' names in one human language.
struct Translation {
  std::string tag;
  std::vector<std::string> names;                        // By FunctionId.
  absl::flat_hash_map<std::string, FunctionId> by_name;  // Case is folded.
  Lazy<Speller> speller;                                 // Its indices are ids, less kFirstBuiltIn.

  std::vector<std::string> terms;                      // As Language::translations[0] orders them.
  absl::flat_hash_map<std::string, uint16_t> by_term;  // Case is folded.
};

struct Enumeration {
  std::string name;

  absl::flat_hash_set<std::string> members;
  Lazy<Speller> speller;
};

struct Example {
  std::string broken;
  std::string fixed;
  std::string locale;
  std::string place;
  std::string entry = {};  // "id/name", if it is the example of a named entry.
  bool runner_up = false;
  std::string context = {};  // Its symbols, written short.
  std::string form = {};
  bool has_macros = false;
  bool in_workbook = false;
};

struct RuleInfo {
  std::string id;
  Wording message;
  float cost = 0;
  std::vector<Example> examples = {};
  bool built_in = false;    // The engine has its code.
  bool is_reading = false;  // It respells the whole formula, and says nothing new.
};

// The rules that every language has, in this order.
inline constexpr RuleId kInsertRule = 0;
inline constexpr RuleId kDeleteRule = 1;
inline constexpr RuleId kReplaceRule = 2;

// One entry of a rule.
struct Rewrite {
  RuleId rule = 0;
  std::string name;  // "id/name", or empty.
  Wording message;   // Empty for that of its rule.
  std::string reason;
  std::string place;
  std::vector<std::string> never;
  float cost = 0;
  bool guess = false;
  float credit = 0;  // In nats: about what the prior charges for the words that it restates with.

  // The trigger is one of these three.
  Substitution substitution;
  std::optional<TokenPattern> tokens;
  std::shared_ptr<const TreePattern> tree;
  Fix fix;

  bool every_end = false;
  bool joins = false;
  int when = -1;  // An index into Language::conditions.
  TerminalSet after;
  std::vector<FunctionId> in_call;
  std::vector<uint32_t> in_argument;
  std::optional<uint8_t> in_parameter;
  FunctionId calls = kNoFunction;
  bool known_call = false;
  std::optional<Substitution> undo;
};

struct Reading {
  RuleId rule = 0;
  bool certain = false;
  std::vector<Substitution> substitutions;
  std::unique_ptr<RE2> anywhere;  // Matches every formula that it could change.
};

struct Cast {
  Type from = kAnyType;
  Type to = kAnyType;
  float cost = 0;
  FunctionId function = kNoFunction;  // Its name, if any, comes first.
  std::string before;
  std::string after;
};

struct Language {
  std::optional<RuleId> FindRule(absl::string_view rule_id) const {
    const auto found = rule_by_id.find(rule_id);
    return found == rule_by_id.end() ? std::nullopt : std::optional(found->second);
  }

  // An edit that `rule` explains, with the pack's message unless another is given. Few edits reach
  // a result, so only those get their English, from WriteMessages.
  Edit MakeEdit(RuleId rule, Span span, std::string replacement, Wording message = {}) const {
    if (message.empty()) message = rules[rule].message;
    return {span, std::move(replacement), rules[rule].id, "", std::move(message)};
  }

  bool IsOfReading(const Edit& edit) const {
    return rules[FindRule(edit.rule).value_or(kInsertRule)].is_reading;
  }

  // Zero if no function has it.
  TagSet FindTag(absl::string_view name) const {
    const auto found = std::find(tags.begin(), tags.end(), name);
    return found == tags.end() ? 0 : TagSet{1} << (found - tags.begin()) % kMaxTags;
  }

  // An empty name gives the usual form.
  std::optional<size_t> FindForm(absl::string_view name) const {
    for (size_t i = 0; i < forms.size(); ++i) {
      if (name.empty() || absl::EqualsIgnoreCase(forms[i].name, name)) return i;
    }
    return std::nullopt;
  }

  std::string id;
  std::string display_name;
  // The pack's own folder, then those of the packs that it extends.
  std::vector<std::filesystem::path> folders;
  uint64_t content_hash = 0;  // Of every file that was read.
  Limits limits;

  Automaton automaton;
  Lookahead reliable_lookahead;
  Syntax syntax;
  Storage storage;
  LanguageFamily family = LanguageFamily::kPlain;
  std::vector<Form> forms;  // At least one. The first is the usual one.
  std::vector<TerminalInfo> terminals;
  std::vector<Terminal> insertable;
  std::vector<std::vector<uint8_t>> insertable_at;  // By the parser's state: indexes into that.
  std::array<float, kMaxBrackets> least_bracket_cost = {};

  std::vector<TypeInfo> types;
  std::vector<Parameter> parameters;  // The first accepts anything.
  std::vector<Operator> operators;    // The first stands for none.
  uint32_t comparison_precedence = 0;
  Type test_type = kNothing;  // What a comparison gives.

  std::vector<Function> functions;
  std::vector<std::string> tags;
  // "noun" marks functions that columns are often named like, and "rows" those whose later
  // arguments see a table's columns.
  TagSet noun_tag = 0;
  TagSet rows_tag = 0;
  TagSet random_tag = 0;                  // Two calls of such a function differ.
  TagSet local_tag = 0;                   // It reads text as its locale does.
  TagSet arrays_tag = 0;                  // It may give several values, whatever its arguments.
  std::vector<Translation> translations;  // The first holds the pack's own names.
  std::vector<LocaleRow> locales;
  // Keys are folded unless the language is case sensitive.
  absl::flat_hash_map<std::string, Word> built_in_names;
  // Keys are folded.
  absl::flat_hash_map<std::string, std::vector<FunctionId>> synonyms;
  absl::flat_hash_map<std::string, std::string> keywords;
  absl::flat_hash_map<std::string, uint16_t> enumeration_by_name;
  std::vector<Enumeration> enumerations;

  std::vector<std::string> words;  // The terminals come first.
  std::vector<uint64_t> word_hashes;

  std::vector<RuleInfo> rules;
  absl::flat_hash_map<std::string, RuleId> rule_by_id;

  std::vector<std::string> retired;  // Entries that a request may still name.
  std::vector<Reading> readings;
  std::vector<Rewrite> rewrites;
  std::vector<HoleClass> holes;  // The first holds any one argument.
  // Of the regular expressions without `when`. The others tend to be long, and are seldom wanted.
  std::unique_ptr<RE2::Set> rewrite_triggers;
  std::vector<size_t> rewrite_in_set;
  std::vector<std::unique_ptr<RE2>> conditions;
  std::vector<Example> fault_examples;
  std::vector<Cast> casts;
  std::shared_ptr<const Checks> checks;
  std::shared_ptr<const CostModel> costs;
  std::shared_ptr<const TypeRules> type_rules;
  // The signatures say no more than a frame knows, as the pack has none of its own.
  bool plain_signatures = true;

  std::shared_ptr<const Prior> prior;  // Without counts if the pack has none.
};

}  // namespace lastmile
