#include "project/apps/structure.h"

#include "absl/algorithm/container.h"
#include "absl/strings/match.h"
#include "engine/overseer.h"
#include "engine/semantics/families/strays.h"
#include "engine/text/typing_slips.h"
#include "engine/text/unicode.h"
#include "project/codes.h"
#include "project/problems.h"

namespace lastmile {
namespace {

void OfferWord(const std::string& meant, double confidence, const AppWord& word, Problem* problem) {
  if (confidence >= kLikelyFix)
    problem->wording = problem->wording.Then(Say("use", "Use {text}", {{"text", meant}}));
  // A word with escapes in it is not where its span says.
  if (word.span.size() == word.text.size())
    problem->fixes.push_back(Replacing(*problem, meant, confidence, /*safe=*/false));
}

void CheckProperty(const App& app, const PlacedObject& placed, const AppWord& name,
                   std::vector<Problem>* problems) {
  const Fields& members = placed.kind->members;
  if (members.Find(name.text) != nullptr || absl::StrContains(name.text, '.') ||
      (members.open && !IsStrayMember(members, name.text, app.kinds.all_properties())))
    return;
  Problem problem = app.files[placed.file]->ProblemIn(
      name, kUnknownProperty,
      Say("unknown-property.control", "{control} has no property '{property}'",
          {{"control", Excerpt(placed.object->name.text)}, {"property", Excerpt(name.text)}}));
  std::vector<Fields::Similar> like = members.Like(name.text);
  // It would be given twice.
  std::erase_if(like, [&](const Fields::Similar& each) {
    return absl::c_any_of(placed.object->properties, [&](const AppProperty& other) {
      return other.name.text == each.field->name;
    });
  });
  if (!like.empty()) {
    const bool stands_out = like.size() == 1 || like[1].match.distance > like[0].match.distance;
    // Another control's property is no slip of the fingers: Weight is not Height.
    const bool is_slip = like[0].match.plain && stands_out &&
                         IsTypingSlip(name.text, like[0].field->name) &&
                         app.kinds.all_properties().Find(name.text) == nullptr;
    OfferWord(like[0].field->name, is_slip ? kLikelyFix : kUnlikelyFix, name, &problem);
  }
  problems->push_back(std::move(problem));
}

}  // namespace

std::vector<Problem> FindInStructure(const App& app, size_t index) {
  const AppFile& file = *app.files[index];
  std::vector<Problem> problems = app.problems[index];
  // Lines that are not YAML may seem to be anything.
  if (!file.writable || file.may_hide_names) return problems;
  absl::flat_hash_map<std::string, std::string> meant_types;
  for (const PlacedObject& placed : app.ObjectsOf(index)) {
    if (Oversight::Halted()) break;
    const AppObject& object = *placed.object;
    for (size_t i = 0; object.role == AppObject::kApp && i < app.files.size(); ++i) {
      if (app.files[i]->unread.empty()) continue;
      problems.push_back(file.ProblemIn(
          object.name, kNotChecked,
          Say("not-checked.unread",
              "{file} could not be read, so the names of data and media were not checked",
              {{"file", Excerpt(app.files[i]->unread)}})));
      problems.back().severity = Severity::kWarning;
    }
    const PlacedObject* other = placed.namesake;
    // Two screens in one file are told as keys.
    if (other != nullptr && object.parent &&
        (other->file == index || app.extent != Surroundings::kSome)) {
      problems.push_back(file.ProblemIn(
          object.name, kDuplicateName,
          Say("duplicate-name.control", "There is already a control called '{name}', on {screen}",
              {{"name", Excerpt(object.name.text)},
               {"screen", Excerpt(other->top->object->name.text)}})));
    }
    if (object.type.span.size() > 0 && placed.component == nullptr) {
      const auto [meant, is_new] = meant_types.try_emplace(object.type.text);
      if (is_new)
        meant->second = app.kinds.TypeMeantBy(object.type.text, file.origin == AppFile::kOldSource);
      if (!meant->second.empty()) {
        problems.push_back(file.ProblemIn(object.type, kUnknownControl,
                                          Say("unknown-control", "'{type}' is no kind of control",
                                              {{"type", Excerpt(object.type.text)}})));
        OfferWord(meant->second, kLikelyFix, object.type, &problems.back());
      }
    }
    for (const AppProperty& property : object.properties)
      CheckProperty(app, placed, property.name, &problems);
  }
  return problems;
}

}  // namespace lastmile
