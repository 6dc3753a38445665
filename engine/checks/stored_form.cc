// What a file may hold, but a spreadsheet will not find or not take.

#include "absl/algorithm/container.h"
#include "engine/checks/computed.h"
#include "engine/stored/constructs.h"
#include "engine/stored/to_stored.h"

namespace lastmile {
namespace {

// One finding stands for all of its kind, and its fix writes the whole formula as a file holds it.
void FindRespelling(const Formula& formula, const Check& check, Respelling::Kind kind,
                    std::vector<RawFinding>* found) {
  if (!formula.names().form().stored) return;
  const std::vector<Respelling> all = FindRespellings(formula);
  const auto first =
      absl::c_find_if(all, [&](const Respelling& each) { return each.kind == kind; });
  if (first == all.end()) return;
  const std::string& text = formula.source.text;
  const std::string name =
      NameOf(formula.language(), formula.source, formula.tokens[formula.TokenAt(first->span.start)])
          .name;
  RawFinding finding{&check, first->span, {std::string(first->span.In(text)), first->prefix, name}};
  if (std::optional<Candidate> stored = Respell(formula, all)) {
    finding.fixes.push_back({.edits = std::move(stored->edits),
                             .confidence = stored->confidence,
                             .safe = stored->safe});
  }
  found->push_back(std::move(finding));
}

}  // namespace

void FindMissingPrefixes(const Formula& formula, const Check& check,
                         std::vector<RawFinding>* found) {
  FindRespelling(formula, check, Respelling::kMissingPrefix, found);
}

void FindWrongPrefixes(const Formula& formula, const Check& check, std::vector<RawFinding>* found) {
  FindRespelling(formula, check, Respelling::kWrongPrefix, found);
}

void FindUnqualifiedColumns(const Formula& formula, const Check& check,
                            std::vector<RawFinding>* found) {
  FindRespelling(formula, check, Respelling::kUnqualified, found);
}

// Where another check has said more of the same name, its finding becomes the error.
void FindUndefinedFunctions(const Formula& formula, const Check& check,
                            std::vector<RawFinding>* found) {
  const Context& context = formula.names().context();
  if (!context.complete || !formula.setting().request().doubts_other_functions ||
      context.has_macros)
    return;
  for (NodeIndex node = 0; node < formula.tree().root(); ++node) {
    const Token& token = formula.TokenOf(node);
    if (formula.tree()[node].kind != Node::kLeaf || !token.called || !formula.IsUnknown(node) ||
        WrapperAt(formula, formula.tree()[node].parent) != nullptr)
      continue;
    const auto other = absl::c_find_if(*found, [&](const RawFinding& each) {
      return each.span == token.span || each.span == formula.SpanOf(formula.tree()[node].parent);
    });
    if (other != found->end()) {
      other->is_raised = true;
    } else {
      found->push_back({&check, token.span, {std::string(formula.TextOf(node))}});
    }
  }
}

// The first of a span of sheets, as in Jan:Dec!A1, is such a name too.
void FindSheetsAsNames(const Formula& formula, const Check& check, std::vector<RawFinding>* found) {
  const SymbolIndex& symbols = formula.names().symbols();
  for (NodeIndex node = 0; symbols.complete() && node < formula.tree().root(); ++node) {
    const Token& token = formula.TokenOf(node);
    if (formula.tree()[node].kind != Node::kLeaf || token.called || !formula.IsUnknown(node) ||
        !symbols.Find(SymbolIndex::kSheets, formula.NameAt(node)))
      continue;
    const Token& next = formula.tokens[formula.tree()[node].token + 1];
    if (next.span.In(formula.source.text) != ":")
      found->push_back({&check, token.span, {std::string(formula.TextOf(node))}});
  }
}

// Any other name that the workbook lacks is a fault.
void FindFunctionsAsValues(const Formula& formula, const Check& check,
                           std::vector<RawFinding>* found) {
  if (!formula.names().context().complete) return;
  for (NodeIndex node = 0; node < formula.tree().root(); ++node) {
    const Token& token = formula.TokenOf(node);
    if (IsBareFunction(formula, node) && !IsPassed(formula, node) &&
        formula.PrefixAt(node) != NamePrefix::kPassed)
      found->push_back({&check, token.span, {std::string(formula.TextOf(node))}});
  }
}

}  // namespace lastmile
