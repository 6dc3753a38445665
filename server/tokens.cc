#include "server/tokens.h"

#include <openssl/crypto.h>
#include <openssl/sha.h>

#include "absl/algorithm/container.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "engine/status_macros.h"
#include "engine/text/error_list.h"
#include "engine/text/file.h"

namespace lastmile {

absl::StatusOr<std::vector<std::string>> ReadTokens(const std::filesystem::path& file) {
  LASTMILE_ASSIGN_OR_RETURN(const std::string text, ReadText(file));
  std::vector<std::string> tokens;
  size_t number = 0;
  for (absl::string_view line : SplitLines(text)) {
    ++number;
    line = absl::StripAsciiWhitespace(line);
    if (line.empty() || line[0] == '#') continue;
    if (!absl::c_all_of(line, absl::ascii_isgraph)) {
      return absl::InvalidArgumentError(Place(file.string(), number) +
                                        ": a token is printable ASCII with no spaces");
    }
    tokens.emplace_back(line);
  }
  if (tokens.empty())
    return absl::InvalidArgumentError(file.string() + ": the file holds no token");
  return tokens;
}

// Digests all have one length, so comparing them tells nothing of a token's.
Tokens::Digest Tokens::DigestOf(absl::string_view token) {
  Digest digest{};
  SHA256(reinterpret_cast<const unsigned char*>(token.data()), token.size(), digest.data());
  return digest;
}

absl::Status Tokens::Refresh() {
  if (!required()) return absl::OkStatus();
  LASTMILE_ASSIGN_OR_RETURN(const std::vector<std::string> tokens, ReadTokens(file_));
  std::vector<Digest> digests;
  absl::c_transform(tokens, std::back_inserter(digests), DigestOf);
  const std::lock_guard lock(mutex_);
  digests_.swap(digests);
  return absl::OkStatus();
}

absl::Status Tokens::Check(absl::string_view authorization) const {
  if (!required()) return absl::OkStatus();
  constexpr absl::string_view kScheme = "Bearer ";
  if (!absl::StartsWithIgnoreCase(authorization, kScheme)) {
    return absl::UnauthenticatedError("send a token, as 'authorization: Bearer TOKEN'");
  }
  const Digest given = DigestOf(absl::StripAsciiWhitespace(authorization.substr(kScheme.size())));
  bool known = false;
  const std::lock_guard lock(mutex_);
  for (const Digest& digest : digests_)
    known |= CRYPTO_memcmp(digest.data(), given.data(), given.size()) == 0;
  return known ? absl::OkStatus() : absl::UnauthenticatedError("the token is not known");
}

}  // namespace lastmile
