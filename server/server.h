// The whole server: packs, models, search threads and ports.
#pragma once

#include <atomic>
#include <chrono>
#include <memory>
#include <string>

#include "server/dispatcher.h"
#include "server/grpc_front.h"
#include "server/http/listener.h"
#include "server/http/routes.h"

namespace lastmile {

struct ServerOptions {
  std::string listen = "127.0.0.1:50051";
  std::string http_listen;     // Empty is off.
  std::string metrics_listen;  // Empty is off.
  TlsFiles tls;
  std::filesystem::path token_file;
  CatalogOptions catalog;
  ModelPool::Options pool;
  Dispatcher::Options dispatcher;
  HttpListener::Options http;
  std::vector<std::string> cors_origins;
  std::chrono::milliseconds max_connection_age{0};
  // At shutdown: how long balancers get to notice, and then how long calls get to finish.
  std::chrono::milliseconds drain{100};
  std::chrono::milliseconds grace{10'000};
};

// One thread controls it.
class Server {
 public:
  // Returns once it is warm and serving.
  static absl::StatusOr<std::unique_ptr<Server>> Start(const ServerOptions& options);
  ~Server();

  // Loads and warms the packs beside the old ones, which go on serving if that fails.
  void ReloadPacks();
  // To be called each second. It picks up renewed tokens and certificates, and looks at the ports.
  void Tend();
  // Turns health to not serving, and finishes the calls under way.
  void Shutdown();

 private:
  explicit Server(const ServerOptions& options);

  absl::Status Open();
  absl::Status OpenPorts(const Address& grpc);
  absl::StatusOr<std::shared_ptr<const Catalog>> LoadPacks();
  void RefreshAccess();
  Health health() const;
  std::string Scrape();

  const ServerOptions options_;
  Tokens tokens_;
  TlsIdentity tls_;
  absl::Status last_access_fault_;
  Metrics metrics_;
  ModelPool pool_;
  std::atomic<bool> ready_ = false;
  bool was_dead_ = false;
  std::unique_ptr<Dispatcher> dispatcher_;
  std::unique_ptr<HttpListener> monitor_;
  std::unique_ptr<HttpListener> http_;
  std::unique_ptr<GrpcFront> grpc_;
};

}  // namespace lastmile
