#include "engine/semantics/formula.h"

#include <utility>

#include "absl/algorithm/container.h"
#include "engine/semantics/families/families.h"
#include "engine/syntax/leaves.h"

namespace lastmile {

Formula::Formula(const Setting& setting, std::string text, const Surroundings* around)
    : Parsed(setting, std::move(text)), around_(around) {
  Judge();
}

Formula Formula::In(const Surroundings& around) const {
  Formula placed = *this;
  placed.around_ = &around;
  placed.binding_ = nullptr;
  placed.Judge();
  return placed;
}

void Formula::Judge() {
  if (!well_formed() || !NeedsBinding()) return;
  const std::vector<MeaningFault>& faults = binding().faults;
  if (faults.empty() && lenient) {
    static_cast<Parse&>(*this) = *std::exchange(lenient, std::nullopt);
  } else if (!faults.empty() && valid()) {
    fault = Fault::kBinding;
    fault_token = tree()[faults[0].node].token;
  }
}

// Whether the binder could find a fault that the frames have not, or excuse one that they have.
bool Formula::NeedsBinding() const {
  return lenient || !language().plain_signatures || names().context().complete ||
         absl::c_any_of(tokens,
                        [](const Token& token) { return token.excused != NameFault::kNone; });
}

const Binding& Formula::Bind() const {
  const auto binding = std::make_shared<Binding>();
  const ContextIndex& context = setting().context();
  switch (language().family) {
    case LanguageFamily::kPlain:
      PlainBinder(*this, context, binding.get()).Run();
      break;
    case LanguageFamily::kGrid:
      BindGrid(*this, context, setting().request().sheet, binding.get());
      break;
    case LanguageFamily::kRecords:
      BindRecords(*this, context, around_, binding.get());
      break;
    case LanguageFamily::kTabular:
      BindTabular(*this, context, binding.get());
      break;
  }
  return *(binding_ = binding);
}

bool Formula::Gives(NodeIndex node, Type type) const {
  const ValueType& given = FactsOf(node).type;
  return given.sort == ValueType::kScalar && given.scalars == TypeSet{1} << type;
}

bool Formula::IsLiteral(NodeIndex node) const {
  const NodeIndex inner = tree().Ungrouped(node);
  return IsText(*this, node) || NumberAt(*this, node) ||
         (tree()[inner].kind == Node::kLeaf && TokenOf(inner).type == language().test_type &&
          !IsLocal(inner));
}

bool Formula::IsUnknown(NodeIndex node) const {
  const Token& token = TokenOf(node);
  return FactsOf(node).meaning == Meaning::kUnknown && token.terminal == language().syntax.name &&
         token.word == token.terminal && token.function == kUnknownFunction &&
         tree()[node].tokens.first == tree()[node].token;
}

bool Formula::IsLocal(NodeIndex node) const {
  return FactsOf(node).meaning == Meaning::kLocal || FactsOf(node).meaning == Meaning::kDeclaration;
}

}  // namespace lastmile
