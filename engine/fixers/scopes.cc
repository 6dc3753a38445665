#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "engine/fixers/fixer.h"
#include "engine/fixers/fixers.h"
#include "engine/syntax/area.h"
#include "engine/syntax/model_names.h"

namespace lastmile {

namespace {

// Thousands of tables may share a column's name.
constexpr size_t kMostOwners = 16;

// Whether the place takes a column's cells at once, and not only this row's.
bool WantsWholeColumn(const Formula& formula, NodeIndex node) {
  const Tree& tree = formula.tree();
  while (formula.FactsOf(node).argument == 0 && tree[node].parent != kNoNode)
    node = tree[node].parent;
  if (node == tree.root()) return false;
  const Function& callee = formula.names().function(formula.CalleeOf(tree[node].parent));
  return formula.ParameterOf(node).gathers || (callee.tags & formula.language().arrays_tag) != 0;
}

// The name, with whatever the author wrote to say which table's it is: Orders(Net), or Orders Net.
NodeIndex WithTable(const Fixer& fixer, NodeIndex node, const std::string& table) {
  const NodeIndex parent = fixer.tree[node].parent;
  const Node& around = fixer.tree[parent];
  const bool is_pair =
      around.size == 3 && around.first_child != node &&
      (around.kind == Node::kCall || around.token == fixer.tree[node].token) &&
      fixer.context.KeyOf(fixer.NameAt(around.first_child)) == fixer.context.KeyOf(table);
  return is_pair ? parent : node;
}

// Of a column after a table, where either is unknown and is no slip: the tables that do have it.
void SwapTable(Fixer& fixer, NodeIndex faulty) {
  constexpr float kOtherTableCost = 0.7;
  const NodeIndex column = fixer.formula.IsOwner(faulty) ? fixer.tree[faulty].parent : faulty;
  if (fixer.tree[column].kind != Node::kMember) return;
  const std::string name = fixer.NameAt(column);
  const SymbolIndex::Scope scope =
      fixer.context.FindTable(fixer.NameAt(column - 1)).value_or(SymbolIndex::kValues);
  for (const Speller::Match& like : fixer.context.Like(scope, fixer.NameAt(faulty))) {
    const std::optional<uint32_t> table = fixer.context.FindTable(like.name);
    if (like.distance <= 1 && (faulty == column || (table && fixer.context.Find(*table, name))))
      return;
  }
  const Span typed = fixer.TokenOf(column - 1);
  const std::string& quote = fixer.language.syntax.name_quote;
  for (const uint32_t member : fixer.context.MembersNamed(name).subspan(0, kMostOwners)) {
    std::string table =
        fixer.Written(fixer.context.symbol(fixer.context.symbol(member).owner.value_or(0)).name);
    if (fixer.TextOf(typed)[0] == quote[0] && table[0] != quote[0])
      table = absl::StrCat(quote, table, quote);
    fixer.Add(kQualifyName, {{typed, table}}, kOtherTableCost, true);
  }
}

}  // namespace

void MendMisnamed(Fixer& fixer, const MeaningFault& fault) {
  const Formula& formula = fixer.formula;
  Token token = formula.TokenOf(fault.node);
  const Span span = NameOf(fixer.language, formula.source, token).span;
  for (const auto& [local, match] :
       fault.among != nullptr
           ? fault.among->Like(fault.name, Speller::kMoreSlips)
           : fixer.binding.LocalsLike(fault.node, fault.name, Speller::kMoreSlips)) {
    if (match.distance < 1) continue;
    const bool is_idle = fault.among == nullptr && !formula.FactsOf(local->node).used;
    fixer.Add(kSpelling, {{span, local->name}},
              match.distance - 1 + (is_idle ? -kIdleLocalCredit : kUsedLocalCost), !match.plain);
  }
  if (fixer.language.family == LanguageFamily::kTabular) {
    SwapTable(fixer, fault.node);
    // A variable may have been written as a measure is.
    if (fault.among != nullptr && fixer.tree[fault.node].kind == Node::kLeaf &&
        FindField(fixer.binding.locals, fault.name) != nullptr)
      fixer.Add(kSpelling, {{token.span, fault.name}}, 0, true);
  }
  // A name outside its scope may have got the prefix along with those inside.
  if (span.start > token.span.start && token.terminal == fixer.language.syntax.name &&
      fixer.context.Find(SymbolIndex::kValues, fault.name))
    fixer.Add(kSpelling, {{{token.span.start, span.start}, ""}}, 0);
  // The beam mends a token that has a fault, but cannot see one that was excused.
  token.fault = token.excused;
  if (token.fault == NameFault::kNone || fault.kind == MeaningFault::kOutOfScope) return;
  for (Proposal& proposal : ProposeForToken(formula.setting(), formula.source, token))
    fixer.Add(std::move(proposal));
}

void AddIterator(Fixer& fixer, NodeIndex argument) {
  const Formula& formula = fixer.formula;
  const Tree& tree = fixer.tree;
  const NodeIndex call = tree[argument].parent;
  const std::optional<RuleId> rule = formula.setting().BuiltIn(kWrapValue);
  if (!rule || tree[call].kind != Node::kCall ||
      tree[tree.Ungrouped(argument)].kind != Node::kInfix || formula.IsTest(argument) ||
      tree.ArgumentsOf(call).size() != 1)
    return;
  const NodeIndex callee = tree[call].first_child;
  const std::string name = fixer.NameAt(callee);
  const std::string iterator = name + (absl::ascii_islower(name.back()) ? "x" : "X");
  std::string table;
  for (NodeIndex node = argument + 1 - tree[argument].size; node < argument && table.empty();
       ++node) {
    if (formula.IsOwner(node)) {
      table = std::string(formula.TextOf(node));
    } else if (formula.FactsOf(node).meaning == Meaning::kColumn) {
      const absl::Span<const uint32_t> members = fixer.context.MembersNamed(fixer.NameAt(node));
      if (members.size() == 1)
        table = fixer.Written(
            fixer.context.symbol(fixer.context.symbol(members[0]).owner.value_or(0)).name);
    }
  }
  if (table.empty() || !formula.names().IsFunction(iterator)) return;
  const Wording message =
      Say("edit.use-iterator", "Only {function} takes an expression", {{"function", iterator}});
  const uint32_t start = fixer.SpanOf(argument).start;
  table += {formula.notation().locale().separators.list, ' '};
  fixer.Add({{fixer.language.MakeEdit(*rule, fixer.TokenOf(callee), iterator, message),
              fixer.language.MakeEdit(*rule, {start, start}, table, message)},
             fixer.language.rules[*rule].cost});
}

void AddOwner(Fixer& fixer, const MeaningFault& fault) {
  const Span name = fixer.TokenOf(fault.node);
  const absl::Span<const uint32_t> members = fixer.context.MembersNamed(fault.name);
  const bool has_rows = fixer.language.family == LanguageFamily::kGrid;
  if (!has_rows && FindInModel(fixer.context, std::nullopt, fault.name) == InModel::kMeasure)
    return fixer.Wrap(kQualifyName, fault.node, "[", "]", 0);
  for (const uint32_t member : members.subspan(0, kMostOwners)) {
    const Symbol& owner = fixer.context.symbol(fixer.context.symbol(member).owner.value_or(0));
    const NodeIndex node = WithTable(fixer, fault.node, owner.name);
    Span whole = fixer.SpanOf(node);
    const bool says_this_row =
        has_rows && whole.start > 0 && fixer.formula.source.text[whole.start - 1] == '@';
    if (says_this_row) --whole.start;
    const auto offer = [&](const std::string& before, const char* after, float extra, bool guess) {
      fixer.Add(kQualifyName, {{{whole.start, name.start}, before}, {{name.end, whole.end}, after}},
                extra, guess);
    };
    const std::string written = fixer.Written(owner.name);
    if (owner.kind == Symbol::kSheet) {
      const std::string& quote = fixer.language.syntax.name_quote;
      // Without quotes, a sheet such as Q1 would be a cell.
      offer(absl::StrCat(Area::Parse(written) ? absl::StrCat(quote, written, quote) : written, "!"),
            "", 0, members.size() > 1);
      continue;
    }
    const bool wants_all = !has_rows || (!says_this_row && WantsWholeColumn(fixer.formula, node));
    offer(written + "[", "]", wants_all ? 0 : kOtherExtentCost, members.size() > 1 || !wants_all);
    if (has_rows) offer(written + "[@", "]", wants_all ? kOtherExtentCost : 0, true);
  }
}

}  // namespace lastmile
