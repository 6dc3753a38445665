#include "calc/program/lowering.h"

#include "absl/algorithm/container.h"
#include "calc/functions/library.h"
#include "calc/program/literals.h"
#include "calc/values/why_unknown.h"
#include "engine/reads.h"
#include "engine/stored/constructs.h"
#include "engine/syntax/leaves.h"
#include "engine/text/unicode.h"

namespace lastmile::calc {
namespace {

// One walk over the tree, with a stack of its own. Each node leaves one value on the machine's.
class Lowering {
 public:
  Lowering(const Formula& formula, const Book& book, const Resolver& resolver,
           const Purpose& purpose)
      : formula_(formula), book_(book), resolver_(resolver), purpose_(purpose) {
    program_.origin = purpose.origin;
  }

  Program Run() && {
    FindMovingParts();
    Enter({.node = tree_.root() - 1, .in_array = purpose_.in_array});
    while (!open_.empty()) {
      Visit& visit = open_.back();
      if (visit.done > 0) AfterChild(visit);
      if (visit.done < visit.children.size()) {
        Enter(BeforeChild(visit));
      } else {
        Leave(visit);
        open_.pop_back();
      }
    }
    Emit({purpose_.is_name ? Step::kReturn : Step::kFinish}, tree_.root() - 1);
    return std::move(program_);
  }

 private:
  struct Visit {
    enum Kind : uint8_t { kPlain, kCall, kApply, kLet, kLambda };

    NodeIndex node;
    bool in_array = false;
    bool wants_value = false;  // If it is one cell, that is read at once.
    bool is_cached = false;    // It, or a part around it.
    Kind kind = kPlain;
    const Function* function = nullptr;
    const ArrayRules* rules = nullptr;
    Tree::Children children = {};
    size_t done = 0;
    std::optional<size_t> recall = {};  // The steps whose `end` is still to be set.
    std::optional<size_t> jump = {};
  };

  size_t Emit(Step step, NodeIndex node) {
    step.span = formula_.SpanOf(node);
    program_.steps.push_back(step);
    return program_.steps.size() - 1;
  }
  void EmitConstant(Value value, NodeIndex node) {
    Emit({.op = Step::kConstant, .operand = static_cast<uint32_t>(program_.constants.size())},
         node);
    program_.constants.push_back(std::move(value));
  }
  void Land(std::optional<size_t>* step) {
    if (*step) program_.steps[**step].end = program_.steps.size();
    step->reset();
  }
  uint32_t SlotOf(NodeIndex declaration) {
    const auto [slot, is_new] = slots_.try_emplace(declaration, program_.slots);
    program_.slots += is_new ? 1 : 0;
    return slot->second;
  }

  // In a fill that only runs down, A$1:A$9 is as fixed as $A$1:$A$9.
  Area Anchored(Area area) const {
    for (Corner* corner : {&area.first, &area.last}) {
      corner->fixed_row |= purpose_.keeps_row;
      corner->fixed_column |= purpose_.keeps_column;
    }
    return area;
  }

  // As ROW and COLUMN do.
  bool GivesPlaces(NodeIndex node) const {
    return tree_[node].kind == Node::kCall && formula_.CalleeOf(node) >= kFirstBuiltIn &&
           formula_.names().function(formula_.CalleeOf(node)).arrays.gives == Gives::kPlaces;
  }

  // What surely differs from cell to cell. The machine finds the rest as it runs.
  void FindMovingParts() {
    moves_.resize(tree_.size());
    for (NodeIndex node = 0; node < tree_.root(); ++node) {
      const std::optional<Area> area = AreaAt(formula_, node);
      const auto columns = TableReference::At(formula_, node);
      if (formula_.IsLocal(node) || (area && Moves(Anchored(*area))) ||
          (columns && columns->is_in_row) || (GivesPlaces(node) && tree_.ArgumentsOf(node).empty()))
        moves_[node] = true;
      if (moves_[node]) moves_[tree_[node].parent] = true;
    }
  }

  void Enter(Visit visit) {
    visit.node = tree_.Ungrouped(visit.node);
    const Node& at = tree_[visit.node];
    const bool is_dear = at.kind == Node::kCall || (at.kind == Node::kInfix && visit.in_array);
    if (purpose_.caches && is_dear && !visit.is_cached && !moves_[visit.node]) {
      visit.is_cached = true;
      visit.recall = Emit({.op = Step::kRecall, .operand = program_.cached++}, visit.node);
    }
    if (std::optional<Value> literal = LiteralAt(formula_, visit.node)) {
      EmitConstant(*std::move(literal), visit.node);
    } else if (at.kind == Node::kLeaf || TableReference::At(formula_, visit.node)) {
      EmitLeaf(visit);
    } else if (const std::optional<Reference> cells =
                   resolver_.AcrossSheets(formula_, visit.node)) {
      EmitReference(*cells, visit);
    } else if (at.kind == Node::kCall) {
      PlanCall(visit);
    } else {
      PlanOperator(visit);
    }
    open_.push_back(std::move(visit));
  }

  void EmitReference(const Reference& reference, const Visit& visit) {
    const bool is_read = visit.wants_value && !reference.area.is_range && reference.sheets == 1 &&
                         !purpose_.keeps_references;
    Emit({.op = is_read ? Step::kCell : Step::kReference,
          .operand = static_cast<uint32_t>(program_.references.size())},
         visit.node);
    program_.references.push_back(reference);
    program_.references.back().area = Anchored(reference.area);
    program_.references.back().is_only_located = IsOnlyLocated(formula_, visit.node);
  }

  void EmitLeaf(Visit& visit) {
    const NodeIndex node = visit.node;
    if (formula_.FactsOf(node).meaning == Meaning::kLocal) {
      Emit({.op = Step::kLocal, .operand = SlotOf(formula_.FactsOf(node).declaration)}, node);
      return;
    }
    Resolver::Meant meant = resolver_.Resolve(formula_, node, purpose_.origin, purpose_.sheet);
    if (const auto* name = std::get_if<Resolver::NameIndex>(&meant)) {
      Emit({.op = Step::kName, .operand = name->index}, node);
    } else if (const auto* reference = std::get_if<Reference>(&meant)) {
      EmitReference(*reference, visit);
      if (const Storage::Wrapper* trim = WrapperAt(formula_, node))
        Emit({.op = Step::kCall, .count = 1, .function = FindFunction(trim->name())}, node);
    } else if (Value& value = std::get<Value>(meant); value.is_error() && book_.is_partial) {
      EmitConstant(Value::Unknown(why::kNameNotGiven), node);
    } else if (value.Is(Error::kName)) {
      EmitConstant(UndefinedName(node), node);
    } else {
      EmitConstant(std::move(value), node);
    }
  }

  Value UndefinedName(NodeIndex node) const {
    const std::string name = formula_.NameAt(node);
    if (IsBareFunction(formula_, node) && IsPassed(formula_, node)) {
      if (book_.is_stored && formula_.PrefixAt(node) != NamePrefix::kPassed) return Unstored();
      const lastmile::Function& facts =
          formula_.names().function(formula_.names().FindBuiltIn(FoldCase(name)));
      const Function* function = FindFunction(facts.name);
      if (function == nullptr) return Value::Unknown(WhyMissing(facts.name));
      auto* closure = new Closure({});
      closure->built_in = function;
      closure->least = facts.min_arguments;
      closure->most = facts.max_arguments;
      closure->at_a_time = facts.step;
      return {Value::kLambda, closure};
    }
    if (!formula_.TokenOf(node).called) return Error::kName;
    // No file says which add-ins its reader has.
    return Value::Unknown(Say(why::kFunction, {{"name", Excerpt(name)}}));
  }

  static Value Unstored() { return Value::Unknown(why::kUnstored); }

  void PlanOperator(Visit& visit) {
    const Node& at = tree_[visit.node];
    const std::string mark(formula_.TokenOf(visit.node).span.In(formula_.source.text));
    const Storage::Wrapper* wrapper = WrapperAt(formula_, visit.node);
    visit.function = FindFunction(at.kind == Node::kPrefix           ? mark + "x"
                                  : at.kind == Node::kPostfix        ? "x" + mark
                                  : Intersects(formula_, visit.node) ? "x_x"
                                  : wrapper != nullptr               ? ":"
                                                                     : mark);
    if (at.kind == Node::kInfix && visit.node + 1 == tree_.root() && (mark == "+" || mark == "-"))
      visit.function = FindFunction("last" + mark);
    if (wrapper != nullptr && book_.is_stored) return EmitConstant(Unstored(), visit.node);
    if (wrapper != nullptr && at.kind != Node::kInfix)
      visit.function = FindFunction(wrapper->name());
    if (visit.function == nullptr)
      return EmitConstant(Value::Unknown(why::kLinkedField), visit.node);
    visit.kind = Visit::kCall;
    visit.children = tree_.ChildrenOf(visit.node);
  }

  void PlanCall(Visit& visit) {
    const NodeIndex callee = tree_[visit.node].first_child;
    const FunctionId id = formula_.CalleeOf(visit.node);
    const Tree::Children arguments = tree_.ArgumentsOf(visit.node);
    if (const Storage::Wrapper* wrapper = WrapperAt(formula_, visit.node)) {
      visit.function = FindFunction(wrapper->name());
      visit.in_array |= !wrapper->before.empty();
    } else if (id < kFirstBuiltIn || formula_.IsLocal(callee) || IsDefined(callee, id)) {
      visit.kind = Visit::kApply;
      visit.children = tree_.ChildrenOf(visit.node);
      return;
    } else {
      const lastmile::Function& facts = formula_.names().function(id);
      const size_t count = arguments.size();
      if (count < facts.min_arguments || count > facts.max_arguments ||
          (count - facts.min_arguments) % facts.step != 0)
        return EmitConstant(Value::Unknown(why::kInvalid), visit.node);
      if (book_.is_stored && !facts.prefix.empty() &&
          formula_.PrefixAt(callee) == NamePrefix::kNone)
        return EmitConstant(Unstored(), visit.node);
      visit.rules = &facts.arrays;
      if (facts.arrays.gives == Gives::kLast) return PlanLet(visit, arguments);
      if (facts.arrays.gives == Gives::kFunction) return PlanLambda(visit, arguments);
      visit.function = FindFunction(facts.name);
      if (visit.function == nullptr)
        return EmitConstant(Value::Unknown(WhyMissing(facts.name)), visit.node);
      for (size_t i = 0; i < facts.min_arguments; ++i) {
        if (tree_[arguments[i]].kind == Node::kOmitted &&
            visit.function->At(i) == Wants::kStrictNumber)
          return EmitConstant(Error::kNA, visit.node);
      }
    }
    visit.kind = Visit::kCall;
    visit.children = arguments;
  }

  // A defined name may be that of a newer function, which then keeps its prefix.
  bool IsDefined(NodeIndex callee, FunctionId id) const {
    return !formula_.names().function(id).prefix.empty() &&
           formula_.PrefixAt(callee) == NamePrefix::kNone &&
           std::holds_alternative<Resolver::NameIndex>(
               resolver_.Resolve(formula_, callee, purpose_.origin, purpose_.sheet));
  }

  bool Declares(NodeIndex node) const {
    return formula_.FactsOf(node).meaning == Meaning::kDeclaration &&
           tree_[node].kind == Node::kLeaf;
  }

  void PlanLet(Visit& visit, const Tree::Children& arguments) {
    for (size_t i = 0; i + 1 < arguments.size(); i += 2) {
      if (!Declares(arguments[i])) return EmitConstant(Value::Unknown(why::kInvalid), visit.node);
    }
    visit.kind = Visit::kLet;
    for (size_t i = 1; i < arguments.size(); i += 2) visit.children.push_back(arguments[i]);
    visit.children.push_back(arguments.back());
  }

  void PlanLambda(Visit& visit, const Tree::Children& arguments) {
    const auto parameters = absl::MakeSpan(arguments).first(arguments.size() - 1);
    if (!absl::c_all_of(parameters, [&](NodeIndex node) { return Declares(node); }))
      return EmitConstant(Value::Unknown(why::kInvalid), visit.node);
    // How many must be given lies on the stack.
    EmitConstant(absl::c_count_if(parameters,
                                  [&](NodeIndex node) {
                                    return formula_.PrefixAt(node) != NamePrefix::kOptional &&
                                           formula_.TextOf(node)[0] != '[';
                                  }),
                 visit.node);
    visit.jump = Emit({.op = Step::kClosure,
                       .count = static_cast<uint16_t>(parameters.size()),
                       .operand = program_.slots},
                      visit.node);
    for (const NodeIndex parameter : parameters) SlotOf(parameter);
    visit.kind = Visit::kLambda;
    visit.children = {arguments.back()};
  }

  Visit BeforeChild(Visit& visit) {
    const size_t index = visit.done++;
    Visit child = {.node = visit.children[index],
                   .in_array = visit.in_array || visit.kind == Visit::kLambda,
                   .is_cached = visit.is_cached};
    if (visit.kind != Visit::kCall) return child;
    const Takes takes = visit.rules != nullptr ? visit.rules->At(index) : Takes::kEach;
    if (takes == Takes::kArray) child.in_array = true;
    if (takes == Takes::kTest || takes == Takes::kResult) child.in_array = purpose_.in_array;
    child.wants_value = IsSingle(visit.function->At(index));
    if (visit.function->asks != nullptr && index > 0) {
      visit.jump = Emit(
          {.op = Step::kAsk, .count = static_cast<uint16_t>(index), .function = visit.function},
          child.node);
    }
    return child;
  }

  void AfterChild(Visit& visit) {
    const NodeIndex child = visit.children[visit.done - 1];
    if (visit.kind == Visit::kLet && visit.done < visit.children.size()) {
      Emit({.op = Step::kBind, .operand = SlotOf(child - tree_[child].size)}, child);
    } else if (visit.kind == Visit::kCall && visit.function->asks != nullptr) {
      if (IsSingle(visit.function->At(visit.done - 1)))
        Emit({.op = Step::kSingle, .in_array = TakesArrays(visit)}, child);
      Land(&visit.jump);
    }
  }

  // IF and its kin take a range value by value only in an array formula, even inside SUMPRODUCT.
  bool TakesArrays(const Visit& visit) const {
    return visit.rules != nullptr && visit.rules->At(0) == Takes::kTest ? purpose_.in_array
                                                                        : visit.in_array;
  }

  void Leave(Visit& visit) {
    const auto count = static_cast<uint16_t>(visit.children.size());
    if (visit.kind == Visit::kCall) {
      Emit({.op = Step::kCall,
            .in_array = TakesArrays(visit),
            .count = count,
            .function = visit.function},
           visit.node);
      const Storage::Wrapper* trim = WrapperAt(formula_, visit.node);
      if (trim != nullptr && tree_[visit.node].kind == Node::kInfix)
        Emit({.op = Step::kCall, .count = 1, .function = FindFunction(trim->name())}, visit.node);
      // In the old style a range has one place, its first.
      if (!visit.in_array && count > 0 && GivesPlaces(visit.node))
        Emit({.op = Step::kCall, .count = 1, .function = FindFunction("SINGLE")}, visit.node);
    } else if (visit.kind == Visit::kApply) {
      Emit({.op = Step::kApply, .count = static_cast<uint16_t>(count - 1)}, visit.node);
    } else if (visit.kind == Visit::kLambda) {
      Emit({Step::kReturn}, visit.node);
      Land(&visit.jump);
    }
    if (visit.recall) {
      Emit({.op = Step::kRemember, .operand = program_.steps[*visit.recall].operand}, visit.node);
      Land(&visit.recall);
    }
    if (purpose_.notes && !LiteralAt(formula_, visit.node))
      Emit({.op = Step::kNote, .operand = visit.node}, visit.node);
  }

  const Formula& formula_;
  const Book& book_;
  const Resolver& resolver_;
  const Purpose& purpose_;
  const Tree& tree_ = formula_.tree();
  Program program_;
  std::vector<Visit> open_;
  std::vector<bool> moves_;
  absl::flat_hash_map<NodeIndex, uint32_t> slots_;
};

}  // namespace

Program ProgramOf(Value constant, const Purpose& purpose) {
  return {{{Step::kConstant}, {purpose.is_name ? Step::kReturn : Step::kFinish}},
          {std::move(constant)},
          {},
          purpose.origin};
}

Program Lower(const Formula& formula, const Book& book, const Resolver& resolver,
              const Purpose& purpose) {
  if (!formula.has_tree() || formula.tree().ChildrenOf(formula.tree().root()).size() != 1)
    return ProgramOf(Value::Unknown(why::kInvalid), purpose);
  return Lowering(formula, book, resolver, purpose).Run();
}

}  // namespace lastmile::calc
