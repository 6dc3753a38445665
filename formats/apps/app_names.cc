#include "formats/apps/app_names.h"

#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "re2/re2.h"

namespace lastmile {
namespace {

// The formulas may be broken, so they are searched and not parsed.
RE2 AroundName(const char* before, const char* after) {
  return {absl::StrCat(before, R"(\s*((?:\w|[^\x00-\x7f])+|'(?:[^'\n]|'')+')\s*)", after)};
}

}  // namespace

void AppNames::AddObject(const std::string& name) { kinds.emplace(name, Symbol::kVariable); }

void AppNames::AddFormula(absl::string_view property, absl::string_view formula) {
  static const RE2 kVariable = AroundName(R"(\b(?:Set|Collect|ClearCollect)\()", ",");
  static const RE2 kField = AroundName("[{,]", ":");
  static const RE2 kValue = AroundName("(?m)(?:^|;)", ":?=");
  static const RE2 kFunction = AroundName("(?m)(?:^|;)", R"(\([^()]*\)\s*:\s*\w+\s*[={])");
  static const RE2 kUpdate(R"(\bUpdateContext\(\s*(\{[^{}]*))");
  const auto add_all = [this](re2::StringPiece text, const RE2& pattern, Symbol::Kind kind) {
    for (std::string name; RE2::FindAndConsume(&text, pattern, &name);) {
      if (name.starts_with('\''))
        name = absl::StrReplaceAll(name.substr(1, name.size() - 2), {{"''", "'"}});
      kinds.emplace(name, kind);
    }
  };
  re2::StringPiece text(formula.data(), formula.size());
  add_all(text, kVariable, Symbol::kVariable);
  if (property == kDefinitionsProperty) {
    add_all(text, kFunction, Symbol::kFunction);
    add_all(text, kValue, Symbol::kVariable);
  }
  for (re2::StringPiece record; RE2::FindAndConsume(&text, kUpdate, &record);)
    add_all(record, kField, Symbol::kVariable);
}

Context AppNames::ToContext() const {
  std::vector<Symbol> symbols;
  for (const auto& [name, kind] : kinds) {
    if (!columns.contains(name)) symbols.push_back({name, kind});
  }
  for (const auto& [name, members] : columns) {
    const uint32_t table = symbols.size();
    symbols.push_back({name, Symbol::kTable});
    for (const Symbol& member : members) symbols.emplace_back(member).owner = table;
  }
  return {std::move(symbols)};
}

Dialect DialectOfApp(bool is_old) {
  Dialect dialect{"powerfx"};
  // A property that is all comments is as good as an empty one.
  dialect.unwanted_codes = {"empty-formula"};
  if (is_old)
    dialect.unwanted_codes.insert(dialect.unwanted_codes.end(), {"retired-form", "bare-member"});
  return dialect;
}

Site SiteOfProperty(absl::string_view property, std::string formula, std::string place) {
  return {std::move(formula), std::move(place), 1,
          property == kDefinitionsProperty ? "definitions" : "expression"};
}

}  // namespace lastmile
