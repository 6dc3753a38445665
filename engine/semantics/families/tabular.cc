#include "engine/semantics/families/families.h"
#include "engine/syntax/leaves.h"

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
      } else if (tree[node].kind == Node::kLeaf && complete && IsText(formula, node)) {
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
      if (FactsOf(node).meaning != Meaning::kLocal && IsOnlyMember(node, name))
        Report(MeaningFault::kBareColumn, node, nullptr, name);
      return;
    }
    const std::optional<uint32_t> symbol = context.Find(SymbolIndex::kValues, name);
    if (columns_->Find(name) != nullptr) {
      FactsOf(node).meaning = Meaning::kLocal;
    } else if (symbol && !context.symbol(*symbol).owner && context.MembersNamed(name).empty() &&
               context.symbol(*symbol).kind != Symbol::kTable) {
      // A measure may be written with any table before it.
      FactsOf(node).meaning = Meaning::kSymbol;
    } else {
      const size_t before = binding.faults.size();
      ResolveOutside(node, name);
      if (binding.faults.size() > before) binding.faults.back().among = columns_;
    }
  }

  // From the root down.
  void Finish() override {
    for (NodeIndex node = tree.root(); node-- > 0;) FactsOf(node).row = RowContextOf(node);
  }

  RowContext RowContextOf(NodeIndex node) const {
    const NodeIndex parent = tree[node].parent;
    const RowContext outer = FactsOf(parent).row;
    if (parent == tree.root()) return IsMeasure(node) ? RowContext::kAbsent : RowContext::kUnknown;
    if (tree[parent].kind != Node::kCall) return outer;
    const TagSet tags = context.function(formula.CalleeOf(parent)).tags;
    const bool is_first = FactsOf(node).argument == 1;
    if ((tags & transition_tag_) != 0 && is_first) return RowContext::kAbsent;
    if ((tags & language.rows_tag) != 0 && !is_first) return RowContext::kPresent;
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
