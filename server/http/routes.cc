#include "server/http/routes.h"

#include <httplib.h>

#include <future>

#include "absl/strings/ascii.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/strip.h"
#include "engine/status_macros.h"
#include "server/grpc_front.h"
#include "server/http/openapi.h"
#include "server/http/playground.h"
#include "server/log.h"

namespace lastmile {
namespace {

constexpr char kJson[] = "application/json";
constexpr int kTooLarge = 413;
// HTTP cannot tell that a caller has left, so no call runs for longer than this.
constexpr std::chrono::seconds kLongestCall{30};

int HttpStatusOf(absl::StatusCode code) {
  switch (code) {
    case absl::StatusCode::kInvalidArgument:
      return 400;
    case absl::StatusCode::kUnauthenticated:
      return 401;
    case absl::StatusCode::kNotFound:
      return 404;
    case absl::StatusCode::kOutOfRange:
      return kTooLarge;
    case absl::StatusCode::kResourceExhausted:
      return 429;
    case absl::StatusCode::kUnavailable:
      return 503;
    default:
      return 500;
  }
}

void Reply(const absl::StatusOr<std::string>& json, httplib::Response* response) {
  // The library compresses "application/json" alone, and its Brotli takes milliseconds.
  response->set_content(json.ok() ? *json : ToJson(ToMessage(json.status())),
                        absl::StrCat(kJson, "; charset=utf-8"));
  if (json.ok()) return;
  response->status = HttpStatusOf(json.status().code());
  if (absl::IsResourceExhausted(json.status())) response->set_header("Retry-After", "1");
  if (absl::IsUnauthenticated(json.status())) response->set_header("WWW-Authenticate", "Bearer");
}

// The body is always read to its end, or the connection would take its rest for a request.
absl::StatusOr<std::string> ReadBody(const httplib::Request& request,
                                     const httplib::ContentReader& read, bool keep) {
  // Past this, not even discarding is worth the time.
  constexpr size_t kMostDiscarded = size_t{4} * kMaxMessageBytes;
  std::string body;
  size_t size = 0;
  const auto receive = [&](const char* data, size_t length) {
    size += length;
    if (keep && size <= kMaxMessageBytes) body.append(data, length);
    return size <= kMostDiscarded;
  };
  if (request.is_multipart_form_data()) {
    read([](const httplib::MultipartFormData&) { return true; }, receive);
    return absl::InvalidArgumentError("send the body as application/json, not as a form");
  }
  const bool has_body =
      request.has_header("Content-Length") || request.has_header("Transfer-Encoding");
  const bool complete = !has_body || read(receive);
  if (size > kMaxMessageBytes)
    return absl::OutOfRangeError("the body is too large; the limit is 16 MiB");
  if (!complete) return absl::InvalidArgumentError("the body is cut short");
  return std::string(absl::StripPrefix(body, "\xEF\xBB\xBF"));
}

class Api {
 public:
  Api(Dispatcher* dispatcher, const Tokens* tokens) : dispatcher_(dispatcher), tokens_(tokens) {}

  void Post(bool is_batch, const httplib::Request& request, httplib::Response& response,
            const httplib::ContentReader& read) const {
    const auto call = std::make_shared<Call>();
    call->is_batch = is_batch;
    call->id = RequestId(request.get_header_value("X-Request-Id"));
    response.set_header("X-Request-Id", call->id);
    v1::BatchRepairRequest messages;
    if (const absl::Status status = Parse(request, read, &messages, call.get()); !status.ok()) {
      dispatcher_->NoteRefusal(call->id, status);
      Reply(status, &response);
      return;
    }
    const auto answered = std::make_shared<std::promise<absl::StatusOr<Call::Answers>>>();
    auto future = answered->get_future();
    call->done = [answered](absl::StatusOr<Call::Answers> answers) {
      answered->set_value(std::move(answers));
    };
    dispatcher_->Submit(call);
    absl::StatusOr<Call::Answers> answers = future.get();
    if (answers.ok()) {
      Reply(is_batch ? ToJson(ToBatchResponse(*std::move(answers))) : ToJson(*answers->front()),
            &response);
    } else {
      Reply(answers.status(), &response);
    }
  }

  absl::StatusOr<std::string> Languages(const httplib::Request& request) const {
    LASTMILE_RETURN_IF_ERROR(tokens_->Check(request.get_header_value("Authorization")));
    return ToJson(ToMessage(*dispatcher_->catalog()));
  }

 private:
  absl::Status Parse(const httplib::Request& request, const httplib::ContentReader& read,
                     v1::BatchRepairRequest* messages, Call* call) const {
    const absl::Status allowed = tokens_->Check(request.get_header_value("Authorization"));
    const absl::StatusOr<std::string> body = ReadBody(request, read, allowed.ok());
    LASTMILE_RETURN_IF_ERROR(allowed);
    LASTMILE_RETURN_IF_ERROR(body.status());
    if (absl::StripAsciiWhitespace(*body).empty())
      return absl::InvalidArgumentError("bad JSON: the body is empty");
    LASTMILE_RETURN_IF_ERROR(call->is_batch ? FromJson(*body, messages)
                                            : FromJson(*body, messages->add_requests()));
    call->requests.assign(messages->requests().pointer_begin(), messages->requests().pointer_end());
    call->bytes = body->size();
    call->deadline = Request::Clock::now() + kLongestCall;
    return absl::OkStatus();
  }

  Dispatcher* dispatcher_;
  const Tokens* tokens_;
};

void AddPlayground(httplib::Server& server) {
  for (const Asset& asset : PlaygroundAssets()) {
    server.Get(asset.route, [asset](const httplib::Request&, httplib::Response& response) {
      response.set_header("Content-Security-Policy",
                          "default-src 'self'; img-src data:; frame-ancestors 'none'");
      response.set_content(asset.content, asset.type);
    });
  }
}

// The library would else read a whole body, of any size, only to find no route for it.
void RefuseOtherBodies(httplib::Server& server) {
  const auto refuse = [](const httplib::Request& request, httplib::Response& response,
                         const httplib::ContentReader& read) {
    ReadBody(request, read, false).IgnoreError();
    response.status = 404;
  };
  server.Post(".*", refuse).Put(".*", refuse).Patch(".*", refuse).Delete(".*", refuse);
}

}  // namespace

void AddApiRoutes(httplib::Server& server, Dispatcher* dispatcher, const Tokens* tokens,
                  bool is_tls) {
  const Api api(dispatcher, tokens);
  server.set_default_headers(
      {{"X-Content-Type-Options", "nosniff"}, {"Cache-Control", "no-store"}});
  for (const bool is_batch : {false, true}) {
    server.Post(is_batch ? "/v1/repair:batch" : "/v1/repair",
                [api, is_batch](const httplib::Request& request, httplib::Response& response,
                                const httplib::ContentReader& read) {
                  api.Post(is_batch, request, response, read);
                });
  }
  server.Get("/v1/languages", [api](const httplib::Request& request, httplib::Response& response) {
    Reply(api.Languages(request), &response);
  });
  server.Get(R"((?:/v1)?/openapi\.json)", [tokens, is_tls](const httplib::Request& request,
                                                           httplib::Response& response) {
    Reply(DescribeApi(request.get_header_value("Host"), is_tls, tokens->required()), &response);
  });
  AddPlayground(server);
  RefuseOtherBodies(server);
  server.set_error_handler([](const httplib::Request& request, httplib::Response& response) {
    if (!response.body.empty()) return;
    const bool is_route = request.path == "/v1/repair" || request.path == "/v1/repair:batch";
    const int status = is_route && response.status == 404 ? 405 : response.status;
    if (status == 405) response.set_header("Allow", "POST");
    Reply(status == 404
              ? absl::NotFoundError("no such route; /openapi.json lists them")
              : absl::InvalidArgumentError(status == 405 ? "this route takes POST"
                                                         : "the request is not valid HTTP"),
          &response);
    response.status = status;
  });
}

void AddMonitorRoutes(httplib::Server& server, std::function<bool()> is_ready,
                      std::function<std::string()> scrape) {
  // Probes come on new connections, and an idle one must not hold a thread from them.
  server.set_keep_alive_max_count(1);
  server.Get("/healthz", [](const httplib::Request&, httplib::Response& response) {
    response.set_content("ok\n", "text/plain");
  });
  server.Get("/readyz", [is_ready = std::move(is_ready)](const httplib::Request&,
                                                         httplib::Response& response) {
    response.status = is_ready() ? 200 : 503;
    response.set_content(response.status == 200 ? "ready\n" : "not ready\n", "text/plain");
  });
  server.Get("/metrics",
             [scrape = std::move(scrape)](const httplib::Request&, httplib::Response& response) {
               response.set_content(scrape(), "text/plain; version=0.0.4");
             });
  RefuseOtherBodies(server);
}

}  // namespace lastmile
