#include "engine/fixers/names.h"

#include <cmath>

#include "absl/algorithm/container.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "engine/fixers/values.h"
#include "engine/tuning.h"

namespace lastmile {
namespace {

// What it costs for the node to turn out to be of this type, given what is done with it.
float CostOfType(const Suggestions& suggestions, NodeIndex node, const ValueType& type) {
  const Tree& tree = suggestions.tree;
  const NodeIndex parent = tree[node].parent;
  const bool is_called = tree[parent].kind == Node::kCall && tree[parent].first_child == node;
  if (!type.known()) return kOuterScopeCost;
  if (is_called != (type.sort == ValueType::kFunction)) return kMisfitCost;
  if (tree[parent].kind == Node::kMember) {
    const bool has_it =
        type.sort != ValueType::kScalar &&
        (IsOpen(type.fields) || type.fields->Find(suggestions.NameAt(parent)) != nullptr);
    return has_it ? 0 : kMisfitCost;
  }
  if (type.sort == ValueType::kEnumeration) return kMisfitCost;
  return std::min(CostOfFit(type, suggestions.binding.WantOf(suggestions.language, node)),
                  kMisfitCost);
}

void Respell(Suggestions& suggestions, const Mismatch& fault, const Fields* among, float extra,
             const std::string& before = "") {
  if (among == nullptr) return;
  const Span span = suggestions.TokenOf(fault.node);
  if (fault.name == suggestions.rules.retired_value_column &&
      among->Find(suggestions.rules.value_column) != nullptr) {
    suggestions.Add(kSpelling, {{span, before + suggestions.rules.value_column}},
                    extra - kOtherEnumerationCost);
  }
  for (const auto& [field, match] : among->Like(fault.name)) {
    if (field->name == fault.name) continue;
    suggestions.Add(kSpelling, {{span, before + suggestions.Written(field->name)}},
                    extra + match.distance - 1 + CostOfType(suggestions, fault.node, field->type),
                    !match.plain);
  }
}

// Offers `owner` before the name, if it has such a member.
void Qualify(Suggestions& suggestions, const Mismatch& fault, absl::string_view owner,
             const Fields* fields, float extra) {
  const std::string before = suggestions.Written(owner) + suggestions.Dotted("a").substr(0, 1);
  if (const Field* field = FindField(fields, fault.name)) {
    suggestions.Wrap(kQualifyName, fault.node, before, "",
                     extra + CostOfType(suggestions, fault.node, field->type));
  } else {
    Respell(suggestions, fault, fields, extra + 1, before);
  }
}

// The words that stand for a row or a control here, with its fields.
std::vector<std::pair<std::string, const Fields*>> ScopeWords(const Suggestions& suggestions,
                                                              uint32_t from) {
  std::vector<std::pair<std::string, const Fields*>> words;
  bool has_this_record = false;
  for (uint32_t at = from; at != 0; at = suggestions.binding.scopes[at].outer) {
    const RowScope& scope = suggestions.binding.scopes[at];
    if (scope.alias.empty() && std::exchange(has_this_record, true)) continue;
    words.emplace_back(scope.alias.empty() ? suggestions.rules.this_record : scope.alias,
                       scope.fields);
  }
  for (const std::string& owner : suggestions.rules.owners) {
    const Field* listed = suggestions.workspace.names().context().types().globals().Find(owner);
    if (listed != nullptr) words.emplace_back(owner, listed->type.fields);
  }
  return words;
}

// Puts another scope word in place of the one that `member` is taken from.
void SwapScopeWord(Suggestions& suggestions, NodeIndex member, uint32_t scope, bool guess) {
  const std::string name = suggestions.NameAt(member);
  const std::string typed = suggestions.NameAt(member - 1);
  float extra = 0;
  for (const auto& [word, fields] : ScopeWords(suggestions, scope)) {
    const Field* field = FindField(fields, name);
    if (field == nullptr || word == typed) continue;
    suggestions.Add(
        kQualifyName, {{suggestions.SpanOf(member - 1), suggestions.Written(word)}},
        extra + CostOfType(suggestions, member, field->type) + (guess ? kOtherEnumerationCost : 0),
        guess);
    extra += kOuterScopeCost;
  }
}

void AsText(Suggestions& suggestions, const Mismatch& fault, const Want& want) {
  const Language& language = suggestions.language;
  const Span span = suggestions.SpanOf(fault.node);
  const bool quoted = suggestions.TextOf(span) != fault.name;
  const TypeSet text = ScalarsNamed(language, "text");
  if (quoted && absl::StrContains(fault.name, '.') && !absl::StrContains(fault.name, ' ')) {
    suggestions.Add(kNameOrText, {{span, fault.name}}, -kOuterScopeCost);
  }
  if (suggestions.tree[suggestions.tree[fault.node].parent].kind == Node::kMember) return;
  const bool wanted = want.exact == text;
  if (!wanted && !(quoted && Fits(ValueType::Scalar(text), want))) return;
  suggestions.Add(
      kNameOrText,
      {{span, absl::StrCat("\"", absl::StrReplaceAll(fault.name, {{"\"", "\"\""}}), "\"")}},
      (quoted ? 0 : kMisfitCost) + (wanted ? 0 : kOtherEnumerationCost), !quoted || !wanted);
}

}  // namespace

void QualifyMember(Suggestions& suggestions, NodeIndex node, bool only_wanted) {
  const std::string name = suggestions.NameAt(node);
  const Want want = suggestions.binding.WantOf(suggestions.language, node);
  const SymbolTypes& own = suggestions.workspace.names().context().types();
  const TypeSet common =
      ScalarsNamed(suggestions.language, "text") | ScalarsNamed(suggestions.language, "number");
  for (const SymbolTypes* types :
       {&own, static_cast<const SymbolTypes*>(suggestions.rules.built_in.get())}) {
    for (const Fields* enumeration : types->EnumerationsWith(name)) {
      const ValueType& type = enumeration->Find(name)->type;
      // Most enumerations are text or numbers underneath, which says nothing of which is meant.
      const bool is_own_type =
          want.exact != 0 && type.scalars == want.exact && (type.scalars & common) == 0;
      const bool is_wanted = enumeration == want.fields || is_own_type;
      if (only_wanted && !is_wanted) continue;
      if (!is_wanted &&
          ((want.exact != 0 && (want.fields != nullptr || type.scalars != want.exact)) ||
           absl::c_linear_search(suggestions.rules.value_members, name)))
        continue;
      // A list that is not closed is one of the rarer controls'.
      const float extra =
          is_wanted ? 0
                    : kOtherEnumerationCost * (enumeration->open ? 2 : 1) + CostOfFit(type, want);
      const std::string dotted = suggestions.Dotted(name);
      suggestions.Wrap(kQualifyName, node, suggestions.Written(enumeration->name) + dotted[0], "",
                       extra);
    }
  }
}

void MendName(Suggestions& suggestions, const Mismatch& fault) {
  const Binding& binding = suggestions.binding;
  const Want want = binding.WantOf(suggestions.language, fault.node);
  const NodeIndex parent = suggestions.tree[fault.node].parent;
  const bool has_member = suggestions.tree[parent].kind == Node::kMember;
  float extra = 0;
  for (uint32_t at = fault.scope; at != 0;
       at = binding.scopes[at].outer, extra += kOuterScopeCost) {
    const RowScope& scope = binding.scopes[at];
    if (!scope.alias.empty()) {
      Qualify(suggestions, fault, scope.alias, scope.fields, extra);
      continue;
    }
    Respell(suggestions, fault, scope.fields, extra);
    if (scope.fields == nullptr) continue;
    if (const Field* sole = scope.fields->Sole(); sole != nullptr && !has_member) {
      suggestions.Add(
          kSpelling, {{suggestions.TokenOf(fault.node), suggestions.Written(sole->name)}},
          extra + kOtherEnumerationCost + CostOfType(suggestions, fault.node, sole->type), true);
    }
    constexpr size_t kMostRecordsTried = 16;
    for (const Field* field : scope.fields->List(kMostRecordsTried)) {
      if (field->type.sort == ValueType::kRecord &&
          FindField(field->type.fields, fault.name) != nullptr) {
        Qualify(suggestions, fault, field->name, field->type.fields, extra + kOtherEnumerationCost);
      }
    }
  }
  const Fields& globals = suggestions.workspace.names().context().types().globals();
  Respell(suggestions, fault, &globals, extra);
  for (const auto& [field, match] : suggestions.rules.built_in->globals().Like(fault.name)) {
    if (!has_member || CostOfType(suggestions, fault.node, field->type) >= kMisfitCost) continue;
    // A longer or shorter name is taken only where its enumeration is wanted, below.
    if (match.distance != std::floor(match.distance) && !match.plain) continue;
    suggestions.Add(kSpelling,
                    {{suggestions.TokenOf(fault.node), suggestions.Written(field->name)}},
                    extra + match.distance - 1, !match.plain);
  }
  for (const std::string& owner : suggestions.rules.owners) {
    if (const Field* listed = globals.Find(owner))
      Qualify(suggestions, fault, owner, listed->type.fields, extra);
    extra += kOuterScopeCost;
  }
  if (has_member) {
    SwapScopeWord(suggestions, parent, fault.scope, fault.name != suggestions.rules.this_record);
    // The enumeration that the place wants, under a wrong name.
    const Fields* wanted = binding.WantOf(suggestions.language, parent).fields;
    const Field* member = FindField(wanted, suggestions.NameAt(parent));
    if (member != nullptr && member->type.fields == wanted) {
      suggestions.Add(kQualifyName,
                      {{suggestions.SpanOf(fault.node), suggestions.Written(wanted->name)}},
                      kOuterScopeCost);
    }
  } else {
    QualifyMember(suggestions, fault.node);
  }
  if (fault.name == suggestions.rules.this_record && !has_member) {
    for (const auto& [word, fields] : ScopeWords(suggestions, fault.scope)) {
      suggestions.Add(kQualifyName, {{suggestions.SpanOf(fault.node), suggestions.Written(word)}},
                      extra += kOuterScopeCost);
    }
  }
  AsText(suggestions, fault, want);
}

void MendMember(Suggestions& suggestions, const Mismatch& fault) {
  const NodeIndex node = fault.node;
  const ValueType& owner = suggestions.TypeAt(node - 1);
  const Span member = {suggestions.SpanOf(node - 1).end, suggestions.SpanOf(node).end};
  const Want want = suggestions.binding.WantOf(suggestions.language, node);
  const bool has_member = suggestions.tree[suggestions.tree[node].parent].kind == Node::kMember;
  const bool is_usual = absl::c_linear_search(suggestions.rules.value_members, fault.name);
  Respell(suggestions, fault, fault.among, 0);

  if (owner.sort == ValueType::kEnumeration) {
    for (const Fields* other : suggestions.rules.built_in->EnumerationsWith(fault.name)) {
      const bool is_wanted = other == want.fields;
      suggestions.Add(
          kQualifyName, {{suggestions.SpanOf(node - 1), suggestions.Written(other->name)}},
          is_wanted
              ? 0
              : kUnrelatedCost + (absl::StrContains(other->name, owner.fields->name) ? -1 : 1),
          !is_wanted);
    }
    // An option that does not exist may as well be left out.
    const NodeIndex call = suggestions.tree[node].parent;
    const Tree::Children parts = suggestions.tree.ChildrenOf(call);
    if (suggestions.tree[call].kind == Node::kCall && parts.size() > 2 && parts.back() == node) {
      suggestions.Add(kDropMember,
                      {{{suggestions.SpanOf(parts[parts.size() - 2]).end, member.end}, ""}},
                      kUnrelatedCost, true);
    }
    return;
  }
  // A record is seldom what was meant, unless the place asks for one.
  const bool owner_will_do = !owner.has_rows() || has_member || FitsExactly(owner, want);
  if (const float cost = CostOfType(suggestions, node, owner);
      owner_will_do && cost < kMisfitCost) {
    const bool sure = is_usual || absl::c_linear_search(suggestions.rules.owners, fault.name);
    suggestions.Add(kDropMember, {{member, ""}}, cost + (sure ? 0 : kMisfitCost), !sure);
  }
  if (owner.sort != ValueType::kRecord || owner.fields == nullptr) return;

  if (suggestions.tree[node - 1].kind == Node::kLeaf) {
    const std::string word = suggestions.NameAt(node - 1);
    if (word == suggestions.rules.this_record ||
        absl::c_linear_search(suggestions.rules.owners, word)) {
      SwapScopeWord(suggestions, node, fault.scope, false);
    }
  }
  constexpr size_t kMostRecordsTried = 48;
  for (const Field* between : owner.fields->List(kMostRecordsTried)) {
    const Field* field = between->type.sort == ValueType::kRecord
                             ? FindField(between->type.fields, fault.name)
                             : nullptr;
    if (field == nullptr) continue;
    const bool usual = absl::c_linear_search(suggestions.rules.value_members, between->name);
    suggestions.Wrap(
        kAddMember, node - 1, "", suggestions.Dotted(between->name),
        CostOfType(suggestions, node, field->type) + (usual ? 0 : kOtherEnumerationCost), !usual);
  }
  // One sort of control's value is asked of another.
  if (!is_usual || has_member) return;
  for (const MemberPath& path :
       PathsTo(suggestions, owner, want.says_nothing() ? Want{0, kEveryType, kEveryType} : want)) {
    suggestions.Add(kAddMember, {{member, path.text}}, path.cost + kOtherEnumerationCost,
                    path.guess);
  }
}

void MendColumn(Suggestions& suggestions, const Mismatch& fault) {
  const NodeIndex node = fault.node;
  const Span span = suggestions.TokenOf(node);
  if (fault.kind == Mismatch::kQuotedColumn) {
    // SharePoint's own spelling of a space.
    const std::string name = absl::StrReplaceAll(fault.name, {{"_x0020_", " "}});
    return suggestions.Add(kNameOrText, {{span, suggestions.Written(name)}}, 0, name != fault.name);
  }
  const bool is_label = suggestions.tree[node].kind == Node::kLabelled;
  const bool is_text = suggestions.TextOf(span).front() == '"';
  if (fault.name == suggestions.rules.retired_value_column &&
      fault.among->Find(suggestions.rules.value_column) != nullptr) {
    const std::string& column = suggestions.rules.value_column;
    suggestions.Add(kSpelling, {{span, is_text ? absl::StrCat("\"", column, "\"") : column}},
                    -kOtherEnumerationCost);
  }
  for (const auto& [field, match] : fault.among->Like(fault.name)) {
    const float fit = is_label
                          ? CostOfFit(suggestions.TypeAt(node),
                                      WantLike(suggestions.language, field->type, Leeway::kStored))
                          : CostOfFit(field->type, suggestions.binding.nodes[node].want);
    suggestions.Add(kSpelling,
                    {{span, is_text ? absl::StrCat("\"", field->name, "\"")
                                    : suggestions.Written(field->name)}},
                    match.distance - 1 + std::min(fit, kMisfitCost), !match.plain);
  }
}

}  // namespace lastmile
