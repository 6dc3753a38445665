#include "formats/file_names.h"

#include "absl/strings/ascii.h"
#include "absl/strings/escaping.h"
#include "absl/strings/match.h"
#include "re2/re2.h"

namespace lastmile {

namespace fs = std::filesystem;

Format FormatOf(const fs::path& path) {
  static constexpr std::pair<Format, absl::string_view> kExtensions[] = {
      {Format::kWorkbook, ".xlsx .xlsm .xltx .xltm "},
      {Format::kOtherWorkbook, ".xls .xlsb .ods "},
      {Format::kAppSource, ".yaml .yml "},
      {Format::kAppPackage, ".msapp "},
      {Format::kTable, ".csv .tsv "},
      {Format::kTmdl, ".tmdl "},
      {Format::kBim, ".bim "},
      {Format::kDax, ".dax "}};
  const std::string extension = absl::AsciiStrToLower(path.extension().string());
  for (const auto& [format, extensions] : kExtensions) {
    if (!extension.empty() && absl::StrContains(extensions, extension + " ")) return format;
  }
  return Format::kNone;
}

absl::string_view HowToCheck(absl::string_view extension) {
  if (extension == ".pbix" || extension == ".pbit")
    return "save a .pbix or .pbit in Power BI Desktop as a project (.pbip)";
  if (extension == ".pbip" || extension == ".pbir")
    return "a Power BI project's formulas are in its .SemanticModel folder";
  if (extension == ".zip") return "unpack a .zip first";
  if (extension == ".yaml" || extension == ".yml")
    return "the name of an app's source ends in .pa.yaml or .fx.yaml";
  return "";
}

bool IsModelFile(const fs::path& path) {
  const Format format = FormatOf(path);
  return format == Format::kTmdl || format == Format::kBim || format == Format::kDax;
}

bool IsAppSource(const fs::path& path) {
  const std::string inner = absl::AsciiStrToLower(path.stem().extension().string());
  return FormatOf(path) == Format::kAppSource && (inner == ".pa" || inner == ".fx");
}

bool IsAppReferences(const fs::path& path) {
  const std::string extension = absl::AsciiStrToLower(path.extension().string());
  return extension == ".msapp" || extension == ".msapr" ||
         (extension == ".json" && path.parent_path().filename() == kReferencesFolder);
}

SourceFormat SourceFormatOf(const fs::path& path) {
  if (!IsAppSource(path)) return SourceFormat::kOther;
  return absl::EqualsIgnoreCase(path.stem().extension().string(), ".fx") ? SourceFormat::kOld
                                                                         : SourceFormat::kNew;
}

std::string DecodePercents(absl::string_view path) {
  static const RE2 kEscape("(.*?)%([0-9A-Fa-f]{2})");
  re2::StringPiece rest(path.data(), path.size());
  std::string decoded;
  for (std::string before, digits; RE2::Consume(&rest, kEscape, &before, &digits);)
    decoded += before + absl::HexStringToBytes(digits);
  return decoded + rest.as_string();
}

}  // namespace lastmile
