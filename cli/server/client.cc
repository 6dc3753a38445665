#include "cli/server/client.h"

#include <grpcpp/create_channel.h>
#include <grpcpp/security/credentials.h>

#include "engine/status_macros.h"
#include "engine/text/file.h"

namespace lastmile {
namespace {

// docs/api.md gives the same policy to other clients.
constexpr char kRetryPolicy[] = R"({
  "loadBalancingConfig": [{"round_robin": {}}],
  "methodConfig": [{
    "name": [{"service": "lastmile.v1.RepairService"}],
    "retryPolicy": {
      "maxAttempts": 5, "initialBackoff": "0.1s", "maxBackoff": "1s", "backoffMultiplier": 2,
      "retryableStatusCodes": ["UNAVAILABLE", "RESOURCE_EXHAUSTED"]}}]})";

absl::StatusOr<std::string> ReadIfGiven(const std::filesystem::path& file) {
  return file.empty() ? "" : ReadText(file);
}

}  // namespace

Client::Client(const std::shared_ptr<grpc::Channel>& channel, std::string token,
               std::chrono::milliseconds deadline)
    : stub_(channel), token_(std::move(token)), deadline_(deadline) {}

Client::~Client() {
  queue_.Shutdown();
  while (Take(std::chrono::steady_clock::now() + deadline_)) {
  }
}

absl::StatusOr<std::unique_ptr<Client>> Client::Create(const ClientFlags& flags) {
  grpc::SslCredentialsOptions tls;
  LASTMILE_ASSIGN_OR_RETURN(tls.pem_root_certs, ReadIfGiven(flags.ca));
  LASTMILE_ASSIGN_OR_RETURN(tls.pem_cert_chain, ReadIfGiven(flags.certificate));
  LASTMILE_ASSIGN_OR_RETURN(tls.pem_private_key, ReadIfGiven(flags.key));
  std::vector<std::string> tokens = {""};
  if (!flags.token_file.empty()) {
    LASTMILE_ASSIGN_OR_RETURN(tokens, ReadTokens(flags.token_file));
  }
  grpc::ChannelArguments arguments;
  arguments.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);
  // Fixed files come back whole.
  arguments.SetMaxReceiveMessageSize(-1);
  arguments.SetInt(GRPC_ARG_ENABLE_RETRIES, flags.retry ? 1 : 0);
  if (flags.retry) arguments.SetServiceConfigJSON(kRetryPolicy);
  if (!flags.server_name.empty()) arguments.SetSslTargetNameOverride(flags.server_name);
  const bool is_tls = flags.tls || !flags.ca.empty() || !flags.certificate.empty();
  const auto credentials = is_tls ? grpc::SslCredentials(tls) : grpc::InsecureChannelCredentials();
  return std::unique_ptr<Client>(
      new Client(grpc::CreateCustomChannel(flags.target, credentials, arguments), tokens[0],
                 std::chrono::milliseconds(flags.deadline_ms)));
}

Client::Pending* Client::Send(const std::string& method, const std::string& request,
                              std::chrono::steady_clock::time_point due) {
  auto* call = new Pending();
  call->due = due;
  call->context.set_deadline(std::chrono::system_clock::now() + deadline_);
  if (!token_.empty()) call->context.AddMetadata("authorization", "Bearer " + token_);
  const grpc::Slice slice(request);
  call->reader =
      stub_.PrepareUnaryCall(&call->context, method, grpc::ByteBuffer(&slice, 1), &queue_);
  call->reader->StartCall();
  call->reader->Finish(&call->response, &call->status, call);
  return call;
}

std::unique_ptr<Client::Pending> Client::Take(std::chrono::steady_clock::time_point until) {
  void* tag = nullptr;
  bool ok = false;
  const auto left = until - std::chrono::steady_clock::now();
  // gRPC rounds a wait up to a whole millisecond, so a poll must say that it is one.
  const auto result = left.count() > 0
                          ? queue_.AsyncNext(&tag, &ok, std::chrono::system_clock::now() + left)
                          : queue_.AsyncNext(&tag, &ok, gpr_inf_past(GPR_CLOCK_MONOTONIC));
  return std::unique_ptr<Pending>(
      result == grpc::CompletionQueue::GOT_EVENT ? static_cast<Pending*>(tag) : nullptr);
}

std::string Client::BytesOf(const grpc::ByteBuffer& buffer) {
  grpc::Slice slice;
  if (!buffer.DumpToSingleSlice(&slice).ok()) return "";
  return {reinterpret_cast<const char*>(slice.begin()), slice.size()};
}

absl::Status Client::CheckHealth() {
  // A HealthCheckResponse whose status is SERVING.
  constexpr char kServing[] = "\x08\x01";
  Send("/grpc.health.v1.Health/Check", "", {});
  std::unique_ptr<Pending> call;
  while (!call) call = Take(std::chrono::steady_clock::now() + deadline_);
  if (!call->status.ok()) return absl::UnavailableError(call->status.error_message());
  return BytesOf(call->response) == kServing ? absl::OkStatus()
                                             : absl::UnavailableError("it is not serving");
}

}  // namespace lastmile
