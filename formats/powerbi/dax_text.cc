#include "formats/powerbi/dax_text.h"

#include "absl/container/flat_hash_set.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "engine/text/unicode.h"
#include "re2/re2.h"

namespace lastmile {
namespace {

// What the pattern's group covers in the text, wherever it matches in the code.
std::vector<std::string> FindInCode(absl::string_view dax, const std::string& code,
                                    const RE2& pattern) {
  std::vector<std::string> found;
  re2::StringPiece rest = code;
  for (re2::StringPiece group; RE2::FindAndConsume(&rest, pattern, &group);)
    found.emplace_back(dax.substr(group.data() - code.data(), group.size()));
  return found;
}

}  // namespace

std::string CodeOfDax(absl::string_view dax) {
  struct Enclosure {
    absl::string_view opener;
    bool is_comment;
    absl::string_view closer;  // Empty for the end of the line.
    bool spans_lines = false;
  };
  static constexpr Enclosure kEnclosures[] = {{"//", true, ""},         {"--", true, ""},
                                              {"/*", true, "*/", true}, {"\"", false, "\"", true},
                                              {"'", false, "'"},        {"[", false, "]"}};
  std::string code(dax);
  for (size_t at = 0; at < dax.size(); ++at) {
    for (const auto& [opener, is_comment, closer, spans_lines] : kEnclosures) {
      if (!absl::StartsWith(dax.substr(at), opener)) continue;
      size_t end = at + opener.size();
      const auto closes = [&, closer = closer] {
        return !closer.empty() && absl::StartsWith(dax.substr(end), closer);
      };
      while (end < dax.size() && !closes() &&
             (spans_lines || (dax[end] != '\n' && dax[end] != '\r')))
        ++end;
      const size_t after = closes() ? end + closer.size() : end;
      for (size_t i = is_comment ? at : at + 1; i < (is_comment ? after : end); ++i)
        code[i] = is_comment ? ' ' : '_';
      at = after - 1;
      break;
    }
  }
  return code;
}

std::vector<std::string> LabelsIn(absl::string_view dax) {
  static const RE2 kLabel(R"re("(_+)"\s*,)re");
  return FindInCode(dax, CodeOfDax(dax), kLabel);
}

std::vector<std::string> NamesUsedBy(absl::string_view dax) {
  static const RE2 kUnsure(
      R"((?i)\b(?:NAMEOF|ISSELECTEDMEASURE|DETAILROWS|INFO\.|COLUMNSTAT|LINEST))");
  // A name with a doubled "]" is passed over.
  static const RE2 kName(R"(\[(_+)\](?:[^\]]|$))");
  static const RE2 kText(R"re("(_*)")re");
  const std::string code = CodeOfDax(dax);
  if (RE2::PartialMatch(code, kUnsure)) return {};
  absl::flat_hash_set<std::string> seen;
  for (const std::string& text : FindInCode(dax, code, kText)) seen.insert(FoldCase(text));
  std::vector<std::string> names;
  for (const std::string& name : FindInCode(dax, code, kName)) {
    if (seen.insert(FoldCase(name)).second) names.push_back(FoldCase(name));
  }
  return names;
}

ModelNames::Function FunctionOfDax(std::string name, absl::string_view expression) {
  const std::string code = CodeOfDax(expression);
  const absl::string_view list = absl::StripLeadingAsciiWhitespace(code);
  ModelNames::Function function{std::move(name)};
  uint32_t count = 0;
  uint32_t optional = 0;
  for (size_t at = 1, depth = 1; absl::StartsWith(list, "(") && at < list.size(); ++at) {
    const char c = list[at];
    if ((c == ')' || c == '}') && --depth == 0) {
      if (!absl::StartsWith(absl::StripLeadingAsciiWhitespace(list.substr(at + 1)), "=>")) break;
      function.min_arguments = count - std::min(count, optional);
      function.max_arguments = count;
      break;
    }
    if (c == '(' || c == '{') ++depth;
    if (count == 0 ? !absl::ascii_isspace(c) : depth == 1 && c == ',') ++count;
    if (depth == 1 && c == '=') ++optional;
  }
  return function;
}

}  // namespace lastmile
