#include <cmath>

#include "absl/algorithm/container.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "engine/fixers/fixer.h"

namespace lastmile {
namespace {

// What it costs for the node to turn out to be of this type, given what is done with it.
float CostOfType(const Fixer& fixer, NodeIndex node, const ValueType& type) {
  const Tree& tree = fixer.tree;
  const NodeIndex parent = tree[node].parent;
  const bool is_called = tree[parent].kind == Node::kCall && tree[parent].first_child == node;
  if (!type.known()) return kUnknownTypeCost;
  if (is_called != (type.sort == ValueType::kFunction)) return kMisfitCost;
  if (tree[parent].kind == Node::kMember) {
    const bool has_it = type.sort != ValueType::kScalar &&
                        (IsOpen(type.fields) || type.fields->Find(fixer.NameAt(parent)) != nullptr);
    return has_it ? 0 : kMisfitCost;
  }
  if (type.sort == ValueType::kEnumeration) return kMisfitCost;
  return std::min(CostOfFit(type, fixer.WantOf(node)), kMisfitCost);
}

void Respell(Fixer& fixer, const MeaningFault& fault, const Fields* among, float extra,
             const std::string& before = "") {
  if (among == nullptr) return;
  const Span span = fixer.TokenOf(fault.node);
  if (fault.name == fixer.rules.retired_value_column &&
      among->Find(fixer.rules.value_column) != nullptr) {
    fixer.Add(kSpelling, {{span, before + fixer.rules.value_column}}, extra - kRetiredColumnCredit);
  }
  for (const auto& [field, match] : among->Like(fault.name)) {
    if (field->name == fault.name) continue;
    fixer.Add(kSpelling, {{span, before + fixer.Written(field->name)}},
              extra + match.distance - 1 + CostOfType(fixer, fault.node, field->type),
              !match.plain);
  }
}

// Offers `owner` before the name, if it has such a member.
void Qualify(Fixer& fixer, const MeaningFault& fault, absl::string_view owner, const Fields* fields,
             float extra) {
  const std::string before = fixer.Written(owner) + fixer.Dotted("a").substr(0, 1);
  if (const Field* field = FindField(fields, fault.name)) {
    fixer.Wrap(kQualifyName, fault.node, before, "",
               extra + CostOfType(fixer, fault.node, field->type));
  } else {
    Respell(fixer, fault, fields, extra + kFurtherSlipCost, before);
  }
}

// The words that stand for a row or a control here, with its fields.
std::vector<std::pair<std::string, const Fields*>> ScopeWords(const Fixer& fixer, uint32_t from) {
  std::vector<std::pair<std::string, const Fields*>> words;
  bool has_this_record = false;
  for (uint32_t at = from; at != 0; at = fixer.binding.scopes[at].outer) {
    const NameScope& scope = fixer.binding.scopes[at];
    if (scope.alias.empty() && std::exchange(has_this_record, true)) continue;
    words.emplace_back(scope.alias.empty() ? fixer.rules.this_record : scope.alias, scope.fields);
  }
  for (const std::string& owner : fixer.rules.owners) {
    const Field* listed = fixer.formula.globals().Find(owner);
    if (listed != nullptr) words.emplace_back(owner, listed->type.fields);
  }
  return words;
}

// Puts another scope word in place of the one that `member` is taken from.
void SwapScopeWord(Fixer& fixer, NodeIndex member, uint32_t scope, bool guess) {
  const std::string name = fixer.NameAt(member);
  const std::string typed = fixer.NameAt(member - 1);
  float extra = 0;
  for (const auto& [word, fields] : ScopeWords(fixer, scope)) {
    const Field* field = FindField(fields, name);
    if (word == typed) continue;
    std::string path = fixer.Written(word);
    // A control may hold the row, as what is selected in it.
    for (size_t i = 0; field == nullptr && i < fixer.rules.value_members.size(); ++i) {
      const Field* between = FindField(fields, fixer.rules.value_members[i]);
      if (between == nullptr || between->type.sort != ValueType::kRecord) continue;
      field = FindField(between->type.fields, name);
      if (field != nullptr) path += fixer.Dotted(between->name);
    }
    if (field == nullptr) continue;
    fixer.Add(kQualifyName, {{fixer.SpanOf(member - 1), path}},
              extra + CostOfType(fixer, member, field->type) + (guess ? kUnlikeScopeWordCost : 0),
              guess);
    extra += kOuterScopeCost;
  }
}

void AsText(Fixer& fixer, const MeaningFault& fault, const Want& want) {
  const Language& language = fixer.language;
  const Span span = fixer.SpanOf(fault.node);
  const bool quoted = fixer.TextOf(span) != fault.name;
  const TypeSet text = ScalarsNamed(language, "text");
  if (quoted && absl::StrContains(fault.name, '.') && !absl::StrContains(fault.name, ' ')) {
    fixer.Add(kNameOrText, {{span, fault.name}}, -kQuotedPathCredit);
  }
  if (fixer.formula.IsOwner(fault.node)) return;
  const bool wanted = want.exact == text;
  if (!wanted && !(quoted && Fits(ValueType::Scalar(text), want))) return;
  fixer.Add(kNameOrText,
            {{span, absl::StrCat("\"", absl::StrReplaceAll(fault.name, {{"\"", "\"\""}}), "\"")}},
            (quoted ? 0 : kBareTextCost) + (wanted ? 0 : kUnwantedTextCost), !quoted || !wanted);
}

}  // namespace

void QualifyMember(Fixer& fixer, NodeIndex node, bool only_wanted) {
  const std::string name = fixer.NameAt(node);
  const Want want = fixer.WantOf(node);
  const SymbolTypes& own = fixer.context.types();
  const TypeSet common =
      ScalarsNamed(fixer.language, "text") | ScalarsNamed(fixer.language, "number");
  for (const SymbolTypes* types :
       {&own, static_cast<const SymbolTypes*>(fixer.rules.built_in.get())}) {
    for (const Fields* enumeration : types->EnumerationsWith(name)) {
      const ValueType& type = enumeration->Find(name)->type;
      // Most enumerations are text or numbers underneath, which says nothing of which is meant.
      const bool is_own_type =
          want.exact != 0 && type.scalars == want.exact && (type.scalars & common) == 0;
      const bool is_wanted = enumeration == want.fields || is_own_type;
      if (only_wanted && !is_wanted) continue;
      if (!is_wanted &&
          ((want.exact != 0 && (want.fields != nullptr || type.scalars != want.exact)) ||
           absl::c_linear_search(fixer.rules.value_members, name)))
        continue;
      // A list that is not closed is one of the rarer controls'.
      const float extra = is_wanted
                              ? 0
                              : (enumeration->open ? kRareEnumerationCost : kOtherEnumerationCost) +
                                    CostOfFit(type, want);
      fixer.Wrap(kQualifyName, node, fixer.Written(enumeration->name) + fixer.Dotted(name)[0], "",
                 extra);
    }
  }
}

void MendName(Fixer& fixer, const MeaningFault& fault) {
  const Binding& binding = fixer.binding;
  const Want want = fixer.WantOf(fault.node);
  const NodeIndex parent = fixer.tree[fault.node].parent;
  const bool has_member = fixer.tree[parent].kind == Node::kMember;
  float extra = 0;
  for (uint32_t at = fault.scope; at != 0;
       at = binding.scopes[at].outer, extra += kOuterScopeCost) {
    const NameScope& scope = binding.scopes[at];
    if (!scope.alias.empty()) {
      Qualify(fixer, fault, scope.alias, scope.fields, extra);
      continue;
    }
    Respell(fixer, fault, scope.fields, extra);
    if (scope.fields == nullptr) continue;
    if (const Field* sole = scope.fields->Sole(); sole != nullptr && !has_member) {
      fixer.Add(kSpelling, {{fixer.TokenOf(fault.node), fixer.Written(sole->name)}},
                extra + kSoleFieldCost + CostOfType(fixer, fault.node, sole->type), true);
    }
    constexpr size_t kMostRecordsTried = 16;
    for (const Field* field : scope.fields->List(kMostRecordsTried)) {
      if (field->type.sort == ValueType::kRecord &&
          FindField(field->type.fields, fault.name) != nullptr) {
        Qualify(fixer, fault, field->name, field->type.fields, extra + kLostOwnerCost);
      }
    }
  }
  const Fields& globals = fixer.formula.globals();
  Respell(fixer, fault, &globals, extra);
  for (const auto& [field, match] : fixer.rules.built_in->globals().Like(fault.name)) {
    if (!has_member || field->name == fault.name ||
        CostOfType(fixer, fault.node, field->type) >= kMisfitCost)
      continue;
    // A longer or shorter name is taken only if it has the member, or its enumeration is wanted.
    if (match.distance != std::floor(match.distance) && !match.plain &&
        FindField(field->type.fields, fixer.NameAt(parent)) == nullptr)
      continue;
    fixer.Add(kSpelling, {{fixer.TokenOf(fault.node), fixer.Written(field->name)}},
              extra + match.distance - 1, !match.plain);
  }
  for (const std::string& owner : fixer.rules.owners) {
    if (const Field* listed = globals.Find(owner))
      Qualify(fixer, fault, owner, listed->type.fields, extra);
    extra += kOuterScopeCost;
  }
  if (has_member) {
    SwapScopeWord(fixer, parent, fault.scope, fault.name != fixer.rules.this_record);
    // The enumeration that the place wants, under a wrong name.
    const Fields* wanted = fixer.WantOf(parent).fields;
    const Field* member = FindField(wanted, fixer.NameAt(parent));
    if (member != nullptr && member->type.fields == wanted) {
      fixer.Add(kQualifyName, {{fixer.SpanOf(fault.node), fixer.Written(wanted->name)}},
                kWantedEnumerationCost);
    }
  } else {
    QualifyMember(fixer, fault.node);
  }
  if (fault.name == fixer.rules.this_record && !has_member) {
    for (const auto& [word, fields] : ScopeWords(fixer, fault.scope)) {
      fixer.Add(kQualifyName, {{fixer.SpanOf(fault.node), fixer.Written(word)}},
                extra += kOuterScopeCost);
    }
  }
  AsText(fixer, fault, want);
}

void MendMember(Fixer& fixer, const MeaningFault& fault) {
  const NodeIndex node = fault.node;
  const ValueType& owner = fixer.TypeAt(node - 1);
  const Span member = fixer.TailOf(node);
  const Want want = fixer.WantOf(node);
  const bool has_member = fixer.formula.IsOwner(node);
  const bool is_usual = absl::c_linear_search(fixer.rules.value_members, fault.name);
  Respell(fixer, fault, fault.among, 0);

  if (owner.sort == ValueType::kEnumeration) {
    for (const Fields* other : fixer.rules.built_in->EnumerationsWith(fault.name)) {
      const bool is_wanted = other == want.fields;
      fixer.Add(kQualifyName, {{fixer.SpanOf(node - 1), fixer.Written(other->name)}},
                is_wanted                                            ? 0
                : absl::StrContains(other->name, owner.fields->name) ? kKindredEnumerationCost
                                                                     : kUnrelatedEnumerationCost,
                !is_wanted);
    }
    // An option that does not exist may as well be left out.
    const NodeIndex call = fixer.tree[node].parent;
    const Tree::Children parts = fixer.tree.ChildrenOf(call);
    if (fixer.tree[call].kind == Node::kCall && parts.size() > 2 && parts.back() == node) {
      fixer.Add(kDropMember, {{{fixer.SpanOf(parts[parts.size() - 2]).end, member.end}, ""}},
                kDroppedOptionCost, true);
    }
    return;
  }
  // A record is seldom what was meant, unless the place asks for one.
  const bool owner_will_do = !owner.has_rows() || has_member || FitsExactly(owner, want);
  if (const float cost = CostOfType(fixer, node, owner); owner_will_do && cost < kMisfitCost) {
    const bool sure = is_usual || absl::c_linear_search(fixer.rules.owners, fault.name);
    fixer.Add(kDropMember, {{member, ""}}, cost + (sure ? 0 : kUnusualDropCost), !sure);
  }
  if (owner.sort != ValueType::kRecord || owner.fields == nullptr) return;

  if (fixer.tree[node - 1].kind == Node::kLeaf) {
    const std::string word = fixer.NameAt(node - 1);
    if (word == fixer.rules.this_record || absl::c_linear_search(fixer.rules.owners, word)) {
      SwapScopeWord(fixer, node, fault.scope, false);
    }
  }
  constexpr size_t kMostRecordsTried = 48;
  for (const Field* between : owner.fields->List(kMostRecordsTried)) {
    const Field* field = between->type.sort == ValueType::kRecord
                             ? FindField(between->type.fields, fault.name)
                             : nullptr;
    if (field == nullptr) continue;
    const bool usual = absl::c_linear_search(fixer.rules.value_members, between->name);
    fixer.Wrap(kAddMember, node - 1, "", fixer.Dotted(between->name),
               CostOfType(fixer, node, field->type) + (usual ? 0 : kLostOwnerCost), !usual);
  }
  // One sort of control's value is asked of another.
  if (!is_usual || has_member) return;
  for (const MemberPath& path :
       PathsTo(fixer, owner, want.says_nothing() ? Want{0, kEveryType, kEveryType} : want)) {
    fixer.Add(kAddMember, {{member, path.text}}, path.cost + kOtherControlsValueCost, path.guess);
  }
}

void MendColumn(Fixer& fixer, const MeaningFault& fault) {
  const NodeIndex node = fault.node;
  const Span span = fixer.TokenOf(node);
  if (fault.kind == MeaningFault::kQuotedColumn) {
    // SharePoint's own spelling of a space.
    const std::string name = absl::StrReplaceAll(fault.name, {{"_x0020_", " "}});
    return fixer.Add(kNameOrText, {{span, fixer.Written(name)}}, 0, name != fault.name);
  }
  const bool is_label = fixer.tree[node].kind == Node::kLabelled;
  const bool is_text = fixer.TextOf(span).front() == '"';
  if (fault.name == fixer.rules.retired_value_column &&
      fault.among->Find(fixer.rules.value_column) != nullptr) {
    const std::string& column = fixer.rules.value_column;
    fixer.Add(kSpelling, {{span, is_text ? absl::StrCat("\"", column, "\"") : column}},
              -kRetiredColumnCredit);
  }
  for (const auto& [field, match] : fault.among->Like(fault.name)) {
    const float fit = is_label ? CostOfFit(fixer.TypeAt(node),
                                           WantLike(fixer.language, field->type, Leeway::kStored))
                               : CostOfFit(field->type, fixer.binding.nodes[node].want);
    fixer.Add(
        kSpelling,
        {{span, is_text ? absl::StrCat("\"", field->name, "\"") : fixer.Written(field->name)}},
        match.distance - 1 + std::min(fit, kMisfitCost), !match.plain);
  }
}

}  // namespace lastmile
