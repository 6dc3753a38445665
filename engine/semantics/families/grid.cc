#include "absl/strings/match.h"
#include "engine/semantics/families/families.h"
#include "engine/semantics/families/plain.h"

namespace lastmile {
namespace {

// Of what stands in square brackets after a table's name. Nothing is known of any other text.
Shape ShapeInTable(absl::string_view part) {
  const auto has = [&](absl::string_view mark) { return absl::StrContains(part, mark); };
  if (!absl::StartsWith(part, "[") || has("]:[") || part == "[@]" || part == "[]") return {};
  if (has("[@") || has("[#This Row],")) return {1, 1};
  return has("[#") ? Shape{} : Shape{0, 1};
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
    const NodeIndex call = tree_[node].parent;
    const uint32_t argument = FactsOf(node).argument;
    if (argument == 0 || tree_[node].next_sibling == kNoNode) return;
    const NodeIndex previous = node - tree_[node].size;
    if (IsDeclaration(node)) {
      const Function& function = context_.function(formula_.CalleeOf(call));
      const bool has_value = !language_.parameters[function.ParameterAt(argument)].declares &&
                             tree_[tree_[node].next_sibling].next_sibling != kNoNode;
      if (!has_value) Declare(call, node);
    } else if (IsDeclaration(previous) && !language_.parameters[FactsOf(node).parameter].declares) {
      Declare(call, previous, node);
    }
  }

  bool IsDeclaration(NodeIndex node) const {
    return binding_.nodes[node].meaning == Meaning::kDeclaration;
  }

  void Resolve(NodeIndex node, const std::string& name) override {
    const Token& token = text_.TokenOf(node);
    if (language_.terminals[token.terminal].names == NameKind::kMember) {
      ResolveOutside(node, name);
      FactsOf(node).shape = ShapeInTable(token.span.In(formula_.source.text));
      return;
    }
    const Token& first = formula_.tokens[tree_[node].tokens.first];
    const bool has_sheet = language_.terminals[first.terminal].names == NameKind::kSheet;
    has_sheet ? ResolveOutside(node, name) : PlainBinder::Resolve(node, name);
    if (FactsOf(node).meaning == Meaning::kLocal || !IsOnlyMember(node, name)) return;
    if (!has_sheet) {
      JudgeMember(node, name, sheet_);
    } else if (!formula_.names().IsUnjudged(formula_.source, first)) {
      JudgeMember(node, name, NameOf(language_, formula_.source, first).name);
    }
  }

  // A sheet's own name holds on that sheet, and a table's column nowhere by its bare name.
  void JudgeMember(NodeIndex node, const std::string& name, absl::string_view sheet) {
    MeaningFault::Kind fault = MeaningFault::kBareColumn;
    for (const uint32_t member : context_.MembersNamed(name)) {
      const Symbol& owner = context_.symbol(context_.symbol(member).owner.value_or(0));
      if (owner.kind != Symbol::kSheet) continue;
      FactsOf(node).meaning = Meaning::kSymbol;
      if (sheet.empty() || context_.KeyOf(owner.name) == context_.KeyOf(sheet)) return;
      fault = MeaningFault::kOtherSheets;
    }
    text_.Report(fault, node, nullptr, name);
  }

  const absl::string_view sheet_;
};

}  // namespace

void BindGrid(const Parsed& formula, const ContextIndex& context, absl::string_view sheet,
              Binding* binding) {
  GridBinder(formula, context, sheet, binding).Run();
}

}  // namespace lastmile
