#include "project/apps/variables.h"

#include "absl/algorithm/container.h"
#include "absl/strings/ascii.h"
#include "engine/overseer.h"
#include "engine/semantics/families/strays.h"
#include "engine/text/unicode.h"
#include "project/codes.h"

namespace lastmile {
namespace {

Problem& AddProblem(const Variable::Setter& setter, Span span, const char* code, Wording message,
                    App* app) {
  const AppFile& file = *app->files[setter.file];
  const Site& site = file.sites[setter.site];
  return app->problems[setter.file].emplace_back(Problem{.place = site.place,
                                                         .formula = site.formula,
                                                         .code = code,
                                                         .wording = std::move(message),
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
    AddProblem(setter, setter.value, kVariableType,
               Say("variable-type", "{variable} is given {type} here, but {other_type} in {place}",
                   {{"variable", Excerpt(variable.name)},
                    {"type", Describe(app->language, setter.type)},
                    {"other_type", Describe(app->language, usual->type)},
                    {"place", other.Place()}}),
               app);
  }
}

using WordCounts = absl::flat_hash_map<absl::string_view, uint32_t>;

// How often each variable's name stands in the app. Comments and texts count too, which only makes
// for silence.
WordCounts CountUses(const std::deque<Variable>& variables, const App& app) {
  WordCounts uses;
  for (const Variable& variable : variables) uses[variable.name] = 0;
  const auto is_in_word = [](char c) {
    return absl::ascii_isalnum(c) || c == '_' || !absl::ascii_isascii(c);
  };
  for (const AppFile* file : app.files) {
    for (const Site& site : file->sites) {
      const std::string& text = site.formula;
      for (auto first = text.begin(); first != text.end();) {
        const auto last = std::find_if_not(first, text.end(), is_in_word);
        const auto found = uses.find(absl::string_view(&*first, last - first));
        if (found != uses.end()) ++found->second;
        first = std::find_if(last, text.end(), is_in_word);
      }
    }
  }
  return uses;
}

// Of one that is never read.
void CheckSpelling(const Variable& variable, const WordCounts& uses, App* app) {
  for (const auto& [other, match] : variable.home->Like(variable.name, Speller::kSlips)) {
    const auto used = uses.find(other->name);
    if (used == uses.end() || used->second < 2 || !IsSlipFor(variable.name, match)) continue;
    const Variable::Setter& setter = variable.setters[0];
    Problem& problem =
        AddProblem(setter, setter.name, kMisspeltVariable,
                   Say("misspelt-variable",
                       "{variable} is set only here, and never read. {meant} may be meant",
                       {{"variable", Excerpt(variable.name)}, {"meant", Excerpt(other->name)}}),
                   app);
    problem.severity = Severity::kWarning;
    if (setter.name.size() != variable.name.size()) return;
    const Edits edits = {WordedEdit(setter.name, other->name, kMisspeltVariable,
                                    Say("remedy.read-variable", "Use the variable that is read"))};
    // A name with another letter may be meant for later.
    problem.fixes = {{ApplyEdits(problem.formula, edits), edits, 0,
                      match.plain_anywhere ? kLikelyFix : kUnlikelyFix}};
    return;
  }
}

void CheckDefinedOnce(const Variable& variable, App* app) {
  bool is_defined = false;
  for (const Variable::Setter& setter : variable.setters) {
    if (setter.kind != Declaration::kDefinition || !std::exchange(is_defined, true)) continue;
    AddProblem(setter, setter.name, kDuplicateName,
               Say("duplicate-name.named-formula", "{name} is already a named formula",
                   {{"name", Excerpt(variable.name)}}),
               app);
  }
}

}  // namespace

void CheckVariables(const std::deque<Variable>& variables, App* app) {
  // In a folder of loose sources, two of one name may be different apps'.
  if (app->extent == Surroundings::kSome) return;
  const WordCounts uses = CountUses(variables, *app);
  // An app with more that are never read is not written by hand.
  constexpr size_t kMostSpelt = 500;
  size_t spelt = 0;
  for (const Variable& variable : variables) {
    if (Oversight::Halted()) break;
    CheckDefinedOnce(variable, app);
    if (variable.kind > Declaration::kCollection) continue;
    if (variable.kind != Declaration::kCollection) CheckTypes(variable, app);
    if (variable.setters.size() == 1 && variable.is_known && uses.at(variable.name) == 1 &&
        (variable.kind != Declaration::kCollection || variable.is_cleared) && ++spelt <= kMostSpelt)
      CheckSpelling(variable, uses, app);
  }
}

}  // namespace lastmile
