#include "formats/file_names.h"

#include <set>

#include "absl/algorithm/container.h"
#include "absl/strings/ascii.h"
#include "absl/strings/escaping.h"
#include "absl/strings/match.h"
#include "re2/re2.h"

namespace lastmile {
namespace {

namespace fs = std::filesystem;

bool IsWanted(const fs::path& file) {
  const std::string name = file.filename();
  const Format format = FormatOf(file);
  if (name.starts_with("~$") || name.starts_with("._") || name.starts_with(".~lock")) return false;
  return format == Format::kAppSource ? IsAppSource(file) : format != Format::kNone;
}

void Walk(const fs::path& top, std::vector<FoundFile>* found) {
  const size_t first = found->size();
  for (std::vector<fs::path> folders = {top}; !folders.empty();) {
    const fs::path folder = std::move(folders.back());
    folders.pop_back();
    std::error_code error;
    for (fs::directory_iterator entry(folder, error), end; !error && entry != end;
         entry.increment(error)) {
      std::error_code ignored;
      const fs::path path = entry->path().lexically_normal();
      if (!entry->is_directory(ignored)) {
        if (entry->is_regular_file(ignored) && IsWanted(path)) found->push_back({path, {}});
      } else if (!entry->is_symlink(ignored) && !path.filename().string().starts_with('.')) {
        folders.push_back(path);
      }
    }
    if (error) found->push_back({folder, absl::InvalidArgumentError(error.message())});
  }
  std::sort(found->begin() + static_cast<ptrdiff_t>(first), found->end(),
            [](const FoundFile& a, const FoundFile& b) { return a.path < b.path; });
}

}  // namespace

Format FormatOf(const fs::path& path) {
  static constexpr std::pair<Format, absl::string_view> kExtensions[] = {
      {Format::kWorkbook, ".xlsx .xlsm .xltx .xltm "},
      {Format::kOtherWorkbook, ".xls .xlsb .ods "},
      {Format::kAppSource, ".yaml .yml "},
      {Format::kAppPackage, ".msapp "},
      {Format::kTable, ".csv .tsv "}};
  const std::string extension = absl::AsciiStrToLower(path.extension().string());
  for (const auto& [format, extensions] : kExtensions) {
    if (!extension.empty() && absl::StrContains(extensions, extension + " ")) return format;
  }
  return Format::kNone;
}

bool IsAppSource(const fs::path& path) {
  const std::string inner = absl::AsciiStrToLower(path.stem().extension().string());
  return FormatOf(path) == Format::kAppSource && (inner == ".pa" || inner == ".fx");
}

bool IsOldAppSource(const fs::path& path) {
  return absl::EqualsIgnoreCase(path.stem().extension().string(), ".fx");
}

std::string DecodePercents(absl::string_view path) {
  static const RE2 kEscape("(.*?)%([0-9A-Fa-f]{2})");
  re2::StringPiece rest(path.data(), path.size());
  std::string decoded;
  for (std::string before, digits; RE2::Consume(&rest, kEscape, &before, &digits);)
    decoded += before + absl::HexStringToBytes(digits);
  return decoded + rest.as_string();
}

absl::Status AboutFile(const fs::path& path, const absl::Status& status) {
  const std::string name = path.string() + ": ";
  if (status.ok() || absl::StrContains(status.message(), name)) return status;
  return {status.code(), name + std::string(status.message())};
}

std::vector<FoundFile> FindFiles(const std::vector<fs::path>& paths) {
  std::vector<FoundFile> found;
  std::error_code error;
  for (const fs::path& path : paths) {
    if (fs::is_directory(path, error)) {
      Walk(path, &found);
    } else {
      found.push_back({path, {}});
    }
  }
  // Two threads must not fix one file.
  std::set<fs::path> seen;
  std::erase_if(found, [&](const FoundFile& file) {
    const fs::path real = fs::weakly_canonical(file.path, error);
    return !seen.insert(error ? file.path : real).second;
  });
  return found;
}

}  // namespace lastmile
