// Tells files' formats by their names.
#pragma once

#include <filesystem>
#include <string>

#include "absl/strings/string_view.h"

namespace lastmile {

enum class Format : uint8_t {
  kNone,
  kWorkbook,
  kOtherWorkbook,
  kAppSource,
  kAppPackage,
  kTable,
  kTmdl,
  kBim,
  kDax
};

inline constexpr char kReferencesFolder[] = "References";

Format FormatOf(const std::filesystem::path& path);

// For an extension in lower case, such as ".pbix": how to get files that can be checked from such a
// one. Empty if there is no way.
absl::string_view HowToCheck(absl::string_view extension);

// A path as a URI writes it, with "%20" and the like decoded.
std::string DecodePercents(absl::string_view path);

// One of the text files of a Power BI model.
bool IsModelFile(const std::filesystem::path& path);

// A Power Apps source by its name, which any other YAML file is not.
bool IsAppSource(const std::filesystem::path& path);
// What may tell an app's sources of their data: a package, or a file in "References".
bool IsAppReferences(const std::filesystem::path& path);

enum class SourceFormat : uint8_t {
  kNew,
  kOld,    // .fx.yaml, which only looks like YAML.
  kOther,  // It is YAML, but may be no app's.
};
SourceFormat SourceFormatOf(const std::filesystem::path& path);

}  // namespace lastmile
