#include <cmath>

#include "absl/algorithm/container.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "engine/fixers/fixer.h"
#include "engine/syntax/leaves.h"

namespace lastmile {
namespace {

constexpr size_t kMostMembersTried = 48;

float CostOfMember(const Fixer& fixer, const ValueType& owner, const Field& member,
                   absl::string_view hint) {
  const std::vector<std::string>& usual = fixer.rules.value_members;
  if (member.name == owner.fields->main) return 0;
  if (absl::EqualsIgnoreCase(member.name, hint)) return -kNextUsualCost;
  if (const auto found = absl::c_find(usual, member.name); found != usual.end()) {
    return kNextUsualCost * static_cast<float>(found - usual.begin());
  }
  if (owner.control && fixer.rules.common_properties.Find(member.name) != nullptr) {
    return kCommonPropertyCost;
  }
  const bool is_related = hint.size() > 2 && (absl::StrContains(member.name, hint) ||
                                              absl::StrContains(hint, member.name));
  return is_related ? kUnusualMemberCost / 2 : kUnusualMemberCost;
}

// The name of the field that a node is given to, or else its own last name.
std::string NameBeside(const Fixer& fixer, NodeIndex node) {
  const Tree& tree = fixer.tree;
  const NodeIndex parent = tree[node].parent;
  if (tree[parent].kind == Node::kLabelled) return fixer.NameAt(parent);
  if (tree[parent].kind != Node::kInfix) return "";
  const NodeIndex other = tree[parent].first_child == node ? parent - 1 : tree[parent].first_child;
  return tree[other].kind <= Node::kMember ? fixer.NameAt(other) : "";
}

bool TakesMembers(const Node& node) {
  return node.kind != Node::kInfix && node.kind != Node::kPrefix && node.kind != Node::kAlias &&
         node.kind != Node::kChain;
}

void Convert(Fixer& fixer, NodeIndex node, const Want& want, float extra) {
  const Language& language = fixer.language;
  const ValueType& type = fixer.TypeAt(node);
  const Node& written = fixer.tree[node];
  for (const Cast& cast : language.casts) {
    const std::string& from = language.types[cast.from].name;
    const std::string& to = language.types[cast.to].name;
    const bool applies = type.sort == ValueType::kTable    ? from == "table"
                         : type.sort == ValueType::kRecord ? from == "record" && !type.control
                                                           : (type.scalars >> cast.from & 1) != 0;
    const ValueType result = to == "record"  ? ValueType::Record(type.fields)
                             : to == "table" ? ValueType::Table(type.fields)
                                             : ValueType::Scalar(TypeSet{1} << cast.to);
    // A conversion that was not wanted is taken off again.
    const NodeIndex inner = node - 1;
    if (cast.function != kNoFunction && fixer.formula.CalleeOf(node) == cast.function &&
        fixer.tree.ArgumentsOf(node).size() == 1 && FitsExactly(fixer.TypeAt(inner), want)) {
      const Span whole = fixer.SpanOf(node);
      const Span kept = fixer.SpanOf(inner);
      const float dear = written.size > 3 && type.sort == ValueType::kScalar ? kLongUncastCost : 0;
      fixer.Add(kCast, {{{whole.start, kept.start}, ""}, {{kept.end, whole.end}, ""}},
                extra + cast.cost + dear + (type.has_rows() ? -kUnwrapCredit : kUncastCost));
    }
    if (!applies) continue;
    std::string before = cast.before;
    if (cast.function != kNoFunction)
      before.insert(0, fixer.formula.names().WrittenName(cast.function));
    // Older packs do not say what a cast gives.
    if (cast.to == kAnyType) {
      fixer.Wrap(kCast, node, before, cast.after, extra + cast.cost);
    } else if (FitsExactly(result, want)) {
      fixer.Wrap(kCast, node, before, cast.after, extra + cast.cost + CostOfFit(result, want));
    } else if (result.sort == ValueType::kRecord) {
      const bool is_list = !IsOpen(type.fields) && type.fields->Sole() != nullptr;
      for (const MemberPath& path : PathsTo(fixer, result, want, NameBeside(fixer, node))) {
        fixer.Wrap(kCast, node, before, cast.after + path.text,
                   extra + cast.cost + (is_list ? 0 : path.cost), true);
      }
    }
  }
}

// Text that spells a number or an enumeration's member.
void Unquote(Fixer& fixer, NodeIndex node, const Want& want, float extra) {
  const Span span = fixer.SpanOf(node);
  absl::string_view text = fixer.TextOf(span);
  if (fixer.tree[node].kind != Node::kLeaf || text.size() < 3 || text[0] != '"') return;
  text = text.substr(1, text.size() - 2);
  const Language& language = fixer.language;
  const Terminal number = language.syntax.number;
  if (number != kNoTerminal && absl::c_all_of(text, absl::ascii_isdigit) &&
      (want.exact >> language.terminals[number].type & 1) != 0) {
    fixer.Add(kNameOrText, {{span, std::string(text)}}, extra + kUnquotedNumberCost);
  }
  const absl::string_view member = text.substr(text.rfind('.') + 1);
  std::vector<const Fields*> enumerations = {want.fields};
  if (!want.choice)
    absl::c_copy(fixer.rules.built_in->EnumerationsWith(member), std::back_inserter(enumerations));
  for (const Fields* enumeration : enumerations) {
    const Field* found = FindField(enumeration, member);
    if (found == nullptr || found->type.fields != enumeration || !FitsExactly(found->type, want))
      continue;
    // Any enumeration would fit a place for text or numbers.
    if (enumeration != want.fields && found->type.scalars != want.exact) continue;
    fixer.Add(kQualifyName, {{span, fixer.Written(enumeration->name) + fixer.Dotted(member)}},
              extra);
    break;
  }
}

// A member that is sought by its label, or made as a record of it, can simply be named. That drops
// all the rest, which would be wrong if the rest chose among several.
void NameSoughtMember(Fixer& fixer, NodeIndex node, const Want& want, float extra) {
  std::vector<std::string> labels;
  for (NodeIndex at = node + 1 - fixer.tree[node].size; want.choice && at < node; ++at) {
    const Slot* slot = fixer.binding.nodes[at].slot;
    if (slot != nullptr && (slot->role == Slot::kBranch || slot->role == Slot::kAlike)) return;
    if (const std::optional<std::string> label = TextAt(fixer.formula, at))
      labels.push_back(*label);
  }
  if (labels.size() != 1 || want.fields->Find(labels[0]) == nullptr) return;
  fixer.Add(kQualifyName,
            {{fixer.SpanOf(node), fixer.Written(want.fields->name) + fixer.Dotted(labels[0])}},
            extra, /*guess=*/true);
}

void WrapAsRecord(Fixer& fixer, NodeIndex node, const Want& want, float extra) {
  const std::string& column = fixer.rules.value_column;
  const Field* value = FindField(want.fields, column);
  const ValueType& type = fixer.TypeAt(node);
  if (value == nullptr || !FitsExactly(type, WantLike(fixer.language, value->type, Leeway::kNone)))
    return;
  const bool guess = want.fields->Sole() == nullptr;
  if ((want.shapes & Want::kRecord) != 0) {
    fixer.Wrap(kWrapValue, node, absl::StrCat("{", column, ": "), "}", extra, guess);
  } else if ((want.shapes & Want::kTable) != 0) {
    fixer.Wrap(kWrapValue, node, "[", "]", extra, guess);
  }
}

// In a table's own row, its column needs no table before it.
void DropTable(Fixer& fixer, NodeIndex node, const Want& want, float extra) {
  const ValueType& table = fixer.TypeAt(node - 1);
  const Field* column = FindField(table.fields, fixer.NameAt(node));
  if (table.sort != ValueType::kTable || column == nullptr) return;
  const Binding& binding = fixer.binding;
  for (uint32_t at = binding.nodes[node].scope; at != 0; at = binding.scopes[at].outer) {
    const NameScope& scope = binding.scopes[at];
    if (scope.fields != table.fields) continue;
    const Span owner = fixer.SpanOf(node - 1);
    const Span before = {owner.start, scope.alias.empty() ? fixer.TokenOf(node).start : owner.end};
    return fixer.Add(kDropMember, {{before, scope.alias}}, extra + CostOfFit(column->type, want));
  }
}

}  // namespace

std::vector<MemberPath> PathsTo(const Fixer& fixer, const ValueType& from, const Want& want,
                                absl::string_view hint) {
  std::vector<MemberPath> paths;
  if (from.sort != ValueType::kRecord || from.fields == nullptr) return paths;
  const auto members_of = [&](const Fields& fields) {
    std::vector<const Field*> members = fields.List(kMostMembersTried);
    const auto add = [&](absl::string_view name) {
      const Field* field = fields.Find(name);
      if (field != nullptr && !absl::c_linear_search(members, field)) members.push_back(field);
    };
    add(hint);
    absl::c_for_each(fixer.rules.value_members, add);
    return members;
  };
  const auto offer = [&](const Field& member, const std::string& before, float cost) {
    const float fit = CostOfFit(member.type, want);
    if (std::isinf(fit) || member.type.sort == ValueType::kFunction) return false;
    paths.push_back(
        {before + fixer.Dotted(member.name), cost + fit, cost >= kUnusualMemberCost / 2});
    return true;
  };
  for (const Field* first : members_of(*from.fields)) {
    const float cost = CostOfMember(fixer, from, *first, hint);
    if (offer(*first, "", cost) || cost >= kUnusualMemberCost ||
        first->type.sort != ValueType::kRecord || first->type.fields == nullptr) {
      continue;
    }
    for (const Field* second : members_of(*first->type.fields)) {
      offer(*second, fixer.Dotted(first->name),
            cost + kSecondMemberCost + CostOfMember(fixer, first->type, *second, hint));
    }
  }
  constexpr size_t kMostPaths = 4;
  absl::c_stable_sort(paths,
                      [](const MemberPath& a, const MemberPath& b) { return a.cost < b.cost; });
  paths.resize(std::min(paths.size(), kMostPaths));
  // Where only one member would do, it is no guess.
  if (paths.size() == 1 && paths[0].cost < kCommonPropertyCost && !from.fields->open)
    paths[0].guess = false;
  return paths;
}

void MendValue(Fixer& fixer, NodeIndex node, const Want& want, float extra) {
  const Tree& tree = fixer.tree;
  if (tree[node].kind == Node::kAlias) --node;
  const ValueType& type = fixer.TypeAt(node);
  if (TakesMembers(tree[node])) {
    const std::string hint = NameBeside(fixer, node);
    for (const MemberPath& path : PathsTo(fixer, type, want, hint)) {
      fixer.Wrap(kAddMember, node, "", path.text, extra + path.cost, path.guess);
    }
    // A control's text is converted as well.
    if (type.control && type.fields != nullptr && want.exact != 0 &&
        (want.shapes & Want::kRecord) == 0) {
      for (const MemberPath& path : PathsTo(fixer, type, {0, kEveryType, kEveryType}, hint)) {
        if (!path.guess)
          fixer.Wrap(kAddMember, node, "", path.text, extra + path.cost + kUnusualMemberCost);
      }
    }
  }
  if (tree[node].kind == Node::kMember) {
    const Span owner = fixer.SpanOf(node - 1);
    const Span member = {owner.end, fixer.SpanOf(node).end};
    const ValueType& of = fixer.TypeAt(node - 1);
    if (of.sort != ValueType::kEnumeration && FitsExactly(of, want))
      fixer.Add(kDropMember, {{member, ""}}, extra + CostOfFit(of, want));
    DropTable(fixer, node, want, extra);
    // Another member of the same owner, as SelectedItems for Selected.
    if (of.has_rows() && of.fields != nullptr && type.has_rows()) {
      for (const MemberPath& path : PathsTo(fixer, of, want)) {
        if (path.guess) continue;
        fixer.Add(kAddMember, {{member, path.text}}, extra + path.cost + kSecondMemberCost, true);
      }
    }
  }
  WrapAsRecord(fixer, node, want, extra);
  Unquote(fixer, node, want, extra);
  NameSoughtMember(fixer, node, want, extra);
  Convert(fixer, node, want, extra);
}

void MendComparison(Fixer& fixer, NodeIndex comparison) {
  const NodeIndex left = fixer.tree[comparison].first_child;
  const NodeIndex right = comparison - 1;
  const ValueType& first = fixer.TypeAt(left);
  const ValueType& second = fixer.TypeAt(right);
  if (first.sort == ValueType::kRecord && second.sort == ValueType::kRecord) {
    const Want any_scalar{0, kEveryType, kEveryType};
    const uint32_t middle = fixer.SpanOf(left).end;
    const uint32_t end = fixer.SpanOf(right).end;
    for (const MemberPath& path : PathsTo(fixer, first, any_scalar)) {
      for (const MemberPath& other : PathsTo(fixer, second, any_scalar)) {
        if (!absl::EndsWith(other.text, path.text) && !absl::EndsWith(path.text, other.text))
          continue;
        fixer.Add(kAddMember, {{{middle, middle}, path.text}, {{end, end}, other.text}},
                  std::max(path.cost, other.cost), path.guess);
      }
    }
  }
  // A comparison wants single values, so a structure is never made for one.
  for (const auto& [side, other] : {std::pair(left, &second), std::pair(right, &first)}) {
    if (other->has_rows()) continue;
    MendValue(fixer, side, fixer.binding.nodes[side].want);
  }
}

}  // namespace lastmile
