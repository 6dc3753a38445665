#include "engine/stored/arrays.h"

#include <algorithm>

#include "absl/algorithm/container.h"
#include "absl/container/flat_hash_map.h"
#include "engine/stored/constructs.h"
#include "engine/syntax/leaves.h"
#include "engine/syntax/table_reference.h"

namespace lastmile {
namespace {

Extent ExtentOfArea(const Area& area) {
  // A side with only one end fixed, as in A$1:A1, grows as the formula is filled.
  const auto side = [](uint32_t size, bool grows) { return size == 1 && grows ? 0 : size; };
  const Shape shape = {side(area.rows(), area.first.fixed_row != area.last.fixed_row),
                       side(area.columns(), area.first.fixed_column != area.last.fixed_column)};
  return {shape.is_single() ? Extent::kOne : Extent::kMany, true, shape, area};
}

// The two, as an operator spreads each over the other.
Extent Spread(const Extent& a, const Extent& b) {
  const Extent::Count count = std::max(a.count, b.count);
  if (a.count == Extent::kOne || b.count == Extent::kOne)
    return {count, false, (a.count == Extent::kOne ? b : a).shape};
  if (!a.shape.known() || !b.shape.known()) return {count};
  return {count,
          false,
          {std::max(a.shape.rows, b.shape.rows), std::max(a.shape.columns, b.shape.columns)}};
}

// The symbol of a workbook's defined name or table, if the node is the name of one.
std::optional<uint32_t> SymbolAt(const Formula& formula, NodeIndex node) {
  const Node& at = formula.tree()[node];
  if (at.kind != Node::kLeaf || formula.TokenOf(node).terminal != formula.language().syntax.name ||
      formula.FactsOf(node).meaning != Meaning::kSymbol)
    return std::nullopt;
  const SymbolIndex& symbols = formula.names().symbols();
  const std::string sheet =
      at.tokens.first == at.token
          ? formula.setting().request().sheet
          : NameOf(formula.language(), formula.source, formula.tokens[at.tokens.first]).name;
  const std::optional<uint32_t> owner = symbols.Find(SymbolIndex::kSheets, sheet);
  const std::optional<uint32_t> own = owner ? symbols.Find(*owner, formula.NameAt(node)) : owner;
  return own ? own : symbols.Find(SymbolIndex::kValues, formula.NameAt(node));
}

class ArrayWalk {
 public:
  ArrayWalk(const Formula& formula, const NameExtents& names)
      : formula_(formula), names_(names), extents_(tree_.size()), places_(tree_.size()) {}

  // What the whole formula gives.
  Extent Run() {
    for (NodeIndex node = tree_.root(); node-- > 0;) places_[node] = PlaceOf(node);
    for (NodeIndex node = 0; node < tree_.root(); ++node) extents_[node] = ExtentOf(node);
    return tree_.root() == 0 ? Extent() : extents_[tree_.root() - 1];
  }

  ArrayUse UseInCell() {
    const Extent whole = Run();
    use_.may_spill = whole.count != Extent::kOne;
    if (use_.may_spill) TakeEach(tree_.root() - 1);
    use_.spills = whole.count == Extent::kMany;
    if (use_.spills) Need(ArrayUse::kSure, tree_.root() - 1);
    use_.shape = whole.shape;
    // In an array formula ROW() is an array of one, and a reference made from that may be an error.
    if (places_make_references_ && use_.need < ArrayUse::kSure) use_.need = ArrayUse::kNone;
    return std::move(use_);
  }

 private:
  struct Place {
    bool computes_arrays = false;  // Even in an old-style formula.
    bool makes_reference = false;
  };

  const ArrayRules& RulesOf(NodeIndex call) const {
    return formula_.names().function(formula_.CalleeOf(call)).arrays;
  }

  Place PlaceOf(NodeIndex node) const {
    const NodeIndex parent = tree_[node].parent;
    Place place = places_[parent];
    const uint32_t argument = formula_.FactsOf(node).argument;
    if (argument == 0) return place;
    const ArrayRules& rules = RulesOf(parent);
    const Takes takes = rules.At(argument - 1);
    if (takes == Takes::kArray) place.computes_arrays = true;
    if (takes == Takes::kTest || takes == Takes::kResult) place.computes_arrays = false;
    place.makes_reference |= rules.gives == Gives::kReference || rules.gives == Gives::kMoved;
    return place;
  }

  void Need(ArrayUse::Need need, NodeIndex node) {
    if (need <= use_.need) return;
    use_.need = need;
    use_.cause = formula_.SpanOf(node);
  }

  // The node stands where one value is usual.
  const Extent& TakeEach(NodeIndex node) {
    const Extent& extent = extents_[node];
    if (extent.count == Extent::kOne) return extent;
    if (places_[node].computes_arrays) {
      if (extent.count == Extent::kMany) Need(ArrayUse::kIdle, node);
    } else if (extent.count == Extent::kMany && (extent.is_reference || extent.is_spill)) {
      Need(ArrayUse::kSure, node);
      if (extent.area) use_.intersected.push_back(*extent.area);
    } else {
      Need(ArrayUse::kPossible, node);
    }
    return extent;
  }

  Extent ExtentOf(NodeIndex node) {
    const Node& at = tree_[node];
    if (const Storage::Wrapper* wrapper = WrapperAt(formula_, node)) {
      use_.reads_own_place |= !wrapper->before.empty();
      use_.is_modern |= wrapper->before.empty();
      return wrapper->before.empty() ? Extent{Extent::kMany, true} : Extent();
    }
    if (const auto reference = TableReference::At(formula_, node)) return OfColumns(*reference);
    switch (at.kind) {
      case Node::kLeaf:
        return OfLeaf(node);
      case Node::kGroup:
        return extents_[node - 1];
      case Node::kValue:
        return at.size > 2 ? Extent{Extent::kMany} : Extent();
      case Node::kCall:
        return OfCall(node);
      case Node::kInfix:
        // Ranges that cross may share one cell.
        if (JoinsReferences(formula_, node))
          return {Intersects(formula_, node) ? Extent::kUnknown : Extent::kMany, true};
        return Spread(TakeEach(at.first_child), TakeEach(node - 1));
      case Node::kMember:
      case Node::kPrefix:
      case Node::kPostfix:
        return Spread(TakeEach(node - 1), {});
      default:
        return {};
    }
  }

  Extent OfLeaf(NodeIndex node) const {
    if (const std::optional<Area> area = AreaAt(formula_, node)) return ExtentOfArea(*area);
    const Token& token = formula_.TokenOf(node);
    const Binding::Facts& facts = formula_.FactsOf(node);
    if (facts.meaning == Meaning::kLocal) {
      const NodeIndex value = tree_[facts.declaration].next_sibling;
      const bool has_value = value < node && !formula_.ParameterOf(value).declares;
      return has_value ? extents_[value] : Extent{Extent::kUnknown};
    }
    if (token.terminal != formula_.language().syntax.name || token.declares ||
        facts.meaning == Meaning::kBuiltIn)
      return {};
    const std::optional<uint32_t> symbol = SymbolAt(formula_, node);
    const auto known = symbol ? names_.find(*symbol) : names_.end();
    return known != names_.end() ? known->second : Extent{Extent::kUnknown, true};
  }

  Extent OfColumns(const TableReference& reference) {
    use_.reads_own_place |= reference.is_in_row;
    if (reference.is_one_row)
      return {reference.columns.size() == 1 ? Extent::kOne : Extent::kMany, true};
    const std::optional<Area> area =
        reference.parts.empty() ? AreaOfColumns(formula_, reference) : std::nullopt;
    // A table of one row may grow.
    if (area)
      return {Extent::kMany, true, {area->rows() > 1 ? area->rows() : 0, area->columns()}, area};
    return {Extent::kMany, true, {0, reference.columns.size() == 1 ? 1U : 0U}};
  }

  Extent OfCall(NodeIndex call) {
    const FunctionId id = formula_.CalleeOf(call);
    const Tree::Children arguments = tree_.ArgumentsOf(call);
    if (id < kFirstBuiltIn || id >= formula_.language().functions.size()) {
      // A function of the author's that hands on its parameter gives as many values as it gets.
      Extent result = extents_[tree_[call].first_child];
      const auto is_many = [&](NodeIndex each) { return extents_[each].count == Extent::kMany; };
      const bool is_defined = !result.is_reference;
      if (is_defined && result.count == Extent::kUnknown && absl::c_any_of(arguments, is_many))
        result.count = Extent::kMany;
      Need(ArrayUse::kPossible, call);
      return {result.count};
    }
    const ArrayRules& rules = RulesOf(call);
    Extent lifted;
    Extent handed_on;
    for (size_t i = 0; i < arguments.size(); ++i) {
      const Takes takes = rules.At(i);
      if (takes == Takes::kEach || takes == Takes::kTest)
        lifted = Spread(lifted, TakeEach(arguments[i]));
      if (takes == Takes::kResult && extents_[arguments[i]].count > handed_on.count)
        handed_on = extents_[arguments[i]];
    }
    Extent own = ResultOf(call, rules.gives, arguments);
    if (handed_on.count > own.count) own = handed_on;
    return lifted.count == Extent::kOne ? own : Spread(own, lifted);
  }

  Extent ResultOf(NodeIndex call, Gives gives, const Tree::Children& arguments) {
    switch (gives) {
      case Gives::kChoice:
        Need(ArrayUse::kIdle, call);
        return {};
      case Gives::kArray: {
        const bool is_new = !formula_.names().function(formula_.CalleeOf(call)).prefix.empty();
        use_.is_modern |= is_new;
        if (is_new) Need(ArrayUse::kIdle, call);
        return {.count = Extent::kMany, .is_spill = is_new};
      }
      case Gives::kAny:
        Need(ArrayUse::kPossible, call);
        return {Extent::kUnknown};
      case Gives::kReference:
        return {Extent::kUnknown, true};
      case Gives::kIndexed:
        return arguments.size() < 2 ? Extent() : Indexed(arguments);
      case Gives::kMoved:
        return arguments.empty() ? Extent() : Moved(arguments);
      case Gives::kMatched:
        return arguments.size() < 3 ? Extent()
                                    : Matched(extents_[arguments[1]], extents_[arguments[2]]);
      case Gives::kPlaces:
        places_make_references_ |= places_[call].makes_reference;
        use_.reads_own_place |= arguments.empty();
        if (arguments.empty()) return {};
        return {TakeEach(arguments[0]).count};
      case Gives::kLast:
      case Gives::kFunction:
        if (arguments.empty()) return {};
        return gives == Gives::kLast ? extents_[call - 1] : Extent{extents_[call - 1].count};
      default:
        return {};
    }
  }

  // How many cells an index takes along a side of this size, which is 0 if it is not known.
  Extent::Count CountAlong(uint32_t size, NodeIndex index) const {
    if (size == 1) return Extent::kOne;
    index = tree_.Ungrouped(index);
    const std::optional<double> number = NumberAt(formula_, index);
    if (tree_[index].kind == Node::kOmitted || number == 0.0)
      return size == 0 ? Extent::kUnknown : Extent::kMany;
    const bool is_position =
        tree_[index].kind == Node::kCall && RulesOf(index).gives == Gives::kPosition;
    return number || is_position ? Extent::kOne : Extent::kUnknown;
  }

  Extent Indexed(const Tree::Children& arguments) const {
    const Extent& table = extents_[arguments[0]];
    if (table.count == Extent::kOne) return table;
    const auto [rows, columns] = table.shape;
    // A lone index counts along a row as well as down a column.
    const Extent::Count count =
        arguments.size() == 2
            ? CountAlong(std::max(rows, columns), arguments[1])
            : std::max(CountAlong(rows, arguments[1]), CountAlong(columns, arguments[2]));
    if (!table.is_reference && count == Extent::kUnknown) {
      const auto is_omitted = [&](NodeIndex index) {
        return tree_[index].kind == Node::kOmitted || NumberAt(formula_, index) == 0.0;
      };
      if (absl::c_none_of(arguments, is_omitted)) return {};
    }
    return {count, table.is_reference};
  }

  Extent Moved(const Tree::Children& arguments) const {
    const Extent& from = extents_[arguments[0]];
    Extent::Count count = Extent::kOne;
    for (const size_t side : {3, 4}) {
      if (side < arguments.size() && tree_[arguments[side]].kind != Node::kOmitted) {
        if (NumberAt(formula_, arguments[side]) != 1.0) count = Extent::kMany;
      } else if ((side == 3 ? from.shape.rows : from.shape.columns) != 1) {
        count = std::max(count, from.count);
      }
    }
    return {count, true};
  }

  static Extent Matched(const Extent& keys, const Extent& results) {
    if (keys.shape.known() && results.shape.known()) {
      const uint32_t across = keys.shape.columns == 1 ? results.shape.columns : results.shape.rows;
      return {across > 1 ? Extent::kMany : Extent::kOne, true};
    }
    const bool is_line = results.shape.rows == 1 || results.shape.columns == 1;
    return {is_line ? Extent::kOne : std::min(results.count, Extent::kUnknown), true};
  }

  const Formula& formula_;
  const NameExtents& names_;
  const Tree& tree_ = formula_.tree();
  std::vector<Extent> extents_;
  std::vector<Place> places_;
  bool places_make_references_ = false;
  ArrayUse use_;
};

std::vector<uint32_t> NamesIn(const Formula& formula) {
  std::vector<uint32_t> names;
  for (NodeIndex node = 0; formula.has_tree() && node < formula.tree().root(); ++node) {
    if (const std::optional<uint32_t> symbol = SymbolAt(formula, node)) names.push_back(*symbol);
  }
  return names;
}

}  // namespace

NameExtents ExtentsOfNames(const Setting& setting, std::vector<uint32_t> wanted) {
  NameExtents extents;
  // Those whose own names are being looked into. One that is met again is defined by itself.
  absl::flat_hash_map<uint32_t, size_t> open;
  while (!wanted.empty()) {
    const uint32_t name = wanted.back();
    const auto [entry, is_new] = open.try_emplace(name, wanted.size());
    if (entry->second != wanted.size() || extents.contains(name)) {
      wanted.pop_back();
      continue;
    }
    const Formula definition(setting, setting.context().symbol(name).refers_to);
    if (const std::vector<uint32_t> inner = is_new ? NamesIn(definition) : std::vector<uint32_t>();
        !inner.empty()) {
      wanted.insert(wanted.end(), inner.begin(), inner.end());
      continue;
    }
    const Extent extent = definition.has_tree() ? ArrayWalk(definition, extents).Run()
                                                : Extent{Extent::kUnknown, true};
    extents[name] = extent;
  }
  return extents;
}

ArrayUse ArraysIn(const Formula& formula, const NameExtents& names) {
  return formula.language().storage.knows_arrays ? ArrayWalk(formula, names).UseInCell()
                                                 : ArrayUse();
}

ArrayUse ArraysIn(const Formula& formula) {
  return ArraysIn(formula, ExtentsOfNames(formula.setting(), NamesIn(formula)));
}

}  // namespace lastmile
