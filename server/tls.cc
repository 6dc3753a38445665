#include "server/tls.h"

#include <openssl/err.h>
#include <openssl/pem.h>
#include <openssl/ssl.h>

#include "absl/strings/str_cat.h"
#include "engine/status_macros.h"
#include "engine/text/file.h"

namespace lastmile {
namespace {

using Certificate = std::unique_ptr<X509, decltype(&X509_free)>;
using Bio = std::unique_ptr<BIO, decltype(&BIO_free)>;

Bio Open(const std::string& pem) {
  return {BIO_new_mem_buf(pem.data(), static_cast<int>(pem.size())), BIO_free};
}

// Else OpenSSL would ask at the terminal.
int NoPassword(char* /*buffer*/, int /*size*/, int /*writing*/, void* /*data*/) { return -1; }

// Empty if any of them is damaged.
std::vector<Certificate> ReadCertificates(const std::string& pem) {
  const Bio bio = Open(pem);
  std::vector<Certificate> certificates;
  while (X509* certificate = PEM_read_bio_X509(bio.get(), nullptr, NoPassword, nullptr)) {
    certificates.emplace_back(certificate, X509_free);
  }
  if (ERR_GET_REASON(ERR_peek_last_error()) != PEM_R_NO_START_LINE) certificates.clear();
  ERR_clear_error();
  return certificates;
}

absl::StatusOr<std::shared_ptr<SSL_CTX>> Load(const TlsFiles& files, const TlsIdentity::Pem& pem) {
  const auto refuse = [](const std::filesystem::path& file, const char* cause) {
    ERR_clear_error();
    return absl::InvalidArgumentError(absl::StrCat(file.string(), ": ", cause));
  };
  std::shared_ptr<SSL_CTX> context(SSL_CTX_new(TLS_server_method()), SSL_CTX_free);
  const std::vector<Certificate> chain = ReadCertificates(pem.certificate);
  if (chain.empty() || SSL_CTX_use_certificate(context.get(), chain[0].get()) != 1) {
    return refuse(files.certificate, "this is not a usable PEM certificate");
  }
  for (size_t i = 1; i < chain.size(); ++i) SSL_CTX_add1_chain_cert(context.get(), chain[i].get());
  const std::unique_ptr<EVP_PKEY, decltype(&EVP_PKEY_free)> key(
      PEM_read_bio_PrivateKey(Open(pem.key).get(), nullptr, NoPassword, nullptr), EVP_PKEY_free);
  if (!key) return refuse(files.key, "this is not a PEM private key without a password");
  if (SSL_CTX_use_PrivateKey(context.get(), key.get()) != 1 ||
      SSL_CTX_check_private_key(context.get()) != 1) {
    return refuse(files.key, "the key does not belong to the certificate");
  }
  const std::vector<Certificate> authorities = ReadCertificates(pem.client_ca);
  if (!files.client_ca.empty() && authorities.empty())
    return refuse(files.client_ca, "this is not a PEM certificate");
  for (const Certificate& authority : authorities) {
    X509_STORE_add_cert(SSL_CTX_get_cert_store(context.get()), authority.get());
  }
  return context;
}

}  // namespace

absl::StatusOr<bool> TlsIdentity::Refresh() {
  if (!files_.enabled()) return false;
  if (files_.certificate.empty() || files_.key.empty()) {
    return absl::InvalidArgumentError("TLS needs both --tls-cert and --tls-key");
  }
  Pem fresh;
  LASTMILE_ASSIGN_OR_RETURN(fresh.certificate, ReadText(files_.certificate));
  LASTMILE_ASSIGN_OR_RETURN(fresh.key, ReadText(files_.key));
  if (!files_.client_ca.empty()) {
    LASTMILE_ASSIGN_OR_RETURN(fresh.client_ca, ReadText(files_.client_ca));
  }
  if (fresh == pem() && !fresh.key.empty()) return false;
  LASTMILE_ASSIGN_OR_RETURN(std::shared_ptr<SSL_CTX> loaded, Load(files_, fresh));
  const std::lock_guard lock(mutex_);
  pem_ = std::move(fresh);
  loaded_ = std::move(loaded);
  return true;
}

TlsIdentity::Pem TlsIdentity::pem() const {
  const std::lock_guard lock(mutex_);
  return pem_;
}

bool TlsIdentity::Apply(SSL* connection) const {
  const std::lock_guard lock(mutex_);
  STACK_OF(X509)* chain = nullptr;
  SSL_CTX_get0_chain_certs(loaded_.get(), &chain);
  return SSL_use_cert_and_key(connection, SSL_CTX_get0_certificate(loaded_.get()),
                              SSL_CTX_get0_privatekey(loaded_.get()), chain, /*override=*/1) == 1 &&
         SSL_set1_verify_cert_store(connection, SSL_CTX_get_cert_store(loaded_.get())) == 1;
}

void TlsIdentity::Serve(SSL_CTX* context) const {
  SSL_CTX_set_min_proto_version(context, TLS1_2_VERSION);
  // A resumed session would skip the check against an authority that has since changed.
  SSL_CTX_set_session_cache_mode(context, SSL_SESS_CACHE_OFF);
  SSL_CTX_set_options(context, SSL_OP_NO_TICKET);
  SSL_CTX_set_num_tickets(context, 0);
  if (!files_.client_ca.empty())
    SSL_CTX_set_verify(context, SSL_VERIFY_PEER | SSL_VERIFY_FAIL_IF_NO_PEER_CERT, nullptr);
  SSL_CTX_set_cert_cb(
      context,
      [](SSL* connection, void* self) {
        return static_cast<const TlsIdentity*>(self)->Apply(connection) ? 1 : 0;
      },
      const_cast<TlsIdentity*>(this));
}

}  // namespace lastmile
