// Loads what the binder needs: signatures, built-in objects and enumerations.

#include "absl/algorithm/container.h"
#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "engine/load/loader.h"
#include "engine/semantics/types/type_rules.h"
#include "engine/text/unicode.h"

namespace lastmile {
namespace {

// In the order of their enums.
constexpr absl::string_view kRoles[] = {
    "value",  "branch",         "like", "alike",    "assigned",  "fields",  "base",
    "column", "column_or_text", "new",  "variable", "variables", "pattern", "unbound"};
constexpr absl::string_view kSights[] = {"outer", "row", "row_and_more"};
constexpr absl::string_view kShapes[] = {"record", "table", "list", "control", "any"};
constexpr absl::string_view kResults[] = {"",      "same",     "row",  "last",    "last_or_row",
                                          "each",  "branches", "rows", "merged",  "patched",
                                          "added", "dropped",  "kept", "renamed", "grouped"};

template <size_t kSize>
std::optional<uint8_t> IndexIn(const absl::string_view (&words)[kSize], absl::string_view word) {
  const auto found = absl::c_find(words, word);
  if (found == std::end(words)) return std::nullopt;
  return found - std::begin(words);
}

class SignatureLoader {
 public:
  SignatureLoader(Loader& loader, TypeRules* rules)
      : loader_(loader), language_(loader.language), rules_(*rules) {}

  void Run() {
    const PackSource& source = loader_.source;
    const pack::v1::Binding& binding = source.binding.value;
    rules_.this_record = binding.this_record();
    rules_.value_column = binding.value_column();
    rules_.retired_value_column = binding.retired_value_column();
    rules_.owners.assign(binding.owners().begin(), binding.owners().end());
    rules_.value_members.assign(binding.value_members().begin(), binding.value_members().end());
    AddBuiltIns();
    rules_.functions.resize(language_.functions.size());
    rules_.infixes.resize(language_.terminals.size());
    rules_.unaries.resize(language_.terminals.size());
    for (const auto& row : loader_.Each(source.signatures)) AddRow(row);
    rules_.results = std::make_unique<SymbolTypes>(language_, results_, nullptr);
    for (const auto& [signature, index, symbol] : fixed_) {
      signature->overloads[index].fixed = (*rules_.results)[symbol];
    }
  }

 private:
  struct FixedResult {
    Signature* signature;
    size_t overload;
    uint32_t symbol;
  };

  void Read(absl::string_view text, Context* into) {
    const absl::Status status = AddSymbols(text, &into->symbols);
    if (!status.ok()) loader_.Error(status.message());
  }

  void AddBuiltIns() {
    const PackSource& source = loader_.source;
    Context globals{{}, true};
    for (const auto& row : loader_.Each(source.enumerations)) {
      const std::string& type = row[2].empty() ? source.binding->enum_type() : row[2];
      if (!language_.plain_signatures && ScalarsNamed(language_, type) == 0) {
        loader_.Error("'", Excerpt(type), "' is no type that has a noun");
      }
      const auto owner = static_cast<uint32_t>(globals.symbols.size());
      globals.symbols.push_back({row[0], Symbol::kEnumeration, type});
      for (const std::string& member : SplitList(row[1])) {
        globals.symbols.push_back({.name = member, .owner = owner});
        if (row[4].empty()) rules_.bare_members.Add({member, {}});
      }
      if (row[3].empty()) globals.symbols.push_back({.name = "...", .owner = owner});
    }
    for (const std::string& objects : loader_.At(source.binding).objects()) Read(objects, &globals);
    rules_.built_in = std::make_unique<SymbolTypes>(language_, globals, nullptr);
    for (const std::string& name : source.binding->common_properties()) {
      rules_.common_properties.Add({name, {}});
    }
  }

  void AddWanted(absl::string_view word, Want* want) {
    if (const auto shape = IndexIn(kShapes, word)) {
      want->shapes |= 1 << *shape;
      return;
    }
    const bool exact = absl::ConsumePrefix(&word, "=");
    ValueType type = ValueType::Scalar(ScalarsNamed(language_, word));
    for (size_t each = 0; word == "scalar" && each < language_.types.size(); ++each) {
      type.scalars |= ScalarsNamed(language_, language_.types[each].name);
    }
    if (const Field* named = rules_.built_in->globals().Find(word);
        named != nullptr && named->type.sort == ValueType::kEnumeration &&
        !named->type.fields->List(1).empty()) {
      type = named->type.fields->List(1)[0]->type;
      want->fields = type.fields;
    }
    if (type.scalars == 0) loader_.Error("unknown word '", Excerpt(word), "'");
    const bool converts = !exact && type.fields == nullptr;
    want->scalars |=
        WantLike(language_, type, converts ? Leeway::kConverted : Leeway::kNone).scalars;
    want->exact |= type.scalars;
  }

  Slot ReadSlot(absl::string_view text) {
    Slot slot;
    for (const absl::string_view part : SplitList(text, ':')) {
      if (const auto role = IndexIn(kRoles, part)) {
        slot.role = static_cast<Slot::Role>(*role);
      } else if (const auto sight = IndexIn(kSights, part)) {
        slot.sight = static_cast<Slot::Sight>(*sight);
      } else {
        slot.want.shapes = 0;
        for (const absl::string_view word : SplitList(part, '/')) AddWanted(word, &slot.want);
      }
    }
    return slot;
  }

  Overload ReadOverload(absl::string_view text) {
    Overload overload;
    bool repeating = false;
    for (absl::string_view part : SplitList(text)) {
      if (absl::ConsumePrefix(&part, "(")) {
        repeating = true;
        overload.repeat_from = overload.repeat_to = overload.slots.size();
      }
      if (absl::ConsumeSuffix(&part, ")*") && std::exchange(repeating, false)) {
        overload.repeat_to = overload.slots.size() + 1;
      }
      overload.slots.push_back(ReadSlot(part));
      overload.opens_rows |= overload.slots.back().sight != Slot::kOuter;
    }
    if (repeating) loader_.Error("'(' must be closed by ')*'");
    return overload;
  }

  // An operator is written with "_" for each operand.
  Signature* SignatureOf(absl::string_view name) {
    const bool left = absl::ConsumePrefix(&name, "_");
    const bool right = absl::ConsumeSuffix(&name, "_");
    if (!left && !right) {
      const FunctionId id = loader_.FunctionNamed(std::string(name));
      return id == kNoFunction ? nullptr : &rules_.functions[id];
    }
    const Terminal terminal = loader_.TerminalNamed(std::string(name));
    if (terminal == kNoTerminal) return nullptr;
    return &(left && right ? rules_.infixes : rules_.unaries)[terminal];
  }

  void AddRow(const Cells& row) {
    std::vector<std::string> overloads = SplitList(row[1], '|');
    if (overloads.empty()) overloads.emplace_back();
    const std::vector<std::string> results = SplitList(row[2], '|');
    for (const absl::string_view name : SplitList(row[0], ' ')) {
      Signature* signature = SignatureOf(name);
      if (signature == nullptr) continue;
      signature->has_effect = !row[3].empty();
      signature->overloads.clear();
      std::erase_if(fixed_, [&](const FixedResult& each) { return each.signature == signature; });
      for (size_t i = 0; i < overloads.size(); ++i) {
        Overload& overload = signature->overloads.emplace_back(ReadOverload(overloads[i]));
        if (results.empty()) continue;
        const absl::string_view result = results[std::min(i, results.size() - 1)];
        if (const auto made = IndexIn(kResults, result)) {
          overload.result = static_cast<Overload::Result>(*made);
          continue;
        }
        if (absl::ascii_isalpha(result[0]) && ScalarsNamed(language_, result) == 0 &&
            !IndexIn(kShapes, result)) {
          loader_.Error("unknown result '", Excerpt(result), "'");
        }
        fixed_.push_back({signature, i, static_cast<uint32_t>(results_.symbols.size())});
        Read(absl::StrCat("'': ", result), &results_);
      }
    }
  }

  Loader& loader_;
  Language& language_;
  TypeRules& rules_;
  Context results_{{}, true};
  std::vector<FixedResult> fixed_;
};

Slot PlainSlot(TypeSet accepts) {
  return accepts == kEveryType ? Slot() : Slot{.want = {0, accepts, accepts}};
}

// They say what functions.tsv and the operators do.
void AddPlainSignatures(Language& language, TypeRules* rules) {
  for (size_t id = kFirstBuiltIn; id < language.functions.size(); ++id) {
    const Function& function = language.functions[id];
    Overload& overload = rules->functions[id].overloads.emplace_back();
    for (const uint8_t parameter : function.parameters)
      overload.slots.push_back(PlainSlot(language.parameters[parameter].accepts));
    overload.repeat_to = overload.slots.size();
    overload.repeat_from = overload.repeat_to - function.repeated;
    overload.fixed = ValueType::Plain(language, function.result);
  }
  for (const Operator& op : language.operators) {
    // One with a fault of its own is a rule of syntax, and the parser's to judge.
    const Slot slot = PlainSlot(op.fault.code.empty() ? op.accepts : kEveryType);
    Overload& overload = rules->operators.emplace_back().overloads.emplace_back();
    overload.slots = {slot, slot};
    if (op.compares) overload.slots[1].role = Slot::kLike;
    overload.fixed = ValueType::Plain(language, op.result);
  }
  // A type of no family compares with all.
  for (size_t loose = 0; loose < language.types.size(); ++loose) {
    if (language.types[loose].family != 0) continue;
    for (TypeInfo& type : language.types) type.compares_with |= TypeSet{1} << loose;
    language.types[loose].compares_with = kEveryType;
  }
}

std::unique_ptr<std::vector<ControlFacts>> ControlsOf(const Table& rows) {
  auto controls = std::make_unique<std::vector<ControlFacts>>();
  for (const Placed<Cells>& placed : rows) {
    const Cells& row = placed.value;
    ControlFacts& control = controls->emplace_back(ControlFacts{
        row[0], SplitList(row[1]), row[2], row[3], SplitList(row[4]), SplitList(row[5]), {}});
    size_t cell = row.size() - std::size(kPropertyColumns);
    for (const absl::string_view column : kPropertyColumns) {
      const bool is_last = cell + 1 == row.size();
      for (const std::string& entry : SplitList(row[cell++])) {
        auto& [name, type] = control.properties.emplace_back(absl::StrSplit(entry, ':'));
        if (!is_last) type = std::string(column);
      }
    }
  }
  return controls;
}

}  // namespace

void LoadSignatures(Loader& loader) {
  auto rules = std::make_shared<TypeRules>();
  SignatureLoader(loader, rules.get()).Run();
  if (loader.language.plain_signatures) AddPlainSignatures(loader.language, rules.get());
  rules->controls =
      Lazy<std::vector<ControlFacts>>([rows = loader.source.controls] { return ControlsOf(rows); });
  loader.language.type_rules = std::move(rules);
}

}  // namespace lastmile
