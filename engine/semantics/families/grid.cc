#include "engine/semantics/families/families.h"
#include "engine/syntax/table_reference.h"

namespace lastmile {
namespace {

Shape ShapeInTable(const std::optional<TableReference>& reference) {
  if (!reference || reference->columns.size() != 1) return {};
  if (reference->is_in_row) return {1, 1};
  return reference->parts.empty() ? Shape{0, 1} : Shape{};
}

class GridBinder final : public PlainBinder {
 public:
  GridBinder(const Parsed& formula, const ContextIndex& context, absl::string_view sheet,
             Binding* binding)
      : PlainBinder(formula, context, binding), sheet_(sheet) {}

 private:
  void Start() override {}

  // A name does not yet hold in the value that it is given. One with no value is a parameter.
  void After(NodeIndex node) override {
    const NodeIndex call = tree[node].parent;
    const uint32_t argument = FactsOf(node).argument;
    if (argument == 0 || tree[node].next_sibling == kNoNode) return;
    const NodeIndex previous = node - tree[node].size;
    if (IsDeclaration(node)) {
      const Function& function = context.function(formula.CalleeOf(call));
      const bool has_value = !language.parameters[function.ParameterAt(argument)].declares &&
                             tree[tree[node].next_sibling].next_sibling != kNoNode;
      if (!has_value) Declare(call, node);
    } else if (IsDeclaration(previous) && !language.parameters[FactsOf(node).parameter].declares) {
      Declare(call, previous, node);
    }
  }

  bool IsDeclaration(NodeIndex node) const {
    return FactsOf(node).meaning == Meaning::kDeclaration;
  }

  void Resolve(NodeIndex node, const std::string& name) override {
    const Token& token = TokenOf(node);
    if (language.terminals[token.terminal].names == NameKind::kMember) {
      ResolveOutside(node, name);
      FactsOf(node).shape = ShapeInTable(TableReference::At(formula, node));
      return;
    }
    const Token& first = formula.tokens[tree[node].tokens.first];
    const bool has_sheet = language.terminals[first.terminal].names == NameKind::kSheet;
    const bool is_table = tree[tree[node].parent].kind == Node::kMember;
    has_sheet || is_table ? ResolveOutside(node, name) : PlainBinder::Resolve(node, name);
    if (FactsOf(node).meaning == Meaning::kLocal || !IsOnlyMember(node, name)) return;
    if (!has_sheet) {
      // A function is a value where it can be passed to another.
      if (!formula.names().IsFunction(name)) JudgeMember(node, name, sheet_);
    } else if (!formula.names().IsUnjudged(formula.source, first)) {
      JudgeMember(node, name, NameOf(language, formula.source, first).name);
    }
  }

  // A sheet's own name holds on that sheet, and a table's column nowhere by its bare name.
  void JudgeMember(NodeIndex node, const std::string& name, absl::string_view sheet) {
    MeaningFault::Kind fault = MeaningFault::kBareColumn;
    for (const uint32_t member : context.MembersNamed(name)) {
      const Symbol& owner = context.symbol(context.symbol(member).owner.value_or(0));
      if (owner.kind != Symbol::kSheet) continue;
      FactsOf(node).meaning = Meaning::kSymbol;
      if (sheet.empty() || context.KeyOf(owner.name) == context.KeyOf(sheet)) return;
      fault = MeaningFault::kOtherSheets;
    }
    Report(fault, node, nullptr, name);
  }

  const absl::string_view sheet_;
};

}  // namespace

void BindGrid(const Parsed& formula, const ContextIndex& context, absl::string_view sheet,
              Binding* binding) {
  GridBinder(formula, context, sheet, binding).Run();
}

}  // namespace lastmile
