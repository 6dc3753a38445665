#include "server/http/routes.h"

#include "absl/algorithm/container.h"
#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "engine/status_macros.h"
#include "server/http/inflater.h"
#include "server/http/openapi.h"
#include "server/http/playground.h"
#include "server/log.h"
#include "service/json.h"

namespace lastmile {
namespace {

constexpr char kContentType[] = "Content-Type";
// HTTP has no deadline of its own, so no call runs for longer than this.
constexpr std::chrono::seconds kLongestCall{30};

int HttpStatusOf(absl::StatusCode code) {
  switch (code) {
    case absl::StatusCode::kOk:
      return 200;
    case absl::StatusCode::kInvalidArgument:
      return 400;
    case absl::StatusCode::kUnauthenticated:
      return 401;
    case absl::StatusCode::kNotFound:
      return 404;
    case absl::StatusCode::kOutOfRange:
      return 413;
    case absl::StatusCode::kResourceExhausted:
      return 429;
    case absl::StatusCode::kUnavailable:
      return 503;
    case absl::StatusCode::kDeadlineExceeded:
      return 504;
    default:
      return 500;
  }
}

HttpResponse Reply(absl::StatusOr<std::string> json, HttpHeaders headers) {
  const absl::Status status = json.status();
  headers.emplace_back(kContentType, "application/json; charset=utf-8");
  if (absl::IsResourceExhausted(status)) headers.emplace_back("Retry-After", "1");
  if (absl::IsUnauthenticated(status)) headers.emplace_back("WWW-Authenticate", "Bearer");
  return {HttpStatusOf(status.code()), status.ok() ? *std::move(json) : ToJson(ToMessage(status)),
          std::move(headers)};
}

HttpResponse PlainText(int status, absl::string_view text) {
  return {status, absl::StrCat(text, "\n"), {{kContentType, "text/plain"}}};
}

std::optional<HttpResponse> Probe(const HttpHead& head, const std::function<Health()>& health) {
  if (head.path != "/healthz" && head.path != "/readyz") return std::nullopt;
  const Health now = health();
  if (now == Health::kDead) return PlainText(503, "a port no longer listens");
  if (head.path == "/healthz") return PlainText(200, "ok");
  return now == Health::kReady ? PlainText(200, "ready") : PlainText(503, "not ready");
}

// A repair, from the first byte of its body to the last of its answer.
class RepairExchange final : public HttpExchange {
 public:
  RepairExchange(Dispatcher* dispatcher, std::string id, bool is_batch, bool is_packed,
                 HttpHeaders headers)
      : dispatcher_(dispatcher),
        id_(std::move(id)),
        is_batch_(is_batch),
        headers_(std::move(headers)),
        room_(dispatcher->NewRoom()) {
    if (is_packed) inflater_.emplace();
  }

  std::optional<HttpResponse> Receive(absl::string_view part) override {
    const auto keep = [this](absl::string_view more) { return Keep(more); };
    const absl::Status status = inflater_ ? inflater_->Add(part, keep) : keep(part);
    if (status.ok()) return std::nullopt;
    return Refuse(status);
  }

  void Run(std::function<void(HttpResponse)> respond) override {
    if (absl::StartsWith(body_, "\xEF\xBB\xBF")) body_.erase(0, 3);
    if (absl::StripAsciiWhitespace(body_).empty()) {
      return respond(Refuse(absl::InvalidArgumentError("bad JSON: the body is empty")));
    }
    absl::StatusOr<std::unique_ptr<Payload>> payload =
        Payload::Open(std::move(body_), Encoding::kJson, is_batch_);
    if (!payload.ok()) return respond(Refuse(payload.status()));
    const auto call = std::make_shared<Call>();
    call->payload = *std::move(payload);
    call->room = room_;
    call->id = id_;
    call->deadline = Request::Clock::now() + kLongestCall;
    call->done = [respond, is_batch = is_batch_,
                  headers = headers_](absl::StatusOr<Call::Answers> answers) {
      if (!answers.ok()) return respond(Reply(answers.status(), headers));
      respond(
          Reply(is_batch ? ToJson(ToBatchResponse(*std::move(answers))) : ToJson(*answers->front()),
                headers));
    };
    dispatcher_->Submit(call);
  }

 private:
  absl::Status Keep(absl::string_view more) {
    if (body_.size() + more.size() > kMaxMessageBytes) {
      return absl::OutOfRangeError("the body is too large; the limit is 16 MiB");
    }
    LASTMILE_RETURN_IF_ERROR(room_->Grow(more.size()));
    body_.append(more.data(), more.size());
    return absl::OkStatus();
  }

  HttpResponse Refuse(const absl::Status& status) {
    dispatcher_->NoteRefusal(id_, status);
    return Reply(status, headers_);
  }

  Dispatcher* dispatcher_;
  const std::string id_;
  const bool is_batch_;
  const HttpHeaders headers_;
  // Kept until the answer is sent, so that a slow reader counts too.
  const std::shared_ptr<Room> room_;
  std::optional<Inflater> inflater_;
  std::string body_;
};

class Api final : public HttpRoutes {
 public:
  Api(Dispatcher* dispatcher, const Tokens* tokens, ApiOptions options)
      : dispatcher_(dispatcher), tokens_(tokens), options_(std::move(options)) {}

  HttpPlan Open(const HttpHead& head) const override {
    if (std::optional<HttpResponse> probe = Probe(head, options_.health)) return *std::move(probe);
    HttpHeaders headers = {{"X-Content-Type-Options", "nosniff"}, {"Cache-Control", "no-store"}};
    const bool is_allowed = AllowOrigin(head, &headers);
    if (head.method == "OPTIONS" && is_allowed) return Preflight(std::move(headers));
    if (head.path == "/v1/repair" || head.path == "/v1/repair:batch")
      return OpenRepair(head, std::move(headers));
    if (head.method == "GET") {
      if (head.path == "/v1/languages") return Reply(Languages(head), std::move(headers));
      if (head.path == "/openapi.json" || head.path == "/v1/openapi.json") {
        return Reply(
            DescribeApi(std::string(head.Header("Host")), options_.is_tls, tokens_->required()),
            std::move(headers));
      }
      for (const Asset& asset : PlaygroundAssets()) {
        if (head.path != asset.route) continue;
        headers.emplace_back("Content-Security-Policy",
                             "default-src 'self'; img-src data:; frame-ancestors 'none'");
        headers.emplace_back(kContentType, asset.type);
        return HttpResponse{200, asset.content, std::move(headers)};
      }
    }
    return Reply(absl::NotFoundError("no such route; /openapi.json lists them"),
                 std::move(headers));
  }

  HttpResponse Refuse(int status, absl::string_view cause) const override {
    HttpResponse response = Reply(absl::InvalidArgumentError(cause), {});
    response.status = status;
    return response;
  }

 private:
  bool AllowOrigin(const HttpHead& head, HttpHeaders* headers) const {
    const std::vector<std::string>& allowed = options_.cors_origins;
    if (!allowed.empty()) headers->emplace_back("Vary", "Origin");
    const absl::string_view origin = head.Header("Origin");
    const auto found = absl::c_find_if(allowed, [&](const std::string& each) {
      return each == "*" || absl::EqualsIgnoreCase(each, origin);
    });
    if (origin.empty() || found == allowed.end()) return false;
    headers->emplace_back("Access-Control-Allow-Origin", *found == "*" ? "*" : origin);
    headers->emplace_back("Access-Control-Expose-Headers", "Retry-After, X-Request-Id");
    return true;
  }

  static HttpResponse Preflight(HttpHeaders headers) {
    headers.emplace_back("Access-Control-Allow-Methods", "GET, POST");
    headers.emplace_back("Access-Control-Allow-Headers",
                         "Authorization, Content-Type, X-Request-Id");
    headers.emplace_back("Access-Control-Max-Age", "7200");
    return {204, "", std::move(headers)};
  }

  HttpPlan OpenRepair(const HttpHead& head, HttpHeaders headers) const {
    if (head.method != "POST") {
      headers.emplace_back("Allow", "POST");
      HttpResponse response =
          Reply(absl::InvalidArgumentError("this route takes POST"), std::move(headers));
      response.status = 405;
      return response;
    }
    std::string id = RequestId(head.Header("X-Request-Id"));
    headers.emplace_back("X-Request-Id", id);
    const absl::string_view packing = head.Header("Content-Encoding");
    const bool is_packed = packing == "gzip" || packing == "deflate";
    absl::Status status = tokens_->Check(head.Header("Authorization"));
    if (absl::StartsWith(head.Header(kContentType), "multipart/")) {
      status.Update(absl::InvalidArgumentError("send the body as application/json, not as a form"));
    }
    if (!is_packed && !packing.empty() && packing != "identity") {
      status.Update(
          absl::InvalidArgumentError("a body may be compressed only with gzip or deflate"));
    }
    if (!status.ok()) {
      dispatcher_->NoteRefusal(id, status);
      return Reply(status, std::move(headers));
    }
    return std::make_unique<RepairExchange>(dispatcher_, std::move(id), head.path != "/v1/repair",
                                            is_packed, std::move(headers));
  }

  absl::StatusOr<std::string> Languages(const HttpHead& head) const {
    LASTMILE_RETURN_IF_ERROR(tokens_->Check(head.Header("Authorization")));
    return ToJson(ToMessage(*dispatcher_->catalog()));
  }

  Dispatcher* dispatcher_;
  const Tokens* tokens_;
  const ApiOptions options_;
};

class Monitor final : public HttpRoutes {
 public:
  Monitor(std::function<Health()> health, std::function<std::string()> scrape)
      : health_(std::move(health)), scrape_(std::move(scrape)) {}

  HttpPlan Open(const HttpHead& head) const override {
    if (head.method == "GET" && head.path == "/metrics") {
      return HttpResponse{200, scrape_(), {{kContentType, "text/plain; version=0.0.4"}}};
    }
    return Probe(head, health_).value_or(Refuse(404, "no such route"));
  }

  HttpResponse Refuse(int status, absl::string_view cause) const override {
    return PlainText(status, cause);
  }

 private:
  const std::function<Health()> health_;
  const std::function<std::string()> scrape_;
};

}  // namespace

std::unique_ptr<HttpRoutes> ApiRoutes(Dispatcher* dispatcher, const Tokens* tokens,
                                      ApiOptions options) {
  return std::make_unique<Api>(dispatcher, tokens, std::move(options));
}

std::unique_ptr<HttpRoutes> MonitorRoutes(std::function<Health()> health,
                                          std::function<std::string()> scrape) {
  return std::make_unique<Monitor>(std::move(health), std::move(scrape));
}

}  // namespace lastmile
