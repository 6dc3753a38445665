#include "formats/apps/source.h"

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "engine/status_macros.h"
#include "formats/apps/app_names.h"
#include "formats/apps/yaml_scanner.h"
#include "re2/re2.h"

namespace lastmile {
namespace {

bool NeedsBlock(const YamlFormula& formula) {
  return formula.style == YamlFormula::kPlain && !FitsOnLine(formula.text);
}

// The scanner keeps the line end after a comment, where YAML would not.
bool HasJoinedComment(const YamlFormula& formula) {
  return formula.style == YamlFormula::kPlain && absl::StrContains(formula.text, '\n');
}

class AppSource final : public Document {
 public:
  AppSource(TextFile file, bool is_old) : file_(std::move(file)) {
    YamlOutline outline = ScanYaml(file_, is_old);
    formulas_ = std::move(outline.formulas);
    AppNames defined;
    for (const std::string& name : outline.objects) defined.AddObject(name);
    // The older format only looks like YAML. A problem may have cut any formula, or joined two.
    const std::optional<YamlProblem> problem =
        is_old ? std::nullopt : FindYamlProblem(WithoutMisreadLines());
    for (const YamlFormula& formula : formulas_) {
      defined.AddFormula(formula.property, formula.text);
      const Position position = file_.PositionOf(formula.value.start);
      sites.push_back(SiteOfProperty(formula.property, formula.text,
                                     absl::StrCat(position.line, ":", position.column)));
      sites.back().may_be_cut = problem || formula.may_be_cut || HasJoinedComment(formula);
      if (NeedsBlock(formula)) ReportLine(formula);
    }
    dialect = DialectOfApp(is_old);
    names = defined.ToContext();
    if (problem) ReportProblem(*problem);
  }

  absl::StatusOr<std::string> Rewrite(Mend mend) const override {
    Edits edits;
    for (size_t site = 0; site < sites.size(); ++site) {
      if (const std::optional<Change> change = mend({site, sites[site].place, sites[site].formula}))
        Write(formulas_[site], change->edits, &edits);
    }
    if (!edits.empty() && !FindYamlProblem(file_.text()) &&
        FindYamlProblem(ApplyEdits(file_.text(), edits))) {
      return absl::InternalError("the fixes would break its YAML");
    }
    return file_.Encode(edits);
  }

  std::optional<Edit> EditOfText(size_t site, const Edits& change) const override {
    const YamlFormula& formula = formulas_[site];
    Edits edits;
    Write(formula, change, &edits);
    // A key and its value are YAML by themselves.
    const Span entry = {formula.entry, EndOfLineAt(formula.value.end)};
    for (Edit& edit : edits)
      edit.span = {edit.span.start - entry.start, edit.span.end - entry.start};
    const absl::string_view before = entry.In(file_.text());
    edits = {{entry, ApplyEdits(before, edits), "", ""}};
    if (FindYamlProblem(edits[0].replacement) && !FindYamlProblem(before)) return std::nullopt;
    ShrinkEdits(file_.text(), &edits);
    return edits.empty() ? std::nullopt : std::optional(edits[0]);
  }

  Position Locate(size_t site, uint32_t offset) const override {
    return file_.PositionOf(formulas_[site].InFile(offset));
  }

 private:
  uint32_t EndOfLineAt(uint32_t offset) const {
    return std::min(file_.text().find_first_of("\r\n", offset), file_.text().size());
  }

  // The text with the formulas that need a block blotted out, so that other problems show in place.
  std::string WithoutMisreadLines() const {
    std::string text = file_.text();
    for (const YamlFormula& formula : formulas_) {
      if (!NeedsBlock(formula)) continue;
      std::replace_if(
          text.begin() + formula.value.start, text.begin() + formula.value.end,
          [](char c) { return c == ':' || c == '#'; }, 'x');
    }
    return text;
  }

  void ReportProblem(const YamlProblem& problem) {
    const Span line =
        file_.lines()[std::min<size_t>(problem.position.line, file_.lines().size()) - 1];
    problems.push_back({.place = absl::StrCat(problem.position.line, ":", problem.position.column),
                        .formula = std::string(absl::StripAsciiWhitespace(line.In(file_.text()))),
                        .code = kYamlSyntax,
                        .message = "This is not valid YAML: " + problem.cause,
                        .site = sites.size(),
                        .start = problem.position,
                        .end = problem.position});
  }

  void ReportLine(const YamlFormula& formula) {
    const Site& site = sites.back();
    const bool is_joined = HasJoinedComment(formula);
    const size_t at =
        is_joined
            ? site.formula.rfind("//", site.formula.find('\n'))
            : std::min({site.formula.find(": "), site.formula.find(" #"), site.formula.size() - 1});
    const Span span = {static_cast<uint32_t>(at),
                       static_cast<uint32_t>(std::min(at + 2, site.formula.size()))};
    problems.push_back(
        {.place = site.place,
         .formula = site.formula,
         .code = kYamlSyntax,
         .message = absl::StrCat(is_joined ? "YAML joins the next lines into this comment"
                                           : "YAML misreads ': ' and ' #' in a formula on one line",
                                 ". Write |- after the key, and the formula below it"),
         .span = span,
         .fixes = {{site.formula, {}, 0, 0.99, !site.may_be_cut}},
         .site = sites.size() - 1});
  }

  void Write(const YamlFormula& formula, const Edits& change, Edits* edits) const {
    const std::string text = ApplyEdits(formula.text, change);
    const std::string new_line =
        absl::StrCat(file_.LineEndAt(formula.value.start), std::string(formula.indent, ' '));
    if (formula.style == YamlFormula::kBlock ||
        (formula.style == YamlFormula::kPlain && FitsOnLine(text))) {
      for (const Edit& edit : change) {
        edits->push_back({{formula.InFile(edit.span.start), formula.InFile(edit.span.end)},
                          absl::StrReplaceAll(edit.replacement, {{"\n", new_line}}),
                          "",
                          ""});
      }
    } else if (formula.style == YamlFormula::kQuoted) {
      const bool is_single =
          file_.text()[formula.value.start] == '\'' && !absl::StrContains(text, '\n');
      edits->push_back({formula.value,
                        is_single
                            ? absl::StrCat("'=", absl::StrReplaceAll(text, {{"'", "''"}}), "'")
                            : absl::StrCat("\"=",
                                           absl::StrReplaceAll(text, {{"\\", "\\\\"},
                                                                      {"\"", "\\\""},
                                                                      {"\n", "\\n"},
                                                                      {"\r", "\\r"},
                                                                      {"\t", "\\t"}}),
                                           "\""),
                        "", ""});
    } else {
      // A comment after the formula stays on the key's line.
      const uint32_t line_end = EndOfLineAt(formula.value.end);
      edits->push_back({{formula.value.start, line_end},
                        absl::StrCat("|-", Span{formula.value.end, line_end}.In(file_.text()),
                                     new_line, "=", absl::StrReplaceAll(text, {{"\n", new_line}})),
                        "",
                        ""});
    }
  }

  const TextFile file_;
  std::vector<YamlFormula> formulas_;  // By site.
};

}  // namespace

absl::StatusOr<std::unique_ptr<Document>> OpenAppSource(absl::string_view bytes, bool is_old,
                                                        const std::string& locale) {
  LASTMILE_ASSIGN_OR_RETURN(TextFile file, TextFile::Decode(bytes, locale));
  return std::make_unique<AppSource>(std::move(file), is_old);
}

}  // namespace lastmile
