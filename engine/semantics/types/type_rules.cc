#include "engine/semantics/types/type_rules.h"

#include "absl/algorithm/container.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "engine/text/unicode.h"
#include "re2/re2.h"

namespace lastmile {
namespace {

constexpr absl::string_view kMore = "...";

// A pack's enumerations are plain values underneath, and a context's are choices.
ValueType MemberOf(const Fields* enumeration) {
  const std::vector<const Field*> members = enumeration->List(1);
  return members.empty() ? ValueType{.sort = ValueType::kChoice, .fields = enumeration}
                         : members[0]->type;
}

}  // namespace

const Slot* Overload::SlotAt(size_t argument, size_t count) const {
  const size_t group = repeat_to - repeat_from;
  if (group == 0 || argument < repeat_from) {
    return argument < slots.size() ? &slots[argument] : nullptr;
  }
  const size_t tail = slots.size() - repeat_to;
  if (tail > 0 && (group == 1 || (count - repeat_from) % group == tail) &&
      argument + tail >= count) {
    return &slots[slots.size() - (count - argument)];
  }
  return &slots[repeat_from + (argument - repeat_from) % group];
}

TypeSet ScalarsNamed(const Language& language, absl::string_view names) {
  TypeSet scalars = 0;
  for (const absl::string_view name : absl::StrSplit(names, '/')) {
    const auto is_it = [name](const std::string& own) { return absl::EqualsIgnoreCase(own, name); };
    const auto found = absl::c_find_if(language.types, [&](const TypeInfo& type) {
      return !type.noun.empty() && (is_it(type.name) || absl::c_any_of(type.other_names, is_it));
    });
    if (found == language.types.end()) return 0;
    scalars |= TypeSet{1} << (found - language.types.begin());
  }
  return scalars;
}

std::vector<std::string> TypeNames(const Language& language) {
  std::vector<std::string> names;
  for (size_t type = kAnyType + 1; language.syntax.typed_names && type < language.types.size();
       ++type) {
    const TypeInfo& info = language.types[type];
    if (language.plain_signatures || !info.noun.empty()) names.push_back(info.name);
  }
  if (!language.plain_signatures) names.insert(names.end(), {"record", "table", "control"});
  return names;
}

SymbolTypes::SymbolTypes(const Language& language, const Context& context,
                         const SymbolTypes* built_in)
    : types_(context.symbols.size()) {
  const std::vector<Symbol>& symbols = context.symbols;
  std::vector<Fields*> members(symbols.size());
  std::vector<Callable*> callables(symbols.size());
  const auto members_of = [&](uint32_t index) {
    if (members[index] == nullptr) {
      members[index] = store_.NewFields();
      members[index]->open = !context.complete && symbols[index].kind != Symbol::kEnumeration;
      members[index]->name = symbols[index].name;
      members[index]->main = symbols[index].main_property;
    }
    return members[index];
  };
  absl::flat_hash_map<absl::string_view, const Fields*> enumerations;
  for (uint32_t index = 0; index < symbols.size(); ++index) {
    const Symbol& symbol = symbols[index];
    if (symbol.owner && symbol.kind != Symbol::kParameter) members_of(*symbol.owner);
    if (symbol.kind == Symbol::kEnumeration) enumerations[symbol.name] = members_of(index);
  }

  const auto value_of = [&](uint32_t index) -> ValueType {
    const Symbol& symbol = symbols[index];
    if (symbol.kind == Symbol::kEnumeration) {
      return {.sort = ValueType::kEnumeration, .fields = members[index]};
    }
    if (symbol.owner && symbols[*symbol.owner].kind == Symbol::kEnumeration) {
      const TypeSet scalars = ScalarsNamed(language, symbols[*symbol.owner].type);
      const bool plain = built_in == nullptr && scalars != 0;
      return {plain ? ValueType::kScalar : ValueType::kChoice, false, false, scalars,
              members[*symbol.owner]};
    }
    if (const auto own = enumerations.find(symbol.type); own != enumerations.end()) {
      return {.sort = ValueType::kChoice, .fields = own->second};
    }
    if (symbol.kind == Symbol::kTable || absl::EqualsIgnoreCase(symbol.type, "table")) {
      return ValueType::Table(members[index]);
    }
    if (const TypeSet scalars = ScalarsNamed(language, symbol.type)) {
      return ValueType::Scalar(scalars);
    }
    const Field* shipped = built_in == nullptr ? nullptr : built_in->globals().Find(symbol.type);
    if (shipped != nullptr && shipped->type.sort == ValueType::kEnumeration)
      return MemberOf(shipped->type.fields);
    const bool control = absl::EqualsIgnoreCase(symbol.type, "control");
    if (!control && members[index] == nullptr && !absl::EqualsIgnoreCase(symbol.type, "record")) {
      return {};
    }
    return {.sort = ValueType::kRecord, .control = control, .fields = members[index]};
  };

  for (uint32_t index = 0; index < symbols.size(); ++index) {
    const Symbol& symbol = symbols[index];
    ValueType& type = types_[index] = value_of(index);
    if (symbol.kind == Symbol::kFunction) {
      callables[index] = store_.NewCallable();
      *callables[index] = {{},
                           type,
                           symbol.min_arguments.value_or(0),
                           symbol.max_arguments.value_or(Function::kUnbounded)};
      type = {.sort = ValueType::kFunction, .callable = callables[index]};
    }
    if (symbol.kind == Symbol::kExpected) {
      expected_ = type;
    } else if (symbol.kind == Symbol::kParameter) {
      Callable* callable = symbol.owner ? callables[*symbol.owner] : nullptr;
      if (callable == nullptr) continue;
      callable->parameters.push_back(type);
      const Symbol& function = symbols[*symbol.owner];
      const auto count = static_cast<uint32_t>(callable->parameters.size());
      callable->min_arguments = function.min_arguments.value_or(count);
      callable->max_arguments = function.max_arguments.value_or(count);
    } else if (symbol.kind != Symbol::kSheet) {
      Fields& owner = symbol.owner ? *members[*symbol.owner] : globals_;
      if (symbol.name == kMore) {
        owner.open = true;
        continue;
      }
      const bool has_two_names = !symbol.display_name.empty() && symbol.display_name != symbol.name;
      owner.Add(
          {symbol.name, type, has_two_names, false, has_two_names ? symbol.display_name : ""});
      if (has_two_names) owner.Add({symbol.display_name, type, false, false, symbol.name});
      if (symbol.owner && symbols[*symbol.owner].kind == Symbol::kEnumeration) {
        by_member_[symbol.name].push_back(&owner);
      }
    }
  }
}

absl::Span<const Fields* const> SymbolTypes::EnumerationsWith(absl::string_view member) const {
  const auto found = by_member_.find(member);
  if (found == by_member_.end()) return {};
  return found->second;
}

absl::Status AddSymbols(absl::string_view text, std::vector<Symbol>* symbols) {
  static const RE2 kPart(R"(\s*(?:'([^']*)'|(\*?[\w./=]+)|([\[\]{}():,]))\s*)");
  struct Open {
    uint32_t owner;
    bool parameters;
  };
  std::vector<Open> open;
  constexpr uint32_t kNone = ~uint32_t{0};
  uint32_t current = kNone;
  re2::StringPiece rest(text.data(), text.size());
  for (std::string quoted, word, mark; RE2::Consume(&rest, kPart, &quoted, &word, &mark);) {
    if (mark.empty() && current != kNone) {
      Symbol& symbol = (*symbols)[current];
      if (word == "enum" || word == "sheet") {
        symbol.kind = word == "enum" ? Symbol::kEnumeration : Symbol::kSheet;
      } else {
        symbol.type = quoted + word;
      }
    } else if (mark.empty()) {
      if (word.starts_with('*') && !open.empty())
        (*symbols)[open.back().owner].main_property = word.erase(0, 1);
      current = symbols->size();
      Symbol& symbol = symbols->emplace_back(Symbol{quoted + word});
      if (word == "=") symbol.kind = Symbol::kExpected;
      if (!open.empty()) symbol.owner = open.back().owner;
      if (!open.empty() && open.back().parameters) symbol.kind = Symbol::kParameter;
    } else if (mark == ",") {
      current = kNone;
    } else if (absl::StrContains("[{(", mark) && current != kNone) {
      Symbol& symbol = (*symbols)[current];
      if (mark == "(") symbol.kind = Symbol::kFunction;
      if (mark == "[") symbol.type = "table";
      if (mark == "{" && symbol.type.empty()) symbol.type = "record";
      open.push_back({current, mark == "("});
      current = kNone;
    } else if (absl::StrContains("]})", mark) && !open.empty()) {
      current = open.back().owner;
      open.pop_back();
    } else if (mark != ":") {
      return absl::InvalidArgumentError(
          absl::StrCat("'", mark, "' is out of place in the symbols"));
    }
  }
  if (rest.empty() && open.empty()) return absl::OkStatus();
  return absl::InvalidArgumentError(absl::StrCat("cannot read the symbols '", Excerpt(text), "'"));
}

}  // namespace lastmile
