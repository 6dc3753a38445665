// Reads whole files, however people saved them.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"

namespace lastmile {

// "cannot ACTION PATH: ", and what errno says.
absl::Status SystemError(absl::string_view action, const std::filesystem::path& path);

absl::StatusOr<std::string> ReadBytes(const std::filesystem::path& path);

// UTF-8 from UTF-8, UTF-16 or UTF-32, with or without a mark, or else from
// the locale's legacy encoding. Every line end becomes "\n".
absl::StatusOr<std::string> DecodeText(absl::string_view bytes, absl::string_view locale = "");

// ReadBytes, then DecodeText.
absl::StatusOr<std::string> ReadText(const std::filesystem::path& path,
                                     absl::string_view locale = "");

// A last line end starts no further line.
std::vector<absl::string_view> SplitLines(absl::string_view text);

}  // namespace lastmile
