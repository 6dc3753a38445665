// Bearer tokens.
#pragma once

#include <array>
#include <filesystem>
#include <mutex>
#include <string>
#include <vector>

#include "absl/status/statusor.h"

namespace lastmile {

// A token a line. Blank lines and those that start with "#" are passed over. No error
// quotes the file.
absl::StatusOr<std::vector<std::string>> ReadTokens(const std::filesystem::path& file);

// Any thread may call it.
class Tokens {
 public:
  // With no file, everyone is let in. With one, no one is until Refresh succeeds.
  explicit Tokens(std::filesystem::path file) : file_(std::move(file)) {}

  // After an error the old tokens still hold.
  absl::Status Refresh();
  // Takes the value of the authorization header. Its time does not depend on any match.
  absl::Status Check(absl::string_view authorization) const;

  bool required() const { return !file_.empty(); }

 private:
  using Digest = std::array<unsigned char, 32>;
  static Digest DigestOf(absl::string_view token);

  const std::filesystem::path file_;
  mutable std::mutex mutex_;
  std::vector<Digest> digests_;
};

}  // namespace lastmile
