#include "engine/stored_formula.h"

#include "engine/stored/to_screen.h"

namespace lastmile {
namespace {

Setting SettingFor(const Language& language, const Request& request) {
  return {language, request, {}, language.FindForm(request.form).value_or(0)};
}

}  // namespace

NameExtents NameExtentsOf(const Language& language, const Request& request) {
  const Setting setting = SettingFor(language, request);
  const std::vector<Symbol>& symbols = setting.context().context().symbols;
  std::vector<uint32_t> names;
  for (uint32_t index = 0; index < symbols.size(); ++index) {
    if (!symbols[index].refers_to.empty()) names.push_back(index);
  }
  return ExtentsOfNames(setting, std::move(names));
}

ArrayUse ArraysOf(const Language& language, const Request& request, const NameExtents& names) {
  const Setting setting = SettingFor(language, request);
  const Formula formula(setting, request.formula);
  return formula.valid() ? ArraysIn(formula, names) : ArrayUse();
}

Edits ScreenEditsOf(const Language& language, const Request& request) {
  const Setting setting = SettingFor(language, request);
  const Formula formula(setting, request.formula);
  return formula.has_tree() ? ToScreen(formula) : Edits();
}

}  // namespace lastmile
