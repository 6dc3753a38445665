#include "engine/checks/model_view.h"

#include "absl/algorithm/container.h"
#include "engine/fixers/fixer.h"
#include "engine/syntax/model_names.h"

namespace lastmile {

bool ModelView::IsBracketed(NodeIndex node) const {
  return tree[node].kind <= Node::kMember &&
         language.terminals[formula.TokenOf(node).terminal].names == NameKind::kMember;
}

bool ModelView::IsQualified(NodeIndex node) const {
  return tree[node].kind == Node::kMember && IsBracketed(node);
}

bool ModelView::IsColumn(NodeIndex node) const {
  return IsBracketed(node) && formula.FactsOf(node).meaning == Meaning::kColumn;
}

bool ModelView::IsMeasure(NodeIndex node) const {
  return IsBracketed(node) && !formula.IsLocal(node) &&
         FindInModel(symbols, TableOf(node), formula.NameAt(node)) == InModel::kMeasure;
}

std::optional<uint32_t> ModelView::TableOf(NodeIndex node) const {
  return IsQualified(node) ? symbols.FindTable(formula.NameAt(node - 1)) : std::nullopt;
}

const Symbol* ModelView::ColumnAt(NodeIndex node) const {
  if (!IsColumn(node)) return nullptr;
  const std::string name = formula.NameAt(node);
  const std::optional<uint32_t> table = TableOf(node);
  const absl::Span<const uint32_t> all = symbols.MembersNamed(name);
  if (table) return &symbols.symbol(symbols.Find(*table, name).value_or(*table));
  return all.size() == 1 ? &symbols.symbol(all[0]) : nullptr;
}

std::string ModelView::WrittenTableOf(NodeIndex node) const {
  if (IsQualified(node) && !IsMeasure(node)) return std::string(formula.TextOf(node - 1));
  const Symbol* column = ColumnAt(node);
  return column == nullptr ? ""
                           : Fixer(formula).Written(symbols.symbol(column->owner.value_or(0)).name);
}

bool ModelView::Gives(NodeIndex node, absl::string_view type) const {
  const auto named =
      absl::c_find_if(language.types, [&](const TypeInfo& each) { return each.name == type; });
  return named != language.types.end() && formula.Gives(node, named - language.types.begin());
}

bool ModelView::Calls(NodeIndex node, const char* tag) const {
  return tree[node].kind == Node::kCall &&
         (symbols.function(formula.CalleeOf(node)).tags & language.FindTag(tag)) != 0;
}

bool ModelView::PassesRowOn(NodeIndex node) const {
  return tree[node].kind != Node::kCall || Calls(node, "scalar");
}

std::vector<NodeIndex> ModelView::OperandsOf(NodeIndex top) const {
  std::vector<NodeIndex> operands;
  for (NodeIndex end = top + 1; end > top + 1 - tree[top].size;) {
    const NodeIndex node = end - 1;
    const bool is_operand = IsBracketed(node) || !PassesRowOn(node);
    if (is_operand) operands.push_back(node);
    end -= is_operand ? tree[node].size : 1;
  }
  return operands;
}

NodeIndex ModelView::SourceOf(NodeIndex node) const {
  for (int step = 0; step < kLongestWalk; ++step) {
    node = tree.Ungrouped(node);
    const NodeIndex declaration = formula.FactsOf(node).declaration;
    if (Calls(node, "subset") && !tree.ArgumentsOf(node).empty()) {
      node = tree.ArgumentsOf(node)[0];
    } else if (declaration != kNoNode && IsVariable(declaration)) {
      node = declaration - 1;
    } else {
      break;
    }
  }
  return node;
}

bool ModelView::IsVariable(NodeIndex declaration) const {
  const NodeIndex block = tree[declaration].parent;
  return tree[declaration].kind == Node::kLabelled && tree[declaration].size > 1 &&
         block != tree.root() && tree[block - 1].kind != Node::kLabelled;
}

std::optional<uint32_t> ModelView::TableNamedAt(NodeIndex node) const {
  if (tree[node].kind != Node::kLeaf || IsBracketed(node) ||
      formula.FactsOf(node).meaning != Meaning::kSymbol || formula.TokenOf(node).called)
    return std::nullopt;
  return symbols.FindTable(formula.NameAt(node));
}

std::optional<ModelView::Rows> ModelView::RowsAt(NodeIndex node, RowContext unsaid) const {
  Rows rows;
  for (int step = 0; step < kLongestWalk; ++step, node = tree[node].parent) {
    if (formula.FactsOf(node).row == RowContext::kAbsent) return rows;
    const NodeIndex parent = tree[node].parent;
    if (parent == tree.root()) {
      if (formula.FactsOf(node).row == RowContext::kUnknown && unsaid == RowContext::kAbsent)
        return rows;
      if (formula.FactsOf(node).row != RowContext::kPresent) break;
      rows.push_back(symbols.FindTable(formula.names().own_table()));
      return rows;
    }
    if (Calls(parent, "rows")) {
      const NodeIndex first = tree[tree[parent].first_child].next_sibling;
      if (node != first) rows.push_back(TableNamedAt(SourceOf(first)));
    } else if (!PassesRowOn(parent) &&
               (tree[node].kind != Node::kCall || !Calls(node, "subset") ||
                !(Calls(parent, "transition") || Calls(parent, "counts")))) {
      break;
    }
  }
  return std::nullopt;
}

}  // namespace lastmile
