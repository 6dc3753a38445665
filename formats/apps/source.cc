#include "formats/apps/source.h"

#include "absl/algorithm/container.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "engine/overseer.h"
#include "engine/status_macros.h"
#include "formats/apps/source_faults.h"
#include "formats/apps/source_objects.h"
#include "formats/apps/yaml_scanner.h"
#include "formats/stretches.h"

namespace lastmile {
namespace {

class AppSource final : public AppFile {
 public:
  AppSource(TextFile file, SourceFormat format)
      : file_(std::move(file)), is_old_(format == SourceFormat::kOld) {
    SetOrigin(is_old_ ? kOldSource : kSource);
    YamlOutline outline = ScanYaml(file_, format);
    formulas_ = std::move(outline.formulas);
    marks_ = std::move(outline.marks);
    // The older format only looks like YAML. A problem may have cut any formula, or joined two.
    const std::optional<YamlProblem> problem =
        is_old_ ? std::nullopt : FindYamlProblem(WithoutMisreadLines());
    may_hide_names =
        problem || format == SourceFormat::kOther ||
        absl::c_any_of(marks_, [](const YamlMark& mark) { return mark.kind == YamlMark::kTab; });
    for (const YamlFormula& formula : formulas_) {
      const uint32_t site =
          AddSite(formula.property, formula.text, PlaceOf(file_.PositionOf(formula.value.start)));
      sites[site].may_be_cut = problem || formula.may_be_cut || HasJoinedComment(formula);
      sites[site].lacks_sign = formula.lacks_sign;
      may_hide_names |= formula.may_be_cut;
      // What follows a formula that was cut may be the rest of it.
      if (!formula.lacks_sign || !(problem || (site > 0 && formulas_[site - 1].may_be_cut)))
        AddFaultsOfFormula(formula, site, this);
    }
    if (!may_hide_names) AddFaultsOfEntries(outline.entries, this);
    AddObjects(outline.entries, this);
    for (const YamlMark& mark : marks_) AddFaultOfMark(mark, this);
    if (problem) ReportProblem(*problem);
    if (!problem && outline.entries.empty() && format != SourceFormat::kOther) ReportUnreadText();
  }

  Problem ProblemIn(const AppWord& word, const char* code, Wording message) const override {
    return ProblemInStretch(file_, word.span, code, std::move(message));
  }

  absl::StatusOr<std::string> Rewrite(Mend mend) const override {
    Edits edits;
    for (size_t site = 0; site < sites.size(); ++site) {
      if (const std::optional<Change> change = mend({site, sites[site].place, sites[site].formula}))
        Write(formulas_[site], change->edits, &edits);
    }
    for (const YamlMark& mark : marks_) OfferStretch(file_, mark.span, mend, &edits);
    for (const AppObject& object : objects) {
      if (object.type.span.size() > 0) OfferStretch(file_, object.type.span, mend, &edits);
      for (const AppProperty& property : object.properties) {
        if (property.name.span.size() > 0) OfferStretch(file_, property.name.span, mend, &edits);
      }
    }
    SortEdits(&edits);
    if (!edits.empty() && !FindYamlProblem(file_.text()) &&
        FindYamlProblem(ApplyEdits(file_.text(), edits))) {
      return absl::InternalError("the fixes would break its YAML");
    }
    return file_.Encode(edits);
  }

  std::optional<Edit> EditOfText(size_t site, const Edits& change) const override {
    if (site >= sites.size()) return std::nullopt;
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
    return site < sites.size() ? file_.PositionOf(formulas_[site].InFile(offset)) : Position();
  }

 private:
  uint32_t EndOfLineAt(uint32_t offset) const {
    return std::min(file_.text().find_first_of("\r\n", offset), file_.text().size());
  }

  // The text with the formulas that need a block blotted out, so that other problems show in place.
  std::string WithoutMisreadLines() const {
    std::string text = file_.text();
    for (const YamlFormula& formula : formulas_) {
      if (!NeedsBlock(formula, is_old_)) continue;
      std::replace_if(
          text.begin() + formula.value.start, text.begin() + formula.value.end,
          [](char c) { return c == ':' || c == '#'; }, 'x');
    }
    for (const auto& [kind, span] : marks_) {
      if (kind == YamlMark::kHardSpace) text.replace(span.start, span.size(), span.size(), ' ');
    }
    return text;
  }

  // Such as the error page that a failed download leaves, which is valid YAML.
  void ReportUnreadText() {
    const auto line = absl::c_find_if(file_.lines(), [&](Span each) {
      const absl::string_view text = absl::StripAsciiWhitespace(each.In(file_.text()));
      return !text.empty() && text[0] != '#' && text != "---" && text != "{}";
    });
    if (line == file_.lines().end()) return;
    problems.push_back(
        ProblemIn({"", *line}, kNotChecked,
                  Say("not-checked.no-entries",
                      "This was not checked, as it does not read as an app's source")));
    problems.back().severity = Severity::kWarning;
    may_hide_names = true;
  }

  void ReportProblem(const YamlProblem& problem) {
    const Span line =
        file_.lines()[std::min<size_t>(problem.position.line, file_.lines().size()) - 1];
    problems.push_back({.place = PlaceOf(problem.position),
                        .formula = std::string(absl::StripAsciiWhitespace(line.In(file_.text()))),
                        .code = kYamlSyntax,
                        .wording = Say("yaml-syntax", "This is not valid YAML: {cause}",
                                       {{"cause", problem.cause}}),
                        .site = sites.size(),
                        .start = problem.position,
                        .end = problem.position});
  }

  void Write(const YamlFormula& formula, const Edits& change, Edits* edits) const {
    const std::string text = ApplyEdits(formula.text, change);
    const std::string new_line =
        absl::StrCat(file_.LineEndAt(formula.value.start), std::string(formula.indent, ' '));
    if (formula.style == YamlFormula::kBlock ||
        (formula.style == YamlFormula::kPlain && FitsOnLine(text, is_old_))) {
      if (formula.lacks_sign)
        edits->push_back({{formula.InFile(0), formula.InFile(0)}, "=", "", ""});
      for (const Edit& edit : change) {
        edits->push_back({{formula.InFile(edit.span.start), formula.InFile(edit.span.end)},
                          absl::StrReplaceAll(edit.replacement, {{"\n", new_line}}),
                          "",
                          ""});
      }
    } else if (formula.lacks_sign && formula.style == YamlFormula::kQuoted &&
               FitsOnLine(text, is_old_)) {
      edits->push_back({formula.value, "=" + text, "", ""});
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
  const bool is_old_;
  std::vector<YamlFormula> formulas_;  // By site.
  std::vector<YamlMark> marks_;
};

}  // namespace

absl::StatusOr<std::unique_ptr<Document>> OpenAppSource(absl::string_view bytes,
                                                        SourceFormat format,
                                                        const std::string& locale) {
  LASTMILE_ASSIGN_OR_RETURN(TextFile file, TextFile::Decode(bytes, locale));
  constexpr size_t kMemoryForLine = 600;
  LASTMILE_RETURN_IF_ERROR(Oversight::Permit(file.lines().size() * kMemoryForLine));
  return std::make_unique<AppSource>(std::move(file), format);
}

}  // namespace lastmile
