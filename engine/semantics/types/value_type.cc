#include "engine/semantics/types/value_type.h"

#include <bit>

#include "absl/algorithm/container.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "engine/semantics/types/type_rules.h"
#include "engine/text/unicode.h"

namespace lastmile {
namespace {

constexpr size_t kMostUnindexed = 8;
// Past this a type is given up as open, which keeps every look-up quick.
constexpr size_t kMostBases = 32;
constexpr int kMostNouns = 2;

}  // namespace

void Fields::Add(Field field) {
  own_.push_back(std::move(field));
  if (ignores_case) by_name_[FoldCase(own_.back().name)] = own_.size() - 1;
  if (ignores_case || own_.size() <= kMostUnindexed) return;
  for (size_t i = by_name_.empty() ? 0 : own_.size() - 1; i < own_.size(); ++i) {
    by_name_[own_[i].name] = i;
  }
}

void Fields::AddBase(const Fields* base) {
  if (base == nullptr || bases_.size() + base->bases_.size() >= kMostBases) {
    open = true;
    return;
  }
  open |= base->open;
  nearly_whole |= base->nearly_whole;
  wrapped |= base->wrapped;
  if (absl::c_linear_search(bases_, base)) return;
  bases_.push_back(base);
  bases_.insert(bases_.end(), base->bases_.begin(), base->bases_.end());
}

void Fields::Retype(absl::string_view own, const ValueType& type) {
  if (const Field* field = FindOwn(own)) own_[field - own_.data()].type = type;
}

const Field* Fields::FindOwn(absl::string_view wanted) const {
  if (!by_name_.empty()) {
    const auto found = ignores_case ? by_name_.find(FoldCase(wanted)) : by_name_.find(wanted);
    return found == by_name_.end() ? nullptr : &own_[found->second];
  }
  for (auto field = own_.rbegin(); field != own_.rend(); ++field) {
    if (field->name == wanted) return &*field;
  }
  return nullptr;
}

const Field* Fields::Find(absl::string_view wanted) const {
  const Field* field = FindOwn(wanted);
  for (size_t i = 0; field == nullptr && i < bases_.size(); ++i) field = bases_[i]->FindOwn(wanted);
  return field != nullptr && field->dropped ? nullptr : field;
}

std::vector<const Field*> Fields::List(size_t most, bool with_aliases) const {
  std::vector<const Field*> listed;
  for (size_t layer = 0; layer <= bases_.size(); ++layer) {
    for (const Field& field : (layer == 0 ? this : bases_[layer - 1])->own_) {
      if (listed.size() == most) return listed;
      if ((with_aliases || !field.alias) && Find(field.name) == &field) listed.push_back(&field);
    }
  }
  return listed;
}

const Field* Fields::Sole() const {
  const std::vector<const Field*> listed = List(2);
  return listed.size() == 1 ? listed[0] : nullptr;
}

std::vector<Fields::Similar> Fields::Like(absl::string_view typed, Speller::Reach reach) const {
  std::vector<Similar> found;
  for (size_t index = 0; index <= bases_.size(); ++index) {
    const Fields& layer = index == 0 ? *this : *bases_[index - 1];
    std::call_once(layer.indexed_, [&layer] {
      std::vector<std::string> names;
      names.reserve(layer.own_.size());
      for (const Field& field : layer.own_) names.emplace_back(field.name);
      layer.speller_ = std::make_unique<Speller>(std::move(names));
    });
    for (const Speller::Match& match : layer.speller_->Like(typed, reach)) {
      const Field& field = layer.own_[match.index];

      if (Find(field.name) == &field) found.push_back({&field, match});
    }
  }
  return found;
}

Want WantLike(const Language& language, const ValueType& type, Leeway leeway) {
  switch (type.sort) {
    case ValueType::kScalar:
      break;
    case ValueType::kChoice:
      return {.shapes = 0, .choice = true, .fields = type.fields};
    case ValueType::kRecord:
      return {.shapes = type.control ? Want::kControl : Want::kRecord, .fields = type.fields};
    case ValueType::kTable:
      return {.shapes = Want::kTable, .fields = type.fields};
    default:
      return {};
  }
  Want want{type.maybe_list ? uint8_t{Want::kList} : uint8_t{0}, type.scalars, type.scalars, false,
            type.fields};
  for (TypeSet left = type.scalars; left != 0 && leeway != Leeway::kNone; left &= left - 1) {
    const TypeInfo& info = language.types[std::countr_zero(left)];
    want.scalars |= leeway == Leeway::kFamily   ? info.compares_with
                    : leeway == Leeway::kStored ? info.stores
                                                : info.takes;
  }
  return want;
}

bool Fits(const ValueType& type, const Want& want) {
  const auto wants = [&want](int shapes) { return (want.shapes & shapes) != 0; };
  if (wants(Want::kAnything) || type.fits_all) return true;
  switch (type.sort) {
    case ValueType::kScalar:
      return (type.scalars & want.scalars) != 0 ||
             (type.maybe_list && wants(Want::kTable | Want::kList));
    case ValueType::kChoice:
      // A choice turns into text where anything does.
      return want.choice ? type.fields == want.fields : std::popcount(want.scalars) > 2;
    case ValueType::kRecord: {
      if (wants(Want::kRecord)) return true;
      if (!type.control) return wants(Want::kControl) && IsOpen(type.fields);
      if (wants(Want::kControl)) return true;
      // Older rules let a control stand for its main property.
      const Field* main = type.fields == nullptr ? nullptr : type.fields->Find(type.fields->main);
      if (main == nullptr) return IsOpen(type.fields);
      return !main->type.known() || (main->type.scalars & want.scalars) != 0 ||
             (main->type.sort == ValueType::kTable && wants(Want::kTable));
    }
    case ValueType::kTable: {
      if (wants(Want::kTable)) return true;
      if (!wants(Want::kList)) return false;
      if (type.fields == nullptr) return true;
      const Field* sole = type.fields->Sole();
      if (sole == nullptr) return type.fields->open || type.fields->List(1).empty();
      return !sole->type.has_rows() || want.scalars == 0;
    }
    default:
      return true;
  }
}

bool FitsByMain(const ValueType& type, const Want& want) {
  return type.control && want.scalars != 0 && (want.shapes & ~Want::kList) == 0 &&
         type.fields != nullptr && type.fields->Find(type.fields->main) != nullptr;
}

bool FitsExactly(const ValueType& type, const Want& want) {
  if (!type.known() || !Fits(type, want)) return false;
  if (type.sort == ValueType::kScalar) return (type.scalars & want.exact) != 0;
  if (type.sort == ValueType::kChoice) return want.choice;
  const int shapes = type.sort == ValueType::kTable ? Want::kTable
                     : type.control                 ? Want::kControl
                                                    : Want::kRecord;
  return (want.shapes & shapes) != 0;
}

Wording Describe(const Language& language, const ValueType& type) {
  // TRANSLATORS: Each type.* fills a hole, as in "{value} is {type}" and "wants {wanted}".
  constexpr Phrase kChoice = Phrase("type.choice", "a choice");
  if (type.sort == ValueType::kChoice) return Say(kChoice);
  if (type.sort == ValueType::kFunction) return Say("type.function", "a function");
  if (type.sort == ValueType::kRecord && !type.control && !IsOpen(type.fields)) {
    const Field* sole = type.fields->Sole();
    if (sole != nullptr && sole->name == language.type_rules->value_column) return Say(kChoice);
  }
  ValueType plain = type;
  plain.maybe_list = false;
  return Describe(language, WantLike(language, plain, Leeway::kNone));
}

Wording Describe(const Language& language, const Want& want) {
  if (want.choice) return Say("type.member", "a member of {enum}", {{"enum", want.fields->name}});
  std::vector<Wording> nouns;
  for (size_t type = 0; type < language.types.size(); ++type) {
    if ((want.exact >> type & 1) != 0) nouns.push_back(language.types[type].noun);
  }
  if (std::popcount(want.exact) > kMostNouns) nouns = {Say("type.single", "a single value")};
  if ((want.shapes & Want::kRecord) != 0) nouns.push_back(Say("type.record", "a record"));
  if ((want.shapes & Want::kControl) != 0) nouns.push_back(Say("type.control", "a control"));
  if ((want.shapes & Want::kTable) != 0) nouns.push_back(Say("type.table", "a table"));
  if ((want.shapes & Want::kList) != 0 && nouns.empty())
    return Say("type.list", "a one-column table");
  if (nouns.empty()) return Say("type.any", "a value");
  Wording all = nouns[0];
  for (size_t i = 1; i < nouns.size(); ++i) all = SayList({all, nouns[i]}, LastJoint::kOr);
  return all;
}

}  // namespace lastmile
