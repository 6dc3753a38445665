#include "project/checks/model_fixes.h"

#include "absl/algorithm/container.h"
#include "engine/checks/model_view.h"
#include "engine/pack/built_in_rules.h"
#include "engine/syntax/leaves.h"
#include "engine/syntax/model_names.h"
#include "engine/text/typing_slips.h"
#include "project/powerbi/model_links.h"
#include "project/powerbi/model_names.h"

namespace lastmile {
namespace {

// What is left of a doubted fix's confidence, so that --unsafe-fixes does not take it.
constexpr double kShareOfDoubted = 0.4;
// The author may still have meant another table's rows.
constexpr double kAlongRelationship = 0.7;

NameKind KindOfToken(const Formula& formula, size_t token) {
  return token < formula.tokens.size()
             ? formula.language().terminals[formula.tokens[token].terminal].names
             : NameKind::kNone;
}

std::string NameOfToken(const Formula& formula, size_t token) {
  return NameOf(formula.language(), formula.source, formula.tokens[token]).name;
}

// An edit with no text may stand at the end of its name.
size_t TokenEditedAt(const Formula& formula, Span span) {
  const size_t next = formula.TokenAt(span.start);
  const bool ends_name = span.size() == 0 && next > 0 &&
                         formula.tokens[next - 1].span.end == span.start &&
                         KindOfToken(formula, next - 1) == NameKind::kVariable;
  return ends_name ? next - 1 : next;
}

class FixWeigher {
 public:
  FixWeigher(const Project& project, const ModelFile& file, const Problem& problem,
             const Formula& typed)
      : names_(*project.names()),
        links_(*project.links()),
        file_(file),
        problem_(problem),
        typed_(typed) {}

  // It leaves no confidence in one that cannot work.
  void Weigh(Candidate* fix) const {
    const Formula fixed(typed_.setting(), fix->formula);
    const std::vector<Span> after = SpansAfter(fix->edits);
    bool is_doubted = PartsColumns(*fix);
    for (size_t i = 0; i < after.size(); ++i) {
      const Edit& edit = fix->edits[i];
      const size_t old = TokenEditedAt(typed_, edit.span);
      const size_t now = TokenEditedAt(fixed, after[i]);
      if (edit.rule == kQualifyName) is_doubted |= GuessesTable(old, fixed, now);
      if (edit.rule != kSpelling || !IsOfModel(fixed, now)) continue;
      is_doubted |= !IsTypingSlip(NameOfToken(typed_, old), NameOfToken(fixed, now)) ||
                    IsUnderItsLabel(fixed, now);
      // It may be defined in a file that is not being checked.
      if (file_.is_loose()) fix->safe = false;
    }
    if (is_doubted) {
      fix->confidence *= kShareOfDoubted;
      fix->safe = false;
    }
    if (problem_.code == "column-of-other-table") WeighRelated(fix);
    if (CountOwnUses(fixed) > CountOwnUses(typed_)) fix->confidence = 0;
  }

 private:
  bool IsOfModel(const Formula& formula, size_t token) const {
    if (KindOfToken(formula, token) == NameKind::kMember) return true;
    const std::string name = NameOfToken(formula, token);
    const SymbolIndex& symbols = formula.names().symbols();
    const std::optional<uint32_t> found = symbols.Find(
        formula.tokens[token].called ? SymbolIndex::kFunctions : SymbolIndex::kValues, name);
    // Without brackets it is no column, though the interval YEAR is named as one.
    return found && !symbols.symbol(*found).owner;
  }

  // As in "Net", [Net] * 2, where the model has no such name: a new column cannot use itself.
  bool IsUnderItsLabel(const Formula& formula, size_t token) const {
    if (KindOfToken(formula, token) != NameKind::kMember || !formula.has_tree()) return false;
    const std::string name = NameOfToken(formula, token);
    const ModelView view(formula);
    const Tree& tree = view.tree;
    NodeIndex node = 0;
    while (node < tree.root() && !(tree[node].token == token && view.IsBracketed(node))) ++node;
    if (node == tree.root() || FindInModel(names_, view.TableOf(node), name) != InModel::kNothing)
      return false;
    for (; node != tree.root(); node = tree[node].parent) {
      if (formula.FactsOf(node).argument > 1 &&
          IsSame(TextAt(formula, node - tree[node].size).value_or(""), name))
        return true;
    }
    return false;
  }

  // It puts a table before a column that several have, or one that has nothing to do with the
  // author's.
  bool GuessesTable(size_t old, const Formula& fixed, size_t now) const {
    if (KindOfToken(fixed, now) != NameKind::kVariable ||
        KindOfToken(fixed, now + 1) != NameKind::kMember)
      return false;
    const std::string before = NameOfToken(typed_, old);
    const std::string table = NameOfToken(fixed, now);
    if (IsSame(table, before)) return false;
    const bool is_only = names_.MembersNamed(NameOfToken(fixed, now + 1)).size() == 1;
    if (KindOfToken(typed_, old + 1) != NameKind::kMember)
      return !is_only && !IsSame(table, site_.table);
    return !is_only || !(links_.Reaches(before, table) || links_.Reaches(table, before));
  }

  // Where an argument computes with several columns, a bracket that moves leaves some outside.
  bool PartsColumns(const Candidate& fix) const {
    if (problem_.code != "argument-type" || !typed_.well_formed() ||
        absl::c_none_of(fix.edits, [](const Edit& edit) { return edit.replacement == ")"; }))
      return false;
    const ModelView view(typed_);
    return absl::c_any_of(typed_.binding().faults, [&](const MeaningFault& fault) {
      return fault.kind == MeaningFault::kWrongType &&
             absl::c_count_if(view.OperandsOf(fault.node),
                              [&](NodeIndex each) { return view.IsColumn(each); }) > 1;
    });
  }

  void WeighRelated(Candidate* fix) const {
    if (!typed_.valid()) return;
    const ModelView view(typed_);
    for (NodeIndex node = 0; node < view.tree.root(); ++node) {
      if (!view.IsQualified(node) || typed_.SpanOf(node) != problem_.span) continue;
      const auto reaches = [&](std::optional<uint32_t> row) {
        return row && links_.Reaches(view.symbols.symbol(*row).name, typed_.NameAt(node - 1));
      };
      if (absl::c_any_of(view.RowsAt(node, RowContext::kAbsent).value_or(ModelView::Rows()),
                         reaches)) {
        fix->confidence = kAlongRelationship;
      } else if (names_.complete()) {
        fix->confidence = 0;
      }
    }
  }

  // Whether the token stands for the measure, column or table that the formula defines.
  bool IsOwn(const Formula& formula, size_t token) const {
    const std::string& own = file_.NameGivenBy(problem_.site);
    const NameKind kind = KindOfToken(formula, token);
    if (own.empty() || kind == NameKind::kNone || !IsSame(NameOfToken(formula, token), own))
      return false;
    if (absl::string_view(site_.form) == kTableForm)
      return kind == NameKind::kVariable && !formula.tokens[token].called;
    if (kind != NameKind::kMember) return false;
    const std::string table = token > 0 && KindOfToken(formula, token - 1) == NameKind::kVariable
                                  ? NameOfToken(formula, token - 1)
                                  : "";
    if (!site_.table.empty()) return table.empty() || IsSame(table, site_.table);
    const InModel found = FindInModel(names_, names_.FindTable(table), own);
    return found != InModel::kColumn && found != InModel::kEither;
  }

  size_t CountOwnUses(const Formula& formula) const {
    size_t count = 0;
    for (size_t token = 0; token < formula.tokens.size(); ++token)
      count += IsOwn(formula, token) ? 1 : 0;
    return count;
  }

  bool IsSame(absl::string_view a, absl::string_view b) const {
    return names_.KeyOf(a) == names_.KeyOf(b);
  }

  const SymbolIndex& names_;
  const ModelLinks& links_;
  const ModelFile& file_;
  const Problem& problem_;
  const Formula& typed_;
  const Site& site_ = file_.sites[problem_.site];
};

}  // namespace

void WeighModelFixes(const Project& project, size_t file, Problem* problem) {
  std::vector<Candidate>& fixes = problem->fixes;
  if (fixes.empty()) return;
  const Language& language = project.language();
  const Request request = project.RequestFor(file, problem->site, problem->formula);
  const Setting setting(language, request,
                        ResolveLocale(language, request.locale).value_or(Locale()),
                        language.FindForm(request.form).value_or(0));
  const Formula typed(setting, problem->formula);
  const FixWeigher weigher(project, *AsModelFile(project.document(file)), *problem, typed);
  for (Candidate& fix : fixes) weigher.Weigh(&fix);
  std::erase_if(fixes, [](const Candidate& fix) { return fix.confidence == 0; });
  absl::c_stable_sort(
      fixes, [](const Candidate& a, const Candidate& b) { return a.confidence > b.confidence; });
}

}  // namespace lastmile
