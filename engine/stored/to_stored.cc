#include "engine/stored/to_stored.h"

#include "absl/algorithm/container.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "engine/stored/arrays.h"
#include "engine/stored/constructs.h"
#include "engine/syntax/table_reference.h"
#include "engine/text/unicode.h"
#include "engine/tuning.h"

namespace lastmile {
namespace {

class Respeller {
 public:
  explicit Respeller(const Formula& formula) : formula_(formula) {}

  std::vector<Respelling> Run() {
    for (NodeIndex node = 0; node < tree_.root(); ++node) {
      if (const Storage::Wrapper* wrapper = WrapperAt(formula_, node)) {
        Wrap(node, *wrapper);
      } else if (const auto reference = TableReference::At(formula_, node)) {
        Qualify(node, *reference);
      } else if (tree_[node].kind == Node::kLeaf) {
        formula_.IsLocal(node) ? PrefixLocal(node) : PrefixFunction(node);
      }
    }
    return std::move(found_);
  }

 private:
  NameInToken NameAt(NodeIndex node) const {
    return NameOf(formula_.language(), formula_.source, formula_.TokenOf(node));
  }

  // `meant` is the name itself, if that is to be written too.
  void Prefix(NodeIndex node, const std::string& prefix, absl::string_view meant = "") {
    const Span token = formula_.TokenOf(node).span;
    const Span name = NameAt(node).span;
    const Span given = {token.start, name.start};
    if (absl::EqualsIgnoreCase(given.In(text_), prefix)) return;
    Respelling& found = found_.emplace_back(
        Respelling{given.size() == 0 ? Respelling::kMissingPrefix : Respelling::kWrongPrefix,
                   token,
                   prefix,
                   {{given, prefix}}});
    if (!meant.empty() && meant != name.In(text_))
      found.edits[0] = {token, absl::StrCat(prefix, meant)};
  }

  void PrefixLocal(NodeIndex node) {
    if (storage_.local_prefix.empty()) return;
    const Token& token = formula_.TokenOf(node);
    const NameInToken name = NameAt(node);
    if (token.terminal != formula_.language().syntax.name) {
      // Square brackets declare an optional parameter.
      Respelling& found = found_.emplace_back(Respelling{Respelling::kRefused, token.span});
      if (!storage_.optional_prefix.empty() && IsPlainWord(name.name))
        found.edits = {{token.span, storage_.optional_prefix + name.name}};
      return;
    }
    const NodeIndex declaration = formula_.FactsOf(node).declaration;
    if (declaration == kNoNode) {
      if (name.prefix != NamePrefix::kOptional) Prefix(node, storage_.local_prefix);
      return;
    }
    // Beside a declaration that has its prefix, a bare name is the workbook's, if that has one.
    const std::optional<uint32_t> symbol = symbols_.Find(SymbolIndex::kValues, name.name);
    if (name.prefix != NamePrefix::kNone || formula_.PrefixAt(declaration) == NamePrefix::kNone ||
        !symbol || symbols_.symbol(*symbol).owner)
      Prefix(node, storage_.local_prefix);
  }

  void PrefixFunction(NodeIndex node) {
    const Token& token = formula_.TokenOf(node);
    if (token.called && token.function >= kFirstBuiltIn &&
        token.function < formula_.language().functions.size()) {
      const Function& function = formula_.names().function(token.function);
      Prefix(node, function.prefix, function.name);
    } else if (!storage_.passed_prefix.empty() && IsBareFunction(formula_, node) &&
               IsPassed(formula_, node)) {
      Prefix(node, storage_.passed_prefix, FoldCase(NameAt(node).name));
    }
  }

  void Wrap(NodeIndex node, const Storage::Wrapper& wrapper) {
    if (tree_[node].kind == Node::kCall) {
      const size_t prefix = wrapper.function.size() - wrapper.name().size();
      return Prefix(tree_[node].first_child, wrapper.function.substr(0, prefix), wrapper.name());
    }
    const Span whole = formula_.SpanOf(node);
    const Span mark = MarkOf(formula_, node);
    const Span start = {whole.start, wrapper.before.empty() ? whole.start : mark.end};
    const Span end = {wrapper.after.empty() ? whole.end : mark.start, whole.end};
    Edits edits = {{start, wrapper.function + "("}, {end, ")"}};
    if (!wrapper.between.empty()) edits.insert(edits.begin() + 1, {mark, ":"});
    found_.push_back({Respelling::kRefused, whole, "", std::move(edits)});
  }

  void Qualify(NodeIndex node, const TableReference& reference) {
    if (storage_.this_row.empty() || formula_.names().form().without_tables) return;
    Edits edits;
    std::vector<std::string> columns;
    bool is_refused = reference.has_at;
    for (const Span column : reference.columns) {
      const absl::string_view written = column.In(text_);
      // A program may know nothing of escapes.
      std::string escaped;
      for (size_t at = 0; at < written.size(); ++at) {
        if (written[at] == '#') escaped += '\'';
        if (written[at] == '\'' && at + 1 < written.size()) escaped += written[at++];
        escaped += written[at];
      }
      // Not every program reads a column that stands with no brackets of its own after a part.
      const bool lacks_brackets = text_[column.start - 1] != '[' && reference.table == kNoNode;
      if (lacks_brackets) {
        edits.push_back({column, absl::StrCat("[", escaped, "]")});
      } else if (escaped != written) {
        edits.push_back({column, escaped});
      }
      is_refused |= escaped != written;
      columns.push_back(absl::StrCat("[", escaped, "]"));
    }
    if (reference.has_at) {
      edits = {{reference.inside, columns.empty() ? storage_.this_row
                                                  : absl::StrCat("[", storage_.this_row, "],",
                                                                 absl::StrJoin(columns, ":"))}};
    }
    Respelling::Kind kind = Respelling::kRefused;
    if (reference.table == kNoNode) {
      const std::optional<uint32_t> meant = TableMeant(formula_, reference);
      const std::string& own = formula_.names().own_table();
      // Without a whole workbook, nothing says that the formula stands outside a table.
      if (!is_refused && (!own.empty() || !symbols_.complete())) kind = Respelling::kUnqualified;
      const uint32_t start = formula_.TokenOf(node).span.start;
      edits.insert(edits.begin(), {{start, start}, meant ? symbols_.symbol(*meant).name : own});
      if (edits[0].replacement.empty()) edits.clear();
      if (edits.empty() && kind == Respelling::kUnqualified) return;
    } else if (edits.empty()) {
      return;
    }
    found_.push_back({kind, formula_.SpanOf(node), "", std::move(edits)});
  }

  const Formula& formula_;
  const Tree& tree_ = formula_.tree();
  const std::string& text_ = formula_.source.text;
  const Storage& storage_ = formula_.language().storage;
  const SymbolIndex& symbols_ = formula_.names().symbols();
  std::vector<Respelling> found_;
};

// Where several places start together, the outer one opens first. Where they end, it closes last.
Edits InOrder(const std::vector<Respelling>& all) {
  Edits edits;
  for (auto each = all.rbegin(); each != all.rend(); ++each) edits.push_back(each->edits[0]);
  for (const Respelling& each : all)
    edits.insert(edits.end(), each.edits.begin() + 1, each.edits.end());
  SortEdits(&edits);
  Edits joined;
  for (Edit& edit : edits) {
    if (!joined.empty() && joined.back().span.end == edit.span.start) {
      joined.back().span.end = edit.span.end;
      joined.back().replacement += edit.replacement;
    } else {
      joined.push_back(std::move(edit));
    }
  }
  return joined;
}

// Whether each name that a call declares can be one.
bool DeclaresOnlyNames(const Formula& formula) {
  for (NodeIndex node = 0; node < formula.tree().root(); ++node) {
    if (formula.tree()[node].next_sibling != kNoNode && formula.ParameterOf(node).declares &&
        (formula.tree()[node].kind != Node::kLeaf || !formula.IsLocal(node)))
      return false;
  }
  return true;
}

// Otherwise the right spelling would turn an error that shows into one value of many, in silence.
bool WorksAsWritten(const Formula& formula) {
  return formula.language().storage.knows_arrays &&
         (formula.setting().request().marks_arrays || formula.names().form().computes_arrays ||
          ArraysIn(formula).need <= ArrayUse::kIdle);
}

// False if no file can hold it.
bool WriteOneAsStored(const Formula& typed, Candidate* repair) {
  const Formula mended(typed.setting(), repair->formula);
  const std::vector<Respelling> all = FindRespellings(mended);
  if (absl::c_all_of(
          all, [](const Respelling& each) { return each.kind == Respelling::kUnqualified; })) {
    // The repair may have written a prefix itself.
    const auto has_prefix = [&](const Edit& edit) {
      return absl::c_any_of(typed.language().syntax.prefixes, [&](const std::string& prefix) {
        return absl::StrContains(edit.replacement, prefix);
      });
    };
    if (repair->safe && absl::c_any_of(repair->edits, has_prefix))
      repair->safe = WorksAsWritten(mended);
    return true;
  }
  std::optional<Candidate> stored = Respell(mended, all);
  if (!stored) return false;
  repair->edits = ComposeEdits(repair->edits, repair->formula, stored->edits);
  repair->formula = std::move(stored->formula);
  repair->safe &= stored->safe;
  return true;
}

}  // namespace

std::vector<Respelling> FindRespellings(const Formula& formula) { return Respeller(formula).Run(); }

std::optional<Candidate> Respell(const Formula& formula, const std::vector<Respelling>& all) {
  if (absl::c_any_of(all, [](const Respelling& each) { return each.edits.empty(); }))
    return std::nullopt;
  Candidate stored{"", InOrder(all), 0, kStoredConfidence};
  ShrinkEdits(formula.source.text, &stored.edits);
  if (const std::optional<RuleId> rule = formula.setting().BuiltIn(kScreenForm)) {
    for (Edit& edit : stored.edits)
      edit = formula.language().MakeEdit(*rule, edit.span, edit.replacement);
    stored.cost = formula.language().rules[*rule].cost;
  }
  stored.formula = ApplyEdits(formula.source.text, stored.edits);
  if (stored.formula.size() > kMaxFormulaBytes) return std::nullopt;
  const Formula result(formula.setting(), stored.formula);
  if (!result.valid()) return std::nullopt;
  stored.safe = DeclaresOnlyNames(result) && WorksAsWritten(result);
  return stored;
}

std::vector<Diagnostic> RefusalsOf(const Formula& formula, const std::vector<Respelling>& all) {
  const auto is_refused = [](const Respelling& each) { return each.kind == Respelling::kRefused; };
  auto first = absl::c_find_if(all, [](const Respelling& each) { return each.edits.empty(); });
  if (first == all.end()) first = absl::c_find_if(all, is_refused);
  if (first == all.end()) return {};
  const std::string& text = formula.source.text;
  const std::string written = Excerpt(first->span.In(text));
  const Phrase phrase =
      first->edits.empty()
          ? Phrase("screen-form.no-table",
                   "A file cannot hold {text} without the name of its table")
          : Phrase("screen-form.only-shown",
                   "Only the screen shows {text}. A file that holds it so does not open");
  return {WordedFault(first->span, kScreenForm, Say(phrase, {{"text", written}}))};
}

Result RefuseScreenForm(const Formula& formula) {
  const std::vector<Respelling> all = FindRespellings(formula);
  Result result;
  result.diagnostics = RefusalsOf(formula, all);
  if (result.diagnostics.empty()) return result;
  if (std::optional<Candidate> stored = Respell(formula, all))
    result.candidates = {*std::move(stored)};
  return result;
}

void WriteAsStored(const Formula& typed, std::vector<Candidate>* repairs) {
  std::vector<Candidate> stored;
  for (Candidate& repair : *repairs) {
    const auto is_same = [&](const Candidate& other) { return other.formula == repair.formula; };
    if (WriteOneAsStored(typed, &repair) && absl::c_none_of(stored, is_same))
      stored.push_back(std::move(repair));
  }
  *repairs = std::move(stored);
}

}  // namespace lastmile
