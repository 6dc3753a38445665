#include "server/http/routes.h"

#include "absl/algorithm/container.h"
#include "absl/strings/str_cat.h"
#include "engine/status_macros.h"
#include "server/http/exchange.h"
#include "server/http/openapi.h"
#include "server/http/playground.h"
#include "server/http/replies.h"
#include "service/json.h"

namespace lastmile {
namespace {

constexpr std::pair<absl::string_view, Method> kCalls[] = {
    {"/v1/repair", Method::kRepair},
    {"/v1/repair:batch", Method::kBatchRepair},
    {"/v1/files:check", Method::kCheckFiles}};

// What a route gives to the methods that it does not take.
HttpResponse WrongMethod(const HttpRoutes& routes, absl::string_view allowed, HttpHeaders headers) {
  HttpResponse response = routes.Refuse(405, absl::StrCat("this route takes ", allowed));
  headers.emplace_back("Allow", allowed);
  absl::c_move(headers, std::back_inserter(response.headers));
  return response;
}

std::optional<HttpResponse> Probe(const HttpHead& head, const std::function<Health()>& health) {
  if (head.path != "/healthz" && head.path != "/readyz") return std::nullopt;
  const Health now = health();
  if (now == Health::kDead) return PlainText(503, "a port no longer listens");
  if (head.path == "/healthz") return PlainText(200, "ok");
  return now == Health::kReady ? PlainText(200, "ready") : PlainText(503, "not ready");
}

class Api final : public HttpRoutes {
 public:
  Api(Dispatcher* dispatcher, const Tokens* tokens, ApiOptions options)
      : dispatcher_(dispatcher), tokens_(tokens), options_(std::move(options)) {}

  HttpPlan Open(const HttpHead& head) const override {
    HttpHeaders headers = {{"X-Content-Type-Options", "nosniff"}, {"Cache-Control", "no-store"}};
    const bool is_allowed = AllowOrigin(head, &headers);
    if (head.method == "OPTIONS" && is_allowed) return Preflight(std::move(headers));
    for (const auto& [path, method] : kCalls) {
      if (head.path != path) continue;
      if (head.method != "POST") return WrongMethod(*this, "POST", std::move(headers));
      return OpenCall(method, head, std::move(headers), dispatcher_, *tokens_);
    }
    std::optional<HttpResponse> found = Get(head, headers);
    if (!found) {
      return JsonReply(absl::NotFoundError("no such route; /openapi.json lists them"),
                       std::move(headers));
    }
    return head.method == "GET" ? *std::move(found) : WrongMethod(*this, "GET, HEAD", headers);
  }

  HttpResponse Refuse(int status, absl::string_view cause) const override {
    HttpResponse response = JsonReply(absl::InvalidArgumentError(cause), {});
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
    headers.emplace_back(
        "Access-Control-Allow-Headers",
        "Accept-Language, Authorization, Content-Encoding, Content-Type, traceparent, "
        "tracestate, X-Request-Id");
    headers.emplace_back("Access-Control-Max-Age", "7200");
    return {204, "", std::move(headers)};
  }

  // Nothing if there is no such route.
  std::optional<HttpResponse> Get(const HttpHead& head, HttpHeaders headers) const {
    if (head.path == "/v1/languages") return JsonReply(Languages(head), std::move(headers));
    if (head.path == "/openapi.json" || head.path == "/v1/openapi.json") {
      return JsonReply(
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
    return Probe(head, options_.health);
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
    std::optional<HttpResponse> found =
        head.path == "/metrics"
            ? HttpResponse{200, scrape_(), {{kContentType, "text/plain; version=0.0.4"}}}
            : Probe(head, health_);
    if (!found) return Refuse(404, "no such route");
    return head.method == "GET" ? *std::move(found) : WrongMethod(*this, "GET, HEAD", {});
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
