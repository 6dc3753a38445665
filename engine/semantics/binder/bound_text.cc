#include "engine/semantics/binder/bound_text.h"

#include <utility>
#include <vector>

namespace lastmile {
namespace {

// Of a record that is not written out. It keeps a check's time apart from a table's width.
constexpr size_t kMostCompared = 40;

}  // namespace

bool BoundText::IsName(NodeIndex node) const {
  return tree[node].kind == Node::kLeaf && TokenOf(node).terminal == language.syntax.name;
}

void BoundText::Report(MeaningFault::Kind kind, NodeIndex node, const Fields* among,
                       std::string name) const {
  binding.faults.push_back({kind, node, FactsOf(node).scope, among, std::move(name)});
}

void BoundText::Retire(bool OlderRules::*form, MeaningFault::Kind kind, NodeIndex node,
                       const Fields* among, std::string name) const {
  (allows.*form ? binding.retired : binding.faults)
      .push_back({kind, node, FactsOf(node).scope, among, std::move(name)});
}

bool BoundText::Check(NodeIndex node, const Want& want) const {
  FactsOf(node).want = want;
  if (!Fits(TypeAt(node), want)) {
    Report(MeaningFault::kWrongType, node);
    return false;
  }
  if (FitsByMain(TypeAt(node), want))
    Retire(&OlderRules::controls_as_values, MeaningFault::kWrongType, node);
  return true;
}

void BoundText::CheckStored(NodeIndex node, const ValueType& target, Leeway leeway) const {
  std::vector<std::pair<NodeIndex, ValueType>> left = {{node, target}};
  while (!left.empty()) {
    const auto [at, wanted] = left.back();
    left.pop_back();
    const ValueType& given = TypeAt(at);
    if (!Check(at, WantLike(language, wanted, leeway)) || !given.has_rows() || wanted.control ||
        given.fields == nullptr || wanted.fields == nullptr || given.fields == wanted.fields) {
      continue;
    }
    const Node& written = tree[tree.Ungrouped(at)];
    if (written.kind == Node::kValue && given.sort == ValueType::kRecord) {
      for (NodeIndex item = written.first_child; item != kNoNode; item = tree[item].next_sibling) {
        std::string name = NameAt(item);
        if (const Field* column = wanted.fields->Find(name)) {
          left.emplace_back(item - 1, column->type);
        } else if (!wanted.fields->open) {
          Report(MeaningFault::kUnknownColumn, item, wanted.fields, std::move(name));
        }
      }
      continue;
    }
    for (const Field* field : given.fields->List(kMostCompared)) {
      const Field* column = wanted.fields->Find(field->name);
      if (column == nullptr ? !wanted.fields->open && !given.fields->open
                            : !Fits(field->type, WantLike(language, column->type, leeway))) {
        Report(MeaningFault::kWrongField, at, wanted.fields, field->name);
        break;
      }
    }
  }
}

}  // namespace lastmile
