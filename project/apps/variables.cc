#include "project/apps/variables.h"

#include "absl/algorithm/container.h"
#include "absl/strings/str_cat.h"
#include "engine/semantics/families/strays.h"
#include "engine/text/unicode.h"
#include "project/codes.h"
#include "project/problems.h"

namespace lastmile {
namespace {

Problem& AddProblem(const Variable::Setter& setter, Span span, const char* code,
                    std::string message, App* app) {
  const AppFile& file = *app->files[setter.file];
  const Site& site = file.sites[setter.site];
  return app->problems[setter.file].emplace_back(Problem{.place = site.place,
                                                         .formula = site.formula,
                                                         .code = code,
                                                         .message = std::move(message),
                                                         .span = span,
                                                         .writable = file.writable,
                                                         .site = setter.site});
}

bool Clash(const Language& language, const ValueType& a, const ValueType& b) {
  // The older rules take a control for its value, and a record for a table of one row.
  if (a.control || b.control || a.maybe_list || b.maybe_list || (a.has_rows() && b.has_rows()))
    return false;
  if (a.sort == ValueType::kChoice || b.sort == ValueType::kChoice) return false;
  return a.known() && b.known() && !Fits(a, WantLike(language, b, Leeway::kFamily));
}

// The type that most of its values have stands.
void CheckTypes(const Variable& variable, App* app) {
  constexpr size_t kMostCompared = 64;
  const auto setters = absl::MakeConstSpan(variable.setters).subspan(0, kMostCompared);
  const Variable::Setter* usual = nullptr;
  ptrdiff_t fewest = PTRDIFF_MAX;
  for (const Variable::Setter& one : setters) {
    const ptrdiff_t clashes = absl::c_count_if(setters, [&](const Variable::Setter& other) {
      return Clash(app->language, other.type, one.type);
    });
    const bool is_plain = one.type.known() && !one.type.control && !one.type.maybe_list;
    if (!is_plain || clashes >= fewest) continue;
    usual = &one;
    fewest = clashes;
    if (clashes == 0) return;
  }
  for (const Variable::Setter& setter : variable.setters) {
    if (usual == nullptr || !Clash(app->language, setter.type, usual->type)) continue;
    const App::Use& other = app->uses[usual->file][usual->site];
    AddProblem(
        setter, setter.value, kVariableType,
        absl::StrCat(Excerpt(variable.name), " is given ", Describe(app->language, setter.type),
                     " here, but ", Describe(app->language, usual->type), " in ", other.Place()),
        app);
  }
}

// Comments and texts count too, which only makes for silence.
bool StandsOnce(absl::string_view name, const App& app) {
  size_t count = 0;
  for (const AppFile* file : app.files) {
    for (const Site& site : file->sites) {
      for (size_t at = 0;
           (at = site.formula.find(name.data(), at, name.size())) != std::string::npos; ++at) {
        if (++count > 1) return false;
      }
    }
  }
  return true;
}

void CheckSpelling(const Variable& variable, size_t* searches_left, App* app) {
  for (const auto& [other, match] : variable.home->Like(variable.name, Speller::kSlips)) {
    if (other->name == variable.name || other->type.control || !IsSlipFor(variable.name, match) ||
        *searches_left == 0)
      continue;
    --*searches_left;
    // Of two that are never read, neither is the slip.
    if (!StandsOnce(variable.name, *app) || StandsOnce(other->name, *app)) return;
    const Variable::Setter& setter = variable.setters[0];
    Problem& problem =
        AddProblem(setter, setter.name, kMisspeltVariable,
                   absl::StrCat(Excerpt(variable.name), " is set only here, and never read. ",
                                Excerpt(other->name), " may be meant"),
                   app);
    problem.severity = Severity::kWarning;
    if (setter.name.size() != variable.name.size() || !IsPlainWord(other->name)) return;
    const Edits edits = {
        {setter.name, other->name, kMisspeltVariable, "Use the variable that is read"}};
    // A name with a letter more may be meant for later.
    const bool is_swap = match.plain_anywhere;
    problem.fixes = {
        {ApplyEdits(problem.formula, edits), edits, 0, is_swap ? kLikelyFix : kUnlikelyFix}};
    return;
  }
}

}  // namespace

void CheckVariables(const std::deque<Variable>& variables, App* app) {
  // Each goes through all the app's formulas.
  constexpr size_t kMostSearches = 200;
  size_t searches_left = kMostSearches;
  for (const Variable& variable : variables) {
    // In a folder of loose sources, two of one name may be different apps'.
    if (app->extent == Surroundings::kSome || variable.kind > Declaration::kCollection) continue;
    if (variable.kind != Declaration::kCollection) CheckTypes(variable, app);
    if (variable.setters.size() == 1 && variable.is_known &&
        (variable.kind != Declaration::kCollection || variable.is_cleared))
      CheckSpelling(variable, &searches_left, app);
  }
}

}  // namespace lastmile
