#include <bit>

#include "absl/algorithm/container.h"
#include "engine/semantics/binder/bound_text.h"
#include "engine/syntax/leaves.h"
#include "re2/re2.h"

namespace lastmile {
namespace {

// What may be either.
ValueType Either(const BoundText& text, const ValueType& a, const ValueType& b) {
  if (a.sort != b.sort || a.control != b.control) return {};
  ValueType both = a;
  both.scalars |= b.scalars;
  both.maybe_list |= b.maybe_list;
  if (a.fields == b.fields) return both;
  both.fields = nullptr;
  if (a.sort == ValueType::kScalar) return both;
  if (!a.has_rows()) return {};
  Fields* fields = text.binding.store.NewFields();
  fields->AddBase(a.fields);
  fields->AddBase(b.fields);
  // A field that the two disagree on may be either. Only the first few are compared, so that time
  // does not follow the width of a table.
  constexpr size_t kMostCompared = 16;
  for (const Field* field : ListFields(b.fields, kMostCompared)) {
    const Field* other = FindField(a.fields, field->name);
    if (other != nullptr && other->type.sort != field->type.sort) fields->Add({field->name, {}});
  }
  both.fields = fields;
  return both;
}

// The types that the argument of a comparison or a choice may be mixed with.
Want SameSort(const BoundText& text, const ValueType& type) {
  Want want = WantLike(text.language, type, Leeway::kNone);
  if (type.sort != ValueType::kScalar && type.sort != ValueType::kChoice) return want;
  want.choice = false;
  want.scalars = kEveryType;
  return want;
}

// Two records can be compared only if they are rows of a data source, which we cannot rule out
// without a complete context.
void Compare(const BoundText& text, NodeIndex node, NodeIndex first, NodeIndex second) {
  const ValueType& left = text.TypeAt(first);
  const ValueType& right = text.TypeAt(second);
  const Want like_left = WantLike(text.language, left, Leeway::kFamily);
  const Want like_right = WantLike(text.language, right, Leeway::kFamily);
  const bool is_operator = text.tree[node].kind == Node::kInfix;
  text.FactsOf(second).want = like_left;
  if (is_operator) text.FactsOf(first).want = like_right;
  const auto is_structure = [](const ValueType& type) {
    return type.has_rows() && !type.control && !IsOpen(type.fields);
  };
  bool fits = left.control ? Fits(left, like_right) : Fits(right, like_left);
  if (left.has_rows() && right.has_rows() && left.control != right.control) {
    fits &= IsOpen((left.control ? right : left).fields);
  }
  // An app compares the rows of its galleries.
  if (fits && (text.around != nullptr || !is_structure(left) || !is_structure(right))) {
    for (const NodeIndex side : {first, second}) {
      if (FitsByMain(text.TypeAt(side), text.FactsOf(side).want))
        text.Retire(&OlderRules::controls_as_values, MeaningFault::kWrongType, side);
    }
    return;
  }
  if (is_operator) return text.Report(MeaningFault::kComparison, node);
  text.Report(MeaningFault::kWrongType, second);
}

// The record that is changed may have more than the table's columns, as a gallery's rows do.
void CheckBase(const BoundText& text, NodeIndex node, const ValueType& table) {
  const ValueType& base = text.TypeAt(node);
  if (!base.has_rows() || IsOpen(base.fields) || IsOpen(table.fields)) return;
  constexpr size_t kMostSought = 40;
  const std::vector<const Field*> fields = base.fields->List(kMostSought);
  const auto shared = absl::c_count_if(
      fields, [&](const Field* field) { return table.fields->Find(field->name) != nullptr; });
  if (2 * static_cast<size_t>(shared) > fields.size()) return;
  text.CheckStored(node, {.sort = base.sort, .fields = table.fields}, Leeway::kStored);
}

// False if a value of the wrong type leaves the result in doubt.
bool CheckArguments(const BoundText& text, NodeIndex node, absl::Span<const NodeIndex> arguments) {
  if (arguments.empty()) return true;
  const ValueType& first = text.TypeAt(arguments[0]);
  bool sound = first.sort != ValueType::kError;
  const ValueType* alike = nullptr;
  for (const NodeIndex argument : arguments) {
    const Slot* slot = text.FactsOf(argument).slot;
    if (slot == nullptr || slot->names_column() || slot->role == Slot::kUnbound) continue;
    const ValueType& type = text.TypeAt(argument);
    if (slot->role == Slot::kVariable && text.tree[argument].kind == Node::kInfix) {
      text.Report(MeaningFault::kNoName, argument);
      sound = false;
    } else if (!text.Check(argument, slot->want)) {
      sound &= argument != arguments[0];
    } else if (slot->role == Slot::kAlike) {
      if (alike != nullptr) text.Check(argument, SameSort(text, *alike));
      if (alike == nullptr && type.known()) alike = &type;
    } else if (!sound) {
      continue;
    } else if (slot->role == Slot::kLike) {
      Compare(text, node, arguments[0], argument);
    } else if (slot->role == Slot::kAssigned) {
      text.CheckStored(argument, first, Leeway::kNone);
    } else if (slot->role == Slot::kBase) {
      const ValueType& last = text.TypeAt(arguments.back());
      if (type.sort == ValueType::kTable && last.sort == ValueType::kRecord) {
        text.Check(argument, {.shapes = Want::kRecord, .fields = first.fields});
      }
      CheckBase(text, argument, first);
    } else if (slot->role == Slot::kFields && first.has_rows()) {
      // A single value goes into a table of one column.
      const Field* sole = IsOpen(first.fields) ? nullptr : first.fields->Sole();
      if (type.sort != ValueType::kScalar || !(IsOpen(first.fields) || sole != nullptr)) {
        const bool many = type.sort == ValueType::kTable;
        text.CheckStored(argument,
                         many ? ValueType::Table(first.fields) : ValueType::Record(first.fields),
                         Leeway::kStored);
      }
    }
  }
  return sound;
}

ValueType ListOf(const BoundText& text, const ValueType& item) {
  Fields* fields = text.binding.store.NewFields();
  fields->Add({text.rules.value_column, item});
  return ValueType::Table(fields);
}

// A regular expression's named groups become fields.
ValueType WithGroups(const BoundText& text, ValueType type, NodeIndex pattern) {
  static const RE2 kGroup(R"(\(\?<([^=!>][^>]*)>)");
  Fields* fields = text.binding.store.NewFields();
  fields->AddBase(type.fields);
  const std::optional<std::string> written = TextAt(text.formula, pattern);
  fields->open |= !written || !text.complete;
  const std::string expression = written.value_or("");
  re2::StringPiece rest(expression);
  for (std::string name; RE2::FindAndConsume(&rest, kGroup, &name);) {
    fields->Add({name, ValueType::Scalar(TypeSet{1} << text.TokenOf(pattern).type)});
  }
  type.fields = fields;
  return type;
}

// A result of several types is one that some argument has. Where a slot takes a list and is given
// one, the result is a list too.
ValueType FixedResult(const BoundText& text, ValueType result,
                      absl::Span<const NodeIndex> arguments) {
  TypeSet given = 0;
  bool is_list = false;
  for (const NodeIndex argument : arguments) {
    const Slot* slot = text.FactsOf(argument).slot;
    const ValueType& type = text.TypeAt(argument);
    if (slot == nullptr) continue;
    if (slot->role == Slot::kPattern) return WithGroups(text, result, argument);
    given |= type.sort == ValueType::kScalar ? type.scalars : kEveryType;
    if ((slot->want.shapes & Want::kList) == 0 || slot->want.scalars == 0 ||
        slot->role != Slot::kValue) {
      continue;
    }
    is_list |= type.sort == ValueType::kTable;
    result.maybe_list |= result.sort == ValueType::kScalar && (!type.known() || type.maybe_list);
  }
  if (result.sort != ValueType::kScalar) return result;
  const TypeSet lowest = TypeSet{1} << std::countr_zero(result.scalars);
  result.scalars &= given | lowest;
  if (!is_list) return result;
  result.maybe_list = false;
  return ListOf(text, result);
}

// Branches of different sorts give nothing, which only an action may.
void CheckBranches(const BoundText& text, absl::Span<const NodeIndex> arguments) {
  const auto is = [&](NodeIndex argument, ValueType::Sort sort) {
    const Binding::Facts& facts = text.FactsOf(argument);
    return facts.slot != nullptr && facts.slot->role == Slot::kBranch && facts.type.sort == sort;
  };
  const auto* single = absl::c_find_if(
      arguments, [&](NodeIndex argument) { return is(argument, ValueType::kScalar); });
  if (single == arguments.end() || text.side_effects.value_or(!text.expected.known())) return;
  for (const NodeIndex argument : arguments) {
    if (is(argument, ValueType::kRecord) || is(argument, ValueType::kTable))
      text.Check(argument, WantLike(text.language, text.TypeAt(*single), Leeway::kConverted));
  }
}

ValueType Branches(const BoundText& text, absl::Span<const NodeIndex> arguments) {
  CheckBranches(text, arguments);
  std::optional<ValueType> all;
  for (const NodeIndex argument : arguments) {
    const Slot* slot = text.FactsOf(argument).slot;
    if (slot == nullptr || (slot->role != Slot::kBranch && slot->role != Slot::kAlike)) continue;
    all = all ? Either(text, *all, text.TypeAt(argument)) : text.TypeAt(argument);
  }
  return all.value_or(ValueType());
}

// The fields of any of them.
Fields* AllFields(const BoundText& text, absl::Span<const NodeIndex> items) {
  Fields* fields = text.binding.store.NewFields();
  for (const NodeIndex item : items) {
    const ValueType& type = text.TypeAt(item);
    const Fields* own = type.has_rows() ? type.fields : nullptr;
    if (own == nullptr || text.tree[item].kind != Node::kValue) {
      fields->AddBase(own);
      continue;
    }
    // Literals are copied, as a table may have hundreds.
    for (const Field* field : own->List(text.tree[item].size)) {
      const Field* earlier = fields->Find(field->name);
      const bool same = earlier != nullptr && earlier->type.sort == field->type.sort &&
                        earlier->type.scalars == field->type.scalars &&
                        earlier->type.fields == field->type.fields;
      if (same) continue;
      ValueType both = earlier == nullptr ? field->type : Either(text, earlier->type, field->type);
      // Records within records are not merged.
      if (earlier != nullptr && both.has_rows()) both.fields = nullptr;
      fields->Add({field->name, both});
    }
    fields->open |= own->open;
  }
  return fields;
}

}  // namespace

const Overload* ChooseOverload(const Signature& signature, const ValueType& first, size_t count) {
  const std::vector<Overload>& overloads = signature.overloads;
  if (overloads.size() == 1) return overloads.data();
  const Overload* chosen = nullptr;
  for (const Overload& overload : overloads) {
    const Slot* slot = overload.SlotAt(0, count);
    if (slot == nullptr || !Fits(first, slot->want)) continue;
    if (first.known() && !first.maybe_list) return &overload;
    if (overload.SlotAt(count - 1, count) == nullptr) continue;
    if (chosen != nullptr) return nullptr;
    chosen = &overload;
  }
  return chosen != nullptr ? chosen : &overloads.back();
}

ValueType Apply(const BoundText& text, const Overload& overload, NodeIndex node,
                absl::Span<const NodeIndex> arguments) {
  const bool sound = CheckArguments(text, node, arguments);
  if (overload.result == Overload::kFixed) {
    ValueType result = FixedResult(text, overload.fixed, arguments);
    return sound || result.sort == ValueType::kScalar ? result : ValueType{ValueType::kError};
  }
  if (overload.result == Overload::kBranches) return Branches(text, arguments);
  if (overload.result == Overload::kRows) return ValueType::Table(AllFields(text, arguments));
  if (overload.result == Overload::kMerged) return ValueType::Record(AllFields(text, arguments));
  if (arguments.empty()) return {};
  if (!sound) {
    const ValueType& source = text.TypeAt(arguments[0]);
    return source.known() ? kErrorType : source;
  }

  ValueType first = text.TypeAt(arguments.front());
  const Slot* slot = text.FactsOf(arguments.front()).slot;
  // What is not known may be untyped data, whose rows are untyped too.
  if (!first.known() && !overload.opens_rows) return {};
  if (!first.has_rows() || first.control) {
    first = slot != nullptr && slot->want.shapes == Want::kTable ? ValueType::Table(nullptr)
                                                                 : ValueType();
  }
  const ValueType& last = text.TypeAt(arguments.back());
  switch (overload.result) {
    case Overload::kSame:
      return first;
    case Overload::kLastOrRow:
      if (arguments.size() == overload.slots.size()) return last;
      [[fallthrough]];
    case Overload::kRow:
      return ValueType::Record(first.fields);
    case Overload::kLast:
      return last;
    case Overload::kPatched:
      // As many rows as it is given.
      return last.has_rows() ? ValueType{.sort = last.sort, .fields = first.fields} : ValueType();
    case Overload::kEach:
      if (last.sort == ValueType::kRecord)
        return ValueType::Table(last.control ? nullptr : last.fields);
      return last.known() ? ListOf(text, last) : ValueType::Table(nullptr);
    default:
      return Reshape(text, overload.result, first, arguments);
  }
}

ValueType Apply(const BoundText& text, const Callable& callable, NodeIndex node,
                absl::Span<const NodeIndex> arguments) {
  if (arguments.size() < callable.min_arguments || arguments.size() > callable.max_arguments) {
    text.Report(MeaningFault::kArgumentCount, node);
  }
  for (size_t i = 0; i < std::min(arguments.size(), callable.parameters.size()); ++i) {
    text.Check(arguments[i], WantLike(text.language, callable.parameters[i], Leeway::kConverted));
  }
  return callable.result;
}

ValueType TableOf(const BoundText& text, absl::Span<const NodeIndex> items) {
  const ValueType* alike = nullptr;
  for (const NodeIndex item : items) {
    if (alike != nullptr) text.Check(item, SameSort(text, *alike));
    if (alike == nullptr && text.TypeAt(item).known()) alike = &text.TypeAt(item);
  }
  if (alike == nullptr || alike->control) return ValueType::Table(nullptr);
  if (alike->sort == ValueType::kRecord) {
    Fields* fields = AllFields(text, items);
    fields->wrapped = true;
    return ValueType::Table(fields);
  }
  ValueType all = *alike;
  for (const NodeIndex item : items) all = Either(text, all, text.TypeAt(item));
  return ListOf(text, all);
}

}  // namespace lastmile
