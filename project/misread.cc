#include "project/misread.h"

#include "absl/algorithm/container.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "engine/semantics/types/type_rules.h"
#include "engine/text/unicode.h"
#include "project/codes.h"
#include "project/problems.h"
#include "re2/re2.h"

namespace lastmile {
namespace {

constexpr size_t kLongestList = 255;

constexpr Phrase kListMessage =
    Phrase("unquoted-text.list",
           "A validation's entries go in one pair of double quotes, with commas between them");

std::string Unbracketed(const std::string& text) {
  static const RE2 kBracketed(R"((?s)\s*[\[{(](.*)[\]})]\s*)");
  std::string inside = text;
  RE2::FullMatch(text, kBracketed, &inside);
  return inside;
}

// Of a list of quoted texts or of numbers, as an array has them or another language prints them.
std::optional<std::vector<std::string>> EntriesOf(const std::string& list) {
  static const RE2 kEntry(R"re(\s*(?:"([^"]*)"|'([^']*)'|(-?[\d.]+))\s*(?:[,;]|$))re");
  const std::string inside = Unbracketed(list);
  std::vector<std::string> entries;
  re2::StringPiece rest(inside);
  for (std::string a, b, c; !rest.empty() && RE2::Consume(&rest, kEntry, &a, &b, &c);)
    entries.push_back(absl::StrCat(a, b, c));
  return rest.empty() && entries.size() > 1 ? std::optional(entries) : std::nullopt;
}

class Rereader {
 public:
  Rereader(const Project& project, size_t site, const std::string& formula, const Result& result)
      : project_(project), index_(site), formula_(formula), result_(result) {}

  std::optional<Problem> Run() const {
    static const RE2 kQuoted(R"re((?s)"((?:[^"]|"")*)")re");
    if (site_.role == Site::kCell) return AsLabel();
    if (site_.role == Site::kThreshold) return AsFixedCells();
    if (!absl::c_linear_search(
            std::array{Site::kTest, Site::kChoices, Site::kComparand, Site::kLimit}, site_.role))
      return std::nullopt;
    if (std::string text; RE2::FullMatch(body_, kQuoted, &text))
      return OfText(absl::StrReplaceAll(text, {{"\"\"", "\""}}));
    if (auto problem = site_.role == Site::kChoices ? AsSource() : AsDate()) return problem;
    if (Works(result_)) return std::nullopt;
    return site_.role == Site::kChoices     ? AsList()
           : site_.role == Site::kComparand ? AsComparand()
                                            : std::nullopt;
  }

 private:
  static bool Works(const Result& result) {
    return result.outcome == Outcome::kValid &&
           absl::c_none_of(result.findings, [](const Finding& finding) {
             return finding.severity == Severity::kError;
           });
  }

  Problem Fault(const char* code, Wording message) const {
    Problem problem = ProblemWith(site_.place, formula_, code, std::move(message));
    problem.origin = Problem::kFault;
    return problem;
  }

  Problem Quote(const std::string& text, const Phrase& message, bool is_plain) const {
    Problem problem = Fault(kUnquotedText, Say(message));
    if (CountUtf16Units(text) > kLongestList) return problem;
    const std::string quoted =
        absl::StrCat("=\"", absl::StrReplaceAll(text, {{"\"", "\"\""}}), "\"");
    problem.fixes = {Replacing(problem, quoted, is_plain ? kCertainFix : kLikelyFix, is_plain)};
    return problem;
  }

  // Whether a word of it is a name of the workbook's, or a function that it calls.
  bool HasKnownName() const {
    static const RE2 kWord(R"(([\pL_][\pL\d_.]*)(\(?))");
    const ContextIndex& names = *project_.names();
    re2::StringPiece rest(body_);
    for (std::string word, call; RE2::FindAndConsume(&rest, kWord, &word, &call);) {
      const std::optional<uint32_t> symbol = names.Find(SymbolIndex::kValues, word);
      const bool is_column = symbol && names.symbol(*symbol).owner &&
                             names.symbol(*names.symbol(*symbol).owner).kind == Symbol::kTable;
      if ((symbol && !is_column) ||
          (!call.empty() && project_.language().translations[0].by_name.contains(FoldCase(word))))
        return true;
    }
    return false;
  }

  // It has none of the marks that only a formula has, and none of its names.
  bool IsProse(const std::string& text) const {
    static const RE2 kOfFormula(R"(["\[{]|![$\w]|\$[A-Za-z]|\w\$\d|^\s*')");
    return !RE2::PartialMatch(text, kOfFormula) && !HasKnownName();
  }

  bool HasSafeRepair() const { return !result_.candidates.empty() && result_.candidates[0].safe; }

  std::optional<Problem> AsLabel() const {
    static const RE2 kRuled(R"((?s)==.*==\s*|=[^\pL\d"]{2,}|=(?:==|[=-]+>|>+)\s.*)");
    static const RE2 kWords(R"(=[-=*]*\s+\pL[\pL\d&/%,.:'-]*(?:\s+[\pL\d&/%,.:'()-]+)+\s*[-=*]*)");
    if (result_.outcome == Outcome::kValid) return std::nullopt;
    const std::string typed = site_.has_sign ? "=" + formula_ : formula_;
    if (!RE2::FullMatch(typed, kRuled) && !(RE2::FullMatch(typed, kWords) && IsProse(body_) &&
                                            AreasIn(typed).empty() && !HasSafeRepair()))
      return std::nullopt;
    Problem problem = ProblemWith(
        site_.place, typed, kLabelAsFormula,
        Say("label-as-formula",
            "This looks like a label, but is stored as a formula, which Excel refuses"));
    // No formula is left, so it is not safe.
    problem.fixes = {{typed, {}, 0, kLikelyFix}};
    problem.origin = Problem::kOfHolding;
    problem.holding = Holding::kAsText;
    return problem;
  }

  std::optional<Problem> AsFixedCells() const {
    Edits edits;
    for (auto [span, area] : AreasIn(formula_)) {
      for (Corner* corner : {&area.first, &area.last}) {
        corner->fixed_column = corner->column != 0;
        corner->fixed_row = corner->row != 0;
      }
      if (!absl::EqualsIgnoreCase(span.In(formula_), area.Text()))
        edits.push_back({span, area.Text()});
    }
    if (edits.empty() || !Works(result_)) return std::nullopt;
    Problem problem = Fault(
        kRelativeThreshold,
        Say("relative-threshold",
            "Data bars, colour scales and icons take only references that are fixed with '$'"));
    problem.span = edits[0].span;
    problem.fixes = {Replacing(problem, ApplyEdits(formula_, edits), kLikelyFix, false)};
    return problem;
  }

  std::optional<Problem> OfText(const std::string& text) const {
    static const RE2 kLikeFormula(
        R"((?s)=.+|[A-Z][A-Z\d.]+\(.*\)|[^,]*(?:!\$?[A-Z]{1,3}\$?[\d:]|\$[A-Z]{1,3}\$?\d)[^,]*)");
    if (site_.role == Site::kChoices && CountUtf16Units(text) > kLongestList) {
      return Fault(kBadList, Say("bad-list.length",
                                 "A list may have at most {most} characters. Put its entries in "
                                 "cells, and refer to those",
                                 {{"most", kLongestList}}));
    }
    if (const auto entries =
            site_.role == Site::kChoices && text.starts_with('[') ? EntriesOf(text) : std::nullopt)
      return Quote(absl::StrJoin(*entries, ","), kListMessage, false);
    // A test that is text is never true.
    const bool is_test = site_.role == Site::kTest;
    if (!is_test && !RE2::FullMatch(text, kLikeFormula)) return std::nullopt;
    const std::string inner = text.starts_with('=') ? text : "=" + text;
    const absl::StatusOr<Result> result =
        Repair(project_.language(), project_.RequestFor(0, index_, inner));
    const auto is_plain = [](const Finding& each) {
      return each.severity != Severity::kError || !each.fixes.empty();
    };
    if (!result.ok() || result->outcome != Outcome::kValid ||
        !absl::c_all_of(result->findings, is_plain))
      return std::nullopt;
    Problem problem = Fault(kQuotedFormula, Say("quoted-formula.in-rule",
                                                "In quotes this is a text, and is not calculated"));
    problem.severity = is_test ? Severity::kError : Severity::kWarning;
    problem.fixes = {Replacing(problem, inner, is_test ? kCertainFix : kLikelyFix, is_test)};
    return problem;
  }

  std::optional<Problem> AsDate() const {
    static const RE2 kDate(R"((\d{4})-(0[1-9]|1[0-2])-([0-3]\d)(?:[ T]00:00:00)?)");
    int year = 0;
    int month = 0;
    int day = 0;
    if (!RE2::FullMatch(body_, kDate, &year, &month, &day)) return std::nullopt;
    Problem problem = Fault(
        kDateAsDivision, Say("date-as-division.in-rule", "This is a subtraction, and not a date"));
    problem.severity = result_.outcome == Outcome::kValid ? Severity::kWarning : Severity::kError;
    problem.fixes = {Replacing(problem, absl::StrCat("=DATE(", year, ",", month, ",", day, ")"),
                               kLikelyFix, false)};
    return problem;
  }

  // A list that is not written out must be one row or one column of cells.
  std::optional<Problem> AsSource() const {
    static const RE2 kCall(R"((?s)(?:_xl\w+\.)*([\w.]+)\(.*\))");
    static const RE2 kRange(R"((?:(?:'[^']+'|[^\s(]+)!)?([$\w:]+))");
    const Language& language = project_.language();
    std::string part;
    if (RE2::FullMatch(body_, kRange, &part)) {
      const std::optional<Area> area = Area::Parse(part);
      if (!area || area->rows() == 1 || area->columns() == 1 || !Works(result_))
        return std::nullopt;
      return Fault(kBadList,
                   Say("bad-list.shape", "A list's cells must be in one row or one column"));
    }
    if (!RE2::FullMatch(body_, kCall, &part)) return std::nullopt;
    const auto& functions = language.translations[0].by_name;
    const auto function = functions.find(FoldCase(part));
    if (function == functions.end() ||
        language.types[language.functions[function->second].result].name != "array")
      return std::nullopt;
    return Fault(kBadList, Say("bad-list.array",
                               "A list takes cells, and not an array. Put this formula in a cell "
                               "such as F2, and refer to $F$2#"));
  }

  std::optional<Problem> AsList() const {
    if (const auto entries = EntriesOf(body_)) {
      const auto has_comma = [](const std::string& entry) { return absl::StrContains(entry, ','); };
      return Quote(absl::StrJoin(*entries, ","), kListMessage,
                   absl::c_none_of(*entries, has_comma));
    }
    const std::string inside = Unbracketed(body_);
    const std::vector<WrittenArea> areas = AreasIn(body_);
    const bool has_range = absl::c_any_of(areas, [](const WrittenArea& each) {
      return each.area.is_range && each.area.first.column != 0;
    });
    if (!absl::StrContains(body_, ',') || !IsProse(inside) || has_range) return std::nullopt;
    // Q1,Q2 may be entries, or the cells that hold them. So may a slip in a call look.
    static const RE2 kCall(R"(\w\()");
    if (RE2::PartialMatch(body_, kCall) && !result_.candidates.empty()) return std::nullopt;
    const bool has_cells =
        absl::c_any_of(areas, [](const WrittenArea& each) { return !each.area.is_range; });
    return Quote(inside, kListMessage,
                 inside == body_ && !has_cells && !RE2::PartialMatch(body_, kCall));
  }

  std::optional<Problem> AsComparand() const {
    static const RE2 kStartsAsText(R"((?s)[^=<>]*\pL[^=<>]*)");
    // As names and sums of them are written, and words are not.
    static const RE2 kLikeName(R"([-+*/^&_]|\p{Ll}\p{Lu}|\w\()");
    if (!RE2::FullMatch(body_, kStartsAsText) || !IsProse(body_)) return std::nullopt;
    const bool has_cells = !AreasIn(body_).empty();
    const bool has_repair =
        !result_.candidates.empty() && result_.candidates[0].confidence >= kLikelyFix;
    if (has_cells && has_repair) return std::nullopt;
    const bool may_be_name = absl::c_any_of(result_.candidates, [](const Candidate& repair) {
      return absl::c_any_of(repair.edits, [](const Edit& edit) { return edit.rule == kSpelling; });
    });
    if (may_be_name && HasSafeRepair()) return std::nullopt;
    // NA may be the text, or lack its brackets.
    Problem problem = Quote(
        body_,
        Phrase("unquoted-text.comparand",
               "A text that a cell is compared with goes in double quotes"),
        !has_cells && !may_be_name && !HasSafeRepair() && !RE2::PartialMatch(body_, kLikeName));
    if (HasSafeRepair()) {
      problem.fixes.push_back(result_.candidates[0]);
      for (Candidate& fix : problem.fixes)
        std::tie(fix.confidence, fix.safe) = std::pair(kUnlikelyFix, false);
    }
    return problem;
  }

  const Project& project_;
  const size_t index_;
  const Site& site_ = project_.book().sites[index_];
  const std::string& formula_;
  const std::string body_ = formula_.substr(1);
  const Result& result_;
};

}  // namespace

Problem ExtraEqualsOf(const Site& site, const std::string& formula) {
  Problem problem =
      ProblemWith(site.place, "=" + formula, kExtraEquals,
                  Say("extra-equals.stored", "The formula is stored with one '=' too many"));
  problem.span = {1, 2};
  problem.fixes = {Replacing(problem, formula, kCertainFix, true)};
  problem.origin = Problem::kOfHolding;
  return problem;
}

std::optional<Problem> FindMisread(const Project& project, size_t site, const std::string& formula,
                                   const Result& result) {
  if (project.book().grid.sheets.empty() || project.book().sites[site].is_text) return std::nullopt;
  return Rereader(project, site, formula, result).Run();
}

}  // namespace lastmile
