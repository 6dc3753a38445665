#include "server/server.h"

#include <google/protobuf/stubs/logging.h>

#include <thread>

#include "absl/algorithm/container.h"
#include "absl/strings/str_cat.h"
#include "engine/pack/language.h"
#include "engine/status_macros.h"
#include "server/log.h"

namespace lastmile {
namespace {

constexpr size_t kMonitorConnections = 256;

ModelPool::Options Observed(ModelPool::Options options, Metrics* metrics) {
  options.on_batch = [metrics](const ModelPool::BatchReport& batch) { metrics->Observe(batch); };
  return options;
}

absl::Status LogDevice(const CatalogOptions& options, const Catalog& catalog) {
  LASTMILE_ASSIGN_OR_RETURN(const bool uses_torch, UsesTorch(options));
  const bool used = absl::c_any_of(
      catalog.languages(), [](const ServedLanguage& served) { return served.model != nullptr; });
  if (!used) return absl::OkStatus();
  std::string device = "cpu";
  if (uses_torch) {
    LASTMILE_ASSIGN_OR_RETURN(Backend * backend, LoadBackend());
    LASTMILE_ASSIGN_OR_RETURN(device, backend->ChooseDevice(options.device));
  }
  Log(Level::kInfo, "models chose a device",
      {{"device", device}, {"asked", options.device}, {"backend", uses_torch ? "torch" : "eigen"}});
  return absl::OkStatus();
}

}  // namespace

Server::Server(const ServerOptions& options)
    : options_(options),
      tokens_(options.token_file),
      tls_(options.tls),
      pool_(Observed(options.pool, &metrics_)) {}

Server::~Server() = default;

absl::StatusOr<std::unique_ptr<Server>> Server::Start(const ServerOptions& options) {
  // Protobuf would log each request that it cannot decode, in a format of its own.
  google::protobuf::SetLogHandler(nullptr);
  std::unique_ptr<Server> server(new Server(options));
  LASTMILE_RETURN_IF_ERROR(server->Open());
  return server;
}

absl::Status Server::Open() {
  LASTMILE_ASSIGN_OR_RETURN(const Address address, Address::Parse(options_.listen));
  LASTMILE_RETURN_IF_ERROR(tokens_.Refresh());
  LASTMILE_RETURN_IF_ERROR(tls_.Refresh().status());
  LASTMILE_ASSIGN_OR_RETURN(std::shared_ptr<const Catalog> catalog, LoadPacks());
  dispatcher_ = std::make_unique<Dispatcher>(options_.dispatcher, std::move(catalog), &metrics_);
  return OpenPorts(address);
}

absl::Status Server::OpenPorts(const Address& grpc) {
  const auto announce = [this](const char* what, Address address, int port, bool takes_formulas) {
    address.port = port;
    Log(Level::kInfo, "listening", {{"for", what}, {"address", address.ToString()}});
    if (!takes_formulas || address.IsLoopback()) return;
    if (!tokens_.required() && options_.tls.client_ca.empty()) {
      Log(Level::kWarning,
          "listening beyond loopback with no access control; set --token-file or --tls-client-ca",
          {{"for", what}});
    } else if (!options_.tls.enabled()) {
      Log(Level::kWarning, "tokens and formulas travel unencrypted; set --tls-cert and --tls-key",
          {{"for", what}});
    }
  };
  const auto probe = [this] { return health(); };
  if (!options_.metrics_listen.empty()) {
    LASTMILE_ASSIGN_OR_RETURN(const Address address, Address::Parse(options_.metrics_listen));
    LASTMILE_ASSIGN_OR_RETURN(
        monitor_, HttpListener::Start(
                      address, {kMonitorConnections, options_.http.timeout, PortRank::kProbes},
                      nullptr, MonitorRoutes(probe, [this] { return Scrape(); })));
    announce("metrics", address, monitor_->port(), false);
  }
  if (!options_.http_listen.empty()) {
    LASTMILE_ASSIGN_OR_RETURN(const Address address, Address::Parse(options_.http_listen));
    LASTMILE_ASSIGN_OR_RETURN(
        http_,
        HttpListener::Start(address, options_.http, &tls_,
                            ApiRoutes(dispatcher_.get(), &tokens_,
                                      {options_.tls.enabled(), options_.cors_origins, probe})));
    announce("http", address, http_->port(), true);
    if (MostHttpConnections() < options_.http.connections) {
      Log(Level::kWarning, "--http-connections is lowered to fit the limit on open files",
          {{"connections", absl::StrCat(MostHttpConnections())}});
    }
  }
  LASTMILE_ASSIGN_OR_RETURN(grpc_, GrpcFront::Start(grpc, options_.max_connection_age,
                                                    dispatcher_.get(), &tokens_, &tls_));
  ready_ = true;
  announce("grpc", grpc, grpc_->port(), true);
  Log(Level::kInfo, "serving", {{"threads", absl::StrCat(options_.dispatcher.threads)}});
  return absl::OkStatus();
}

absl::StatusOr<std::shared_ptr<const Catalog>> Server::LoadPacks() {
  CatalogOptions options = options_.catalog;
  options.warn = [](const std::string& what, const std::string& cause) {
    Log(Level::kWarning, what, {{"cause", cause}});
  };
  LASTMILE_ASSIGN_OR_RETURN(std::shared_ptr<const Catalog> catalog, Catalog::Load(options, &pool_));
  LASTMILE_RETURN_IF_ERROR(LogDevice(options_.catalog, *catalog));
  LASTMILE_RETURN_IF_ERROR(catalog->Warm());
  for (const ServedLanguage& served : catalog->languages()) {
    Log(Level::kInfo, "pack loaded",
        {{"language", served.language->id},
         {"version", served.version},
         {"models", served.model ? "yes" : "no"}});
  }
  return catalog;
}

void Server::ReloadPacks() {
  absl::StatusOr<std::shared_ptr<const Catalog>> catalog = LoadPacks();
  if (catalog.ok()) {
    dispatcher_->SetCatalog(*catalog);
    Log(Level::kInfo, "reloaded");
  } else {
    Log(Level::kError, "reload failed; the old packs go on serving",
        {{"cause", catalog.status().message()}});
  }
  metrics_.CountReload(catalog.ok());
}

Health Server::health() const {
  if (!ready_) return Health::kNotReady;
  if (grpc_->is_alive() && (!http_ || http_->is_alive())) return Health::kReady;
  // A shutdown may have closed them just now.
  return ready_ ? Health::kDead : Health::kNotReady;
}

void Server::Tend() {
  RefreshAccess();
  grpc_->CutUnreadReplies(options_.http.timeout);
  if (health() != Health::kDead || std::exchange(was_dead_, true)) return;
  Log(Level::kError, "a port no longer listens; restart the server");
  grpc_->SetNotServing();
}

void Server::RefreshAccess() {
  absl::Status status = tokens_.Refresh();
  const absl::StatusOr<bool> renewed = tls_.Refresh();
  status.Update(renewed.status());
  if (renewed.value_or(false)) Log(Level::kInfo, "certificates renewed");
  if (!status.ok() && status != last_access_fault_) {
    Log(Level::kError, "renewal failed; the old tokens or certificates still hold",
        {{"cause", status.message()}});
  }
  last_access_fault_ = status;
}

std::string Server::Scrape() {
  Backlog backlog = dispatcher_->backlog();
  backlog.model = pool_.queued();
  return metrics_.Scrape(backlog, *dispatcher_->catalog());
}

void Server::Shutdown() {
  Log(Level::kInfo, "shutting down");
  ready_ = false;
  grpc_->SetNotServing();
  std::this_thread::sleep_for(options_.drain);
  const auto give_up = std::chrono::steady_clock::now() + options_.grace;
  if (http_) http_->Close();
  grpc_->Stop(options_.grace);
  if (http_ && !http_->AwaitClosed(give_up)) dispatcher_->Abort();
  Log(Level::kInfo, "stopped");
}

}  // namespace lastmile
