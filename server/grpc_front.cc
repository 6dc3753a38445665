#include "server/grpc_front.h"

#include <grpc/grpc_security.h>
#include <grpcpp/ext/proto_server_reflection_plugin.h>
#include <grpcpp/grpcpp.h>
#include <grpcpp/health_check_service_interface.h>

#include <future>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "engine/status_macros.h"
#include "lastmile/v1/repair.grpc.pb.h"
#include "server/grpc_port.h"
#include "server/log.h"
#include "server/unread_replies.h"

namespace lastmile {
namespace {

// Calls that one connection may have open. More wait in the client, so this must be
// above what admission allows, or overload would go unrefused.
constexpr int kMostStreams = 8192;
constexpr int kLeastPingIntervalMs = 10'000;
constexpr int kKeepAliveMs = 60'000;
// A connection that says nothing holds a file descriptor for this long.
constexpr int kHandshakeMs = 20'000;
// Bounds what is read from the network before admission can see it.
constexpr size_t kTransportMemory = size_t{128} << 20;

absl::string_view Header(const grpc::ServerContextBase& context, const char* key) {
  const auto found = context.client_metadata().find(key);
  if (found == context.client_metadata().end()) return "";
  return {found->second.data(), found->second.size()};
}

grpc::Status ToGrpc(const absl::Status& status) {
  return {static_cast<grpc::StatusCode>(status.code()), std::string(status.message())};
}

class Reactor final : public grpc::ServerUnaryReactor {
 public:
  Reactor(std::shared_ptr<Room> room, std::atomic<size_t>* open, UnreadReplies* unread)
      : room_(std::move(room)), open_(open), unread_(unread) {
    call_->room = room_;
    ++*open_;
  }
  ~Reactor() override { --*open_; }

  const std::shared_ptr<Call>& call() const { return call_; }

  void Send(Call::Reply reply, grpc::CallbackServerContext* context, grpc::ByteBuffer* response) {
    const grpc::Status status = ToGrpc(reply.status());
    if (absl::IsResourceExhausted(reply.status()))
      context->AddTrailingMetadata("grpc-retry-pushback-ms", absl::StrCat(kRetryAfter.count()));
    if (reply.ok()) {
      bool owned = false;
      grpc::SerializationTraits<google::protobuf::Message>::Serialize(**reply, response, &owned);
      entry_ = unread_->Add(context);
    }
    room_->Hold(response->Length());
    Finish(status);
  }

 private:
  // Neither reaction blocks, so gRPC need not wake another thread to run them.
  bool InternalInlineable() override { return true; }
  void OnCancel() override { call_->cancelled = true; }
  void OnDone() override {
    if (entry_) unread_->Remove(*entry_);
    delete this;
  }

  const std::shared_ptr<Room> room_;
  std::atomic<size_t>* open_;
  UnreadReplies* unread_;
  std::optional<UnreadReplies::Entries::iterator> entry_;
  const std::shared_ptr<Call> call_ = std::make_shared<Call>();
};

// Calls come as bytes, so that admission can refuse them before they are parsed.
using Generated = v1::RepairService;
class Service final
    : public Generated::WithRawCallbackMethod_Repair<
          Generated::WithRawCallbackMethod_BatchRepair<Generated::WithRawCallbackMethod_CheckFiles<
              Generated::WithCallbackMethod_ListLanguages<Generated::Service>>>> {
 public:
  void Connect(Dispatcher* dispatcher, const Tokens* tokens) {
    dispatcher_ = dispatcher;
    tokens_ = tokens;
  }

  size_t open_calls() const { return open_calls_; }
  UnreadReplies& unread() { return unread_; }

  grpc::ServerUnaryReactor* Repair(grpc::CallbackServerContext* context,
                                   const grpc::ByteBuffer* request,
                                   grpc::ByteBuffer* response) override {
    return Submit(context, request, response, Method::kRepair);
  }

  grpc::ServerUnaryReactor* BatchRepair(grpc::CallbackServerContext* context,
                                        const grpc::ByteBuffer* request,
                                        grpc::ByteBuffer* response) override {
    return Submit(context, request, response, Method::kBatchRepair);
  }

  grpc::ServerUnaryReactor* CheckFiles(grpc::CallbackServerContext* context,
                                       const grpc::ByteBuffer* request,
                                       grpc::ByteBuffer* response) override {
    return Submit(context, request, response, Method::kCheckFiles);
  }

  grpc::ServerUnaryReactor* ListLanguages(grpc::CallbackServerContext* context,
                                          const v1::ListLanguagesRequest* /*request*/,
                                          v1::ListLanguagesResponse* response) override {
    const absl::Status status = tokens_->Check(Header(*context, "authorization"));
    if (status.ok()) *response = ToMessage(*dispatcher_->catalog());
    grpc::ServerUnaryReactor* reactor = context->DefaultReactor();
    reactor->Finish(ToGrpc(status));
    return reactor;
  }

 private:
  absl::Status Take(const grpc::CallbackServerContext& context, const grpc::ByteBuffer& request,
                    Call* call) {
    LASTMILE_RETURN_IF_ERROR(tokens_->Check(Header(context, "authorization")));
    LASTMILE_RETURN_IF_ERROR(call->room->Grow(request.Length()));
    std::vector<grpc::Slice> slices;
    if (!request.Dump(&slices).ok())
      return absl::InvalidArgumentError("the message cannot be read");
    call->bytes.reserve(request.Length());
    for (const grpc::Slice& slice : slices)
      call->bytes.append(reinterpret_cast<const char*>(slice.begin()), slice.size());
    return absl::OkStatus();
  }

  Reactor* Submit(grpc::CallbackServerContext* context, const grpc::ByteBuffer* request,
                  grpc::ByteBuffer* response, Method method) {
    constexpr std::chrono::hours kNoDeadline{24};
    auto* reactor = new Reactor(dispatcher_->NewRoom(method), &open_calls_, &unread_);
    const std::shared_ptr<Call> call = reactor->call();
    call->lends_thread = true;
    call->method = method;
    call->ReadHeaders([context](const char* name) { return Header(*context, name); });
    const auto now = std::chrono::system_clock::now();
    if (context->deadline() < now + kNoDeadline)
      call->deadline = Request::Clock::now() + (context->deadline() - now);
    context->AddTrailingMetadata("x-request-id", call->id);
    call->done = [context, reactor, response](Call::Reply reply) {
      reactor->Send(std::move(reply), context, response);
    };
    const absl::Status status = Take(*context, *request, call.get());
    // gRPC would keep its copy until the call ends, and count it against what it may read.
    const_cast<grpc::ByteBuffer*>(request)->Clear();
    if (status.ok()) {
      dispatcher_->Submit(call);
    } else {
      dispatcher_->NoteRefusal(*call, status);
      call->done(status);
    }
    return reactor;
  }

  Dispatcher* dispatcher_ = nullptr;
  const Tokens* tokens_ = nullptr;
  std::atomic<size_t> open_calls_ = 0;
  UnreadReplies unread_;
};

// Reflection is not our code, so its calls can only be cancelled from outside.
class ReflectionGuard final : public grpc::experimental::ServerInterceptorFactoryInterface {
 public:
  explicit ReflectionGuard(const Tokens* tokens) : tokens_(tokens) {}

  grpc::experimental::Interceptor* CreateServerInterceptor(
      grpc::experimental::ServerRpcInfo* info) override {
    if (info->method() == nullptr || !absl::StartsWith(info->method(), "/grpc.reflection."))
      return nullptr;
    return new Guard(info->server_context(), tokens_);
  }

 private:
  class Guard final : public grpc::experimental::Interceptor {
   public:
    Guard(grpc::ServerContextBase* context, const Tokens* tokens)
        : context_(context), tokens_(tokens) {}
    void Intercept(grpc::experimental::InterceptorBatchMethods* methods) override {
      if (methods->QueryInterceptionHookPoint(
              grpc::experimental::InterceptionHookPoints::POST_RECV_INITIAL_METADATA) &&
          !tokens_->Check(Header(*context_, "authorization")).ok()) {
        context_->TryCancel();
      }
      methods->Proceed();
    }

   private:
    grpc::ServerContextBase* context_;
    const Tokens* tokens_;
  };

  const Tokens* tokens_;
};

// gRPC's own watcher of certificate files would fail every handshake while a renewal is
// half written. Its C core can instead ask us, and we offer only what has been checked.
class RenewingCredentials final : public grpc::ServerCredentials {
 public:
  explicit RenewingCredentials(const TlsIdentity* tls) : tls_(tls) {}

  void SetAuthMetadataProcessor(
      const std::shared_ptr<grpc::AuthMetadataProcessor>& /*processor*/) override {}

 private:
  int AddPortToServer(const std::string& address, grpc_server* server) override {
    const auto client = tls_->files().client_ca.empty()
                            ? GRPC_SSL_DONT_REQUEST_CLIENT_CERTIFICATE
                            : GRPC_SSL_REQUEST_AND_REQUIRE_CLIENT_CERTIFICATE_AND_VERIFY;
    grpc_server_credentials* credentials = grpc_ssl_server_credentials_create_with_options(
        grpc_ssl_server_credentials_create_options_using_config_fetcher(client, Fetch, this));
    const int port = grpc_server_add_http2_port(server, address.c_str(), credentials);
    grpc_server_credentials_release(credentials);
    return port;
  }

  static grpc_ssl_certificate_config_reload_status Fetch(
      void* data, grpc_ssl_server_certificate_config** config) {
    auto& self = *static_cast<RenewingCredentials*>(data);
    const std::lock_guard lock(self.mutex_);
    TlsIdentity::Pem pem = self.tls_->pem();
    if (pem == self.offered_) return GRPC_SSL_CERTIFICATE_CONFIG_RELOAD_UNCHANGED;
    const grpc_ssl_pem_key_cert_pair pair = {pem.key.c_str(), pem.certificate.c_str()};
    *config = grpc_ssl_server_certificate_config_create(
        pem.client_ca.empty() ? nullptr : pem.client_ca.c_str(), &pair, 1);
    self.offered_ = std::move(pem);
    return GRPC_SSL_CERTIFICATE_CONFIG_RELOAD_NEW;
  }

  const TlsIdentity* tls_;
  std::mutex mutex_;
  TlsIdentity::Pem offered_;
};

class Front final : public GrpcFront {
 public:
  Front(std::unique_ptr<GrpcPort> port, std::chrono::milliseconds max_connection_age,
        Dispatcher* dispatcher, const Tokens* tokens, const TlsIdentity* tls)
      : credentials_(tls->files().enabled() ? std::make_shared<RenewingCredentials>(tls)
                                            : grpc::InsecureServerCredentials()),
        port_(std::move(port)) {
    service_.Connect(dispatcher, tokens);
    grpc::EnableDefaultHealthCheckService(true);
    grpc::reflection::InitProtoReflectionServerBuilderPlugin();
    grpc::ServerBuilder builder;
    acceptor_ = builder.experimental().AddExternalConnectionAcceptor(
        grpc::ServerBuilder::experimental_type::ExternalConnectionType::FROM_FD, credentials_);
    builder.RegisterService(&service_);
    builder.SetMaxReceiveMessageSize(kMaxMessageBytes);
    builder.SetResourceQuota(grpc::ResourceQuota().Resize(kTransportMemory));
    builder.AddChannelArgument(GRPC_ARG_SERVER_HANDSHAKE_TIMEOUT_MS, kHandshakeMs);
    builder.AddChannelArgument(GRPC_ARG_MAX_CONCURRENT_STREAMS, kMostStreams);
    builder.AddChannelArgument(GRPC_ARG_KEEPALIVE_TIME_MS, kKeepAliveMs);
    builder.AddChannelArgument(GRPC_ARG_KEEPALIVE_PERMIT_WITHOUT_CALLS, 1);
    builder.AddChannelArgument(GRPC_ARG_HTTP2_MIN_RECV_PING_INTERVAL_WITHOUT_DATA_MS,
                               kLeastPingIntervalMs);
    if (max_connection_age.count() > 0) {
      builder.AddChannelArgument(GRPC_ARG_MAX_CONNECTION_AGE_MS,
                                 static_cast<int>(max_connection_age.count()));
    }
    if (tokens->required()) {
      std::vector<std::unique_ptr<grpc::experimental::ServerInterceptorFactoryInterface>> guards;
      guards.push_back(std::make_unique<ReflectionGuard>(tokens));
      builder.experimental().SetInterceptorCreators(std::move(guards));
    }
    server_ = builder.BuildAndStart();
    if (!server_) return;
    server_->GetHealthCheckService()->SetServingStatus(v1::RepairService::service_full_name(),
                                                       true);
    port_->Start([this](int listener, int connection) {
      grpc::experimental::ExternalConnectionAcceptor::NewConnectionParameters taken;
      taken.listener_fd = listener;
      taken.fd = connection;
      acceptor_->HandleNewConnection(&taken);
    });
  }

  int port() const override { return server_ ? port_->port() : 0; }
  bool is_alive() const override { return port_->is_alive(); }
  void CutUnreadReplies(std::chrono::milliseconds age) override {
    service_.unread().CancelOlderThan(age);
  }
  void SetNotServing() override { server_->GetHealthCheckService()->Shutdown(); }
  void Stop(std::chrono::milliseconds grace) override {
    // Long enough for a request that is on its way to arrive.
    constexpr std::chrono::milliseconds kLinger{200};
    port_->Stop();
    std::future<void> stopped = std::async(
        std::launch::async, [&] { server_->Shutdown(std::chrono::system_clock::now() + grace); });
    while (stopped.wait_for(kLinger) != std::future_status::ready) {
      if (service_.open_calls() == 0) grpc_server_cancel_all_calls(server_->c_server());
    }
  }

 private:
  Service service_;
  std::shared_ptr<grpc::ServerCredentials> credentials_;
  std::unique_ptr<grpc::Server> server_;
  std::unique_ptr<grpc::experimental::ExternalConnectionAcceptor> acceptor_;
  std::unique_ptr<GrpcPort> port_;
};

}  // namespace

absl::StatusOr<std::unique_ptr<GrpcFront>> GrpcFront::Start(
    const Address& address, std::chrono::milliseconds max_connection_age, Dispatcher* dispatcher,
    const Tokens* tokens, const TlsIdentity* tls) {
  // gRPC's own messages may quote a caller's headers, so only their place is logged.
  if (std::getenv("GRPC_VERBOSITY") == nullptr) {
    gpr_set_log_function([](gpr_log_func_args* entry) {
      Log(Level::kDebug, "gRPC reported a fault",
          {{"source", absl::StrCat(entry->file, ":", entry->line)}});
    });
  }
  LASTMILE_ASSIGN_OR_RETURN(std::unique_ptr<GrpcPort> port, GrpcPort::Open(address));
  auto front =
      std::make_unique<Front>(std::move(port), max_connection_age, dispatcher, tokens, tls);
  if (front->port() == 0) return CannotListen(address);
  return front;
}

}  // namespace lastmile
