#include "engine/semantics/families/families.h"
#include "engine/syntax/leaves.h"
#include "engine/syntax/model_names.h"

namespace lastmile {
namespace {

// Columns and measures are written in brackets, and have a namespace of their own.
class TabularBinder final : public PlainBinder {
 public:
  using PlainBinder::PlainBinder;

 private:
  bool IsBracketed(NodeIndex node) const {
    return language.terminals[TokenOf(node).terminal].names == NameKind::kMember;
  }

  // A query's definitions may use one another in any order. Any text may name a new column.
  void Start() override {
    for (NodeIndex node = 0; node < tree.root(); ++node) {
      const bool is_defined =
          tree[node].kind == Node::kLabelled && tree[node].parent == tree.root();
      if (is_defined && !IsBracketed(node)) {
        Declare(tree.root(), node);
      } else if (is_defined || (TokenOf(node).declares && IsBracketed(node))) {
        columns_->Add({NameAt(node), {}});
      } else if (tree[node].kind == Node::kLeaf && context.HasNames(SymbolIndex::kValues) &&
                 IsText(formula, node)) {
        columns_->Add({TextAt(formula, node).value_or(""), {}});
      }
    }
  }

  // A variable holds in the rest of its block, and a list of parameters in what follows the list.
  void After(NodeIndex node) override {
    const Node& at = tree[node];
    if (at.kind == Node::kLabelled && at.parent != tree.root() && !IsParameters(at.parent))
      Declare(at.parent, node, at.first_child == kNoNode ? kNoNode : node - 1);
    if (!IsParameters(node)) return;
    for (const NodeIndex parameter : tree.ChildrenOf(node)) Declare(at.parent, parameter);
  }

  // A block ends in its result, which has no label.
  bool IsParameters(NodeIndex node) const {
    return tree[node].kind == Node::kValue && tree[node].size > 1 &&
           tree[node - 1].kind == Node::kLabelled;
  }

  void Resolve(NodeIndex node, const std::string& name) override {
    if (!IsBracketed(node)) {
      PlainBinder::Resolve(node, name);
      if (FactsOf(node).meaning != Meaning::kLocal &&
          TokenOf(node).OwnFault() == NameFault::kNone &&
          (IsOnlyMember(node, name) || IsBareMeasure(node, name)))
        Report(MeaningFault::kBareColumn, node, nullptr, name);
      return;
    }
    const bool is_qualified = tree[node].kind == Node::kMember;
    const std::optional<uint32_t> table =
        is_qualified ? context.FindTable(NameAt(node - 1)) : std::nullopt;
    const InModel found = FindInModel(context, table, name);
    Meaning& meaning = FactsOf(node).meaning;
    if (table && found == InModel::kColumn) {
      meaning = Meaning::kColumn;
    } else if (columns_->Find(name) != nullptr) {
      meaning = Meaning::kLocal;
    } else if (found != InModel::kNothing) {
      meaning = found == InModel::kColumn && !is_qualified ? Meaning::kColumn : Meaning::kSymbol;
    } else if (TokenOf(node).OwnFault() == NameFault::kNone) {
      meaning = Meaning::kUnknown;
    } else if (!is_qualified || FactsOf(node - 1).meaning != Meaning::kUnknown) {
      ResolveOutside(node, name);
      binding.faults.back().among = columns_;
    }
  }

  // A context that does not mark its tables as such may mean one by any name.
  bool IsBareMeasure(NodeIndex node, const std::string& name) const {
    return complete && TokenOf(node).terminal == language.syntax.name && !TokenOf(node).called &&
           !language.built_in_names.contains(context.KeyOf(name)) && !context.FindTable(name) &&
           tree[tree[node].parent].kind != Node::kMember &&
           FindInModel(context, std::nullopt, name) == InModel::kMeasure &&
           context.symbol(0).kind == Symbol::kTable;
  }

  // From the root down.
  void Finish() override {
    for (NodeIndex node = tree.root(); node-- > 0;) FactsOf(node).row = RowContextOf(node);
  }

  RowContext RowContextOf(NodeIndex node) const {
    const NodeIndex parent = tree[node].parent;
    const RowContext outer = FactsOf(parent).row;
    if (parent == tree.root()) {
      const Form& form = formula.names().form();
      // Where a table is wanted, a lone column is reported as no table.
      if (IsMeasure(node) || (form.without_row && (form.gives_value || !IsBracketed(node))))
        return RowContext::kAbsent;
      return form.with_row ? RowContext::kPresent : RowContext::kUnknown;
    }
    if (tree[parent].kind != Node::kCall) return outer;
    const TagSet tags = context.function(formula.CalleeOf(parent)).tags;
    const bool is_first = FactsOf(node).argument == 1;
    if ((tags & transition_tag_) != 0 && is_first) return RowContext::kAbsent;
    if ((tags & language.rows_tag) != 0 && !is_first) return RowContext::kPresent;
    // The table that is gone through is made where the call stands.
    if ((tags & language.rows_tag) != 0 && tree[node].kind == Node::kCall) return outer;
    // Any other function may take a column as such, or go through rows of its own.
    return (tags & scalar_tag_) != 0 || outer == RowContext::kPresent ? outer
                                                                      : RowContext::kUnknown;
  }

  // Of a query's definitions in brackets, only a measure's is marked as such.
  bool IsMeasure(NodeIndex node) const {
    return tree[node].kind == Node::kLabelled && IsBracketed(node) && TokenOf(node).declares;
  }

  const TagSet transition_tag_ = language.FindTag("transition");
  const TagSet scalar_tag_ = language.FindTag("scalar");
  Fields* const columns_ = NewNames();  // And measures, of the formula's own.
};

}  // namespace

void BindTabular(const Parsed& formula, const ContextIndex& context, Binding* binding) {
  TabularBinder(formula, context, binding).Run();
}

}  // namespace lastmile
