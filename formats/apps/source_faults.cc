#include "formats/apps/source_faults.h"

#include "absl/container/flat_hash_map.h"
#include "absl/strings/match.h"
#include "engine/text/speller.h"
#include "engine/text/unicode.h"
#include "re2/re2.h"

namespace lastmile {
namespace {

Problem InFormula(const Site& site, size_t index, const char* code, Wording message, Span span) {
  return {.place = site.place,
          .formula = site.formula,
          .code = code,
          .wording = std::move(message),
          .span = span,
          .site = index};
}

Problem OfMisreadLine(const YamlFormula& formula, const Site& site, size_t index, bool is_old) {
  const std::string& text = site.formula;
  const bool is_joined = HasJoinedComment(formula);
  const size_t at =
      is_joined ? text.rfind("//", text.find('\n'))
                : std::min({text.find(": "), text.find(is_old ? "#" : " #"), text.size() - 1});
  const Wording cause =
      is_joined ? Say("yaml-syntax.joined-comment", "YAML joins the next lines into this comment")
      : is_old && text[at] == '#'
          ? Say("yaml-syntax.hash", "A formula on one line cannot hold '#' here")
          : Say("yaml-syntax.misread", "YAML misreads ': ' and ' #' in a formula on one line");
  Problem problem =
      InFormula(site, index, kYamlSyntax,
                cause.Then(Say("yaml-syntax.write-block",
                               "Write |- after the key, and the formula below it")),
                {static_cast<uint32_t>(at), static_cast<uint32_t>(std::min(at + 2, text.size()))});
  problem.fixes = {{text, {}, 0, kCertainFix, !site.may_be_cut}};
  return problem;
}

// The value may be a formula, or else the text that one should give.
Problem OfMissingSign(const YamlFormula& formula, const Site& site, size_t index) {
  // Those that read the same as text.
  static const RE2 kLiteral(R"(-?(?:0|[1-9]\d{0,8})(?:\.\d{0,5}[1-9])?|true|false)");
  static const RE2 kLikeCode(R"(\w[(.][\w"')]|^["\[{!]|\s[-+*/&=<>]\s|^[a-z_]\w*$)");
  const std::string& text = site.formula;
  const Span all = {0, static_cast<uint32_t>(text.size())};
  Problem problem =
      InFormula(site, index, kMissingEquals,
                Say("missing-equals.property", "{property} needs = before its formula",
                    {{"property", Excerpt(formula.property)}}),
                all);
  const bool is_bare = formula.style != YamlFormula::kQuoted;
  const bool is_literal = is_bare && RE2::FullMatch(text, kLiteral);
  if (is_literal || (RE2::PartialMatch(text, kLikeCode) && (is_bare || !IsPlainWord(text)))) {
    problem.fixes = {
        {text, {}, 0, is_literal ? kCertainFix : kLikelyFix, is_literal && !site.may_be_cut}};
    problem.holding = Holding::kAsFormula;
    return problem;
  }
  // One word alone may as well be a name.
  const bool is_text = !is_bare || absl::StrContains(text, ' ');
  const std::string quoted = Written({CellValue::kText, text});
  problem.fixes = {
      {quoted,
       {WordedEdit(all, quoted, kMissingEquals, Say("remedy.write-as-text", "Write it as text"))},
       0,
       is_text ? kLikelyFix : kUnlikelyFix}};
  return problem;
}

// As a screen is.
bool IsInTopSection(const std::vector<YamlEntry>& entries, uint32_t entry) {
  const std::optional<uint32_t> section = entries[entry].parent;
  return section && !entries[*section].parent &&
         (entries[*section].key == "Screens" || entries[*section].key == "ComponentDefinitions");
}

// All under a misspelt one would be passed over.
void CheckSection(const YamlEntry& entry, AppFile* file) {
  static const Speller kSections({"Properties", "Children", "Control", "CustomProperties"});
  const std::vector<Speller::Match> like = kSections.Like(entry.key, Speller::kSlips);
  if (like.empty() || like[0].name == entry.key || like[0].distance > 1 || !like[0].plain) return;
  file->problems.push_back(
      file->ProblemIn({entry.key, entry.key_span}, kUnknownProperty,
                      Say("unknown-property.section", "'{key}' is no part of a source. Use {meant}",
                          {{"key", Excerpt(entry.key)}, {"meant", like[0].name}})));
  file->may_hide_names = true;
}

}  // namespace

bool NeedsBlock(const YamlFormula& formula, bool is_old) {
  return formula.style == YamlFormula::kPlain && !FitsOnLine(formula.text, is_old);
}

bool HasJoinedComment(const YamlFormula& formula) {
  return formula.style == YamlFormula::kPlain && absl::StrContains(formula.text, '\n');
}

void AddFaultsOfFormula(const YamlFormula& formula, size_t site, AppFile* file) {
  const bool is_old = file->origin == AppFile::kOldSource;
  if (formula.lacks_sign) {
    file->problems.push_back(OfMissingSign(formula, file->sites[site], site));
  } else if (NeedsBlock(formula, is_old)) {
    file->problems.push_back(OfMisreadLine(formula, file->sites[site], site, is_old));
  } else if (is_old && formula.comment.size() > 0) {
    file->problems.push_back(file->ProblemIn(
        {"#", {formula.comment.start, formula.comment.start + 1}}, kYamlSyntax,
        Say("yaml-syntax.hash-comment",
            "A formula on one line cannot have '#' after it here. Start a comment with //")));
  }
}

void AddFaultOfMark(const YamlMark& mark, AppFile* file) {
  static constexpr std::pair<Phrase, const char*> kTold[] = {
      {Phrase("yaml-syntax.no-break-space",
              "A no-break space follows this key, where YAML needs a plain one"),
       " "},
      {Phrase("yaml-syntax.folded",
              "After >, YAML joins the next line into a comment of this formula. Write | instead"),
       "|"},
      {Phrase("yaml-syntax.tab", "A source is indented with spaces, and not with tabs"), ""}};
  const auto& [phrase, meant] = kTold[mark.kind];
  Problem problem = file->ProblemIn({"", mark.span}, kYamlSyntax, Say(phrase));
  const bool is_safe = mark.kind == YamlMark::kHardSpace && !file->may_hide_names;
  if (*meant != '\0') {
    problem.fixes = {{meant,
                      {WordedEdit(problem.span, meant, kYamlSyntax, problem.wording)},
                      0,
                      is_safe ? kCertainFix : kLikelyFix,
                      is_safe}};
  }
  file->problems.push_back(std::move(problem));
}

void AddFaultsOfEntries(const std::vector<YamlEntry>& entries, AppFile* file) {
  // By parent and key: the item of the parent's list in which it was last seen.
  absl::flat_hash_map<std::pair<uint32_t, absl::string_view>, uint32_t> seen;
  std::vector<uint32_t> items(entries.size() + 1);
  for (const YamlEntry& entry : entries) {
    const uint32_t parent = entry.parent.value_or(entries.size());
    const AppWord key = {entry.key, entry.key_span};
    items[parent] += entry.in_list ? 1 : 0;
    const auto [earlier, is_new] = seen.try_emplace({parent, entry.key}, items[parent]);
    if (!is_new && std::exchange(earlier->second, items[parent]) == items[parent]) {
      file->problems.push_back(file->ProblemIn(
          key, kDuplicateKey,
          Say("duplicate-key", "'{key}' is given twice here", {{"key", Excerpt(entry.key)}})));
    }
    if (entry.is_flow) {
      file->problems.push_back(file->ProblemIn(
          key, kNotChecked,
          Say("not-checked.brackets",
              "What '{key}' has in brackets was not checked. Write each entry on a line of its own",
              {{"key", Excerpt(entry.key)}})));
      file->problems.back().severity = Severity::kWarning;
      file->may_hide_names = true;
    }
    const bool is_in_object =
        entry.parent && (entries[parent].in_list || entries[parent].key == "App");
    if (file->origin == AppFile::kSource && !entry.in_list && !entry.formula &&
        (is_in_object || (entry.parent && IsInTopSection(entries, parent))))
      CheckSection(entry, file);
  }
}

}  // namespace lastmile
