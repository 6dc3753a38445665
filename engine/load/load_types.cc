// Loads a pack's types, and the parameters and operators that accept them.
#include "absl/strings/str_replace.h"
#include "engine/load/loader.h"

namespace lastmile {
namespace {

constexpr size_t kMostParameters = 120;
constexpr size_t kMostOperators = 120;

TypeSet TypesNamed(Loader& loader, const Strings& names) {
  TypeSet set = 0;
  for (const std::string& name : names) set |= TypeSet{1} << loader.TypeNamed(name);
  return set;
}

TypeSet Accepted(Loader& loader, const Strings& names) {
  if (names.empty()) return kEveryType;
  return TypeSet{1} << kNothing | TypeSet{1} << kAnyType | TypesNamed(loader, names);
}

template <typename Value>
bool Fits(Loader& loader, const Entries<Value>& entries, size_t most, const char* what) {
  if (entries.size() > most)
    loader.errors.Add(entries[most].place, "a pack has at most ", most, what);
  return entries.size() <= most;
}

}  // namespace

void LoadTypes(Loader& loader) {
  const PackSource& source = loader.source;
  Language& language = loader.language;
  language.types = {{"nothing"}, {"any"}};
  if (!Fits(loader, source.types, kMaxTypes - language.types.size(), " types") ||
      !Fits(loader, source.parameters, kMostParameters, " parameters") ||
      !Fits(loader, source.operators, kMostOperators, " operators")) {
    return;
  }
  std::vector<std::string> families = {""};
  for (const auto& type : loader.Each(source.types)) {
    const auto family = static_cast<uint8_t>(Intern(type.family(), &families));
    language.types.push_back({type.name(), family, type.callable()});
  }

  for (size_t i = 0; i < source.types.size(); ++i) {
    const auto& given = loader.At(source.types[i]);
    TypeInfo& type = language.types[kAnyType + 1 + i];
    type.noun = loader.Message({"type", given.name()}, given.noun());
    type.other_names.assign(given.other_names().begin(), given.other_names().end());
    type.takes = TypesNamed(loader, given.takes());
    type.stores = TypesNamed(loader, given.stores());
    for (size_t other = 0; other < language.types.size(); ++other) {
      if (type.family != 0 && language.types[other].family == type.family)
        type.compares_with |= TypeSet{1} << other;
    }
  }

  language.parameters = {{.name = "any", .noun = Wording::Verbatim("any")}};
  for (const auto& parameter : loader.Each(source.parameters)) {
    const std::string noun = absl::StrReplaceAll(
        parameter.noun().empty() ? parameter.name() : parameter.noun(), {{"_", " "}});
    language.parameters.push_back({parameter.name(), Accepted(loader, parameter.accepts()),
                                   parameter.declares(), parameter.gathers(),
                                   loader.Message({"parameter", parameter.name()}, noun)});
    if (parameter.required()) language.parameters.back().accepts &= ~(TypeSet{1} << kNothing);
  }
  language.operators = {{"none"}};
  for (const auto& op : loader.Each(source.operators)) {
    if (op.precedence() == 0) loader.Error("an operator needs a precedence above 0");
    language.operators.push_back(
        {op.name(),
         op.precedence(),
         Accepted(loader, op.accepts()),
         loader.TypeNamed(op.result()),
         op.compares(),
         {op.fault().code(),
          loader.Message({"fault", op.fault().code(), op.name()}, op.fault().message())}});
    if (!op.compares()) continue;
    language.comparison_precedence = op.precedence();
    language.test_type = language.operators.back().result;
  }
}

}  // namespace lastmile
