// The server's certificate, and whose client certificates it trusts.
#pragma once

#include <openssl/types.h>

#include <filesystem>
#include <memory>
#include <mutex>
#include <string>

#include "absl/status/statusor.h"

namespace lastmile {

struct TlsFiles {
  std::filesystem::path certificate;
  std::filesystem::path key;
  std::filesystem::path client_ca;  // Empty asks for no client certificate.

  bool enabled() const { return !certificate.empty() || !key.empty() || !client_ca.empty(); }
};

// The files as they last made sense together. Any thread may call it.
class TlsIdentity {
 public:
  struct Pem {
    std::string certificate;
    std::string key;
    std::string client_ca;

    bool operator==(const Pem&) const = default;
  };

  explicit TlsIdentity(TlsFiles files) : files_(std::move(files)) {}

  // Rereads the files, and says whether they changed. After an error the old ones hold.
  absl::StatusOr<bool> Refresh();

  const TlsFiles& files() const { return files_; }
  Pem pem() const;
  // Makes each new connection of `context` use the identity of that moment.
  void Serve(SSL_CTX* context) const;

 private:
  bool Apply(SSL* connection) const;

  const TlsFiles files_;
  mutable std::mutex mutex_;
  Pem pem_;
  std::shared_ptr<SSL_CTX> loaded_;
};

}  // namespace lastmile
