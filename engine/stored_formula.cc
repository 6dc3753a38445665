#include "engine/stored_formula.h"

#include "engine/stored/to_screen.h"

namespace lastmile {

ArrayUse ArraysOf(const Language& language, const Request& request) {
  const Setting setting(language, request, {}, language.FindForm(request.form).value_or(0));
  const Formula formula(setting, request.formula);
  return formula.valid() ? ArraysIn(formula) : ArrayUse();
}

Edits ScreenEditsOf(const Language& language, const Request& request) {
  const Setting setting(language, request, {}, language.FindForm(request.form).value_or(0));
  const Formula formula(setting, request.formula);
  return formula.has_tree() ? ToScreen(formula) : Edits();
}

}  // namespace lastmile
