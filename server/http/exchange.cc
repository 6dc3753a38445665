#include "server/http/exchange.h"

#include "absl/strings/ascii.h"
#include "absl/strings/numbers.h"
#include "engine/status_macros.h"
#include "server/http/inflater.h"
#include "server/http/replies.h"
#include "service/json.h"

namespace lastmile {
namespace {

// HTTP has no deadline of its own, so no call runs for longer than this.
constexpr std::chrono::seconds kLongestCall{30};

absl::Status TooLarge() {
  return absl::OutOfRangeError("the body is too large; the limit is 16 MiB");
}

class Exchange final : public HttpExchange {
 public:
  Exchange(Method method, const HttpHead& head, HttpHeaders headers, Dispatcher* dispatcher)
      : dispatcher_(dispatcher), headers_(std::move(headers)), room_(dispatcher->NewRoom(method)) {
    call_->ReadHeaders([&](const char* name) { return head.Header(name); });
    call_->method = method;
    call_->encoding = Encoding::kJson;
    call_->room = room_;
    headers_.emplace_back("X-Request-Id", call_->id);
    headers_.emplace_back("Vary", "Accept-Language");
  }

  absl::Status ReadHead(const HttpHead& head) {
    if (absl::StartsWithIgnoreCase(head.Header(kContentType), "multipart/"))
      return absl::InvalidArgumentError("send the body as application/json, not as a form");
    const std::string packing = absl::AsciiStrToLower(head.Header("Content-Encoding"));
    if (packing == "gzip" || packing == "x-gzip" || packing == "deflate") {
      inflater_.emplace();
    } else if (!packing.empty() && packing != "identity") {
      return absl::InvalidArgumentError("a body may be compressed only with gzip or deflate");
    }
    uint64_t length = 0;
    const bool has_length = absl::SimpleAtoi(head.Header("Content-Length"), &length);
    return has_length && length > kMaxMessageBytes ? TooLarge() : absl::OkStatus();
  }

  std::optional<HttpResponse> Receive(absl::string_view part) override {
    const auto keep = [this](absl::string_view more) { return Keep(more); };
    const absl::Status status = inflater_ ? inflater_->Add(part, keep) : keep(part);
    if (status.ok()) return std::nullopt;
    return Refuse(status);
  }

  void Run(std::function<void(HttpResponse)> respond) override {
    if (const absl::Status status = EndBody(); !status.ok()) return respond(Refuse(status));
    call_->deadline = Request::Clock::now() + kLongestCall;
    call_->done = [respond, headers = headers_, room = room_](const Call::Reply& reply) {
      HttpResponse response = JsonReply(
          reply.ok() ? absl::StatusOr<std::string>(ToJson(**reply)) : reply.status(), headers);
      room->Hold(response.body.size());
      respond(std::move(response));
    };
    dispatcher_->Submit(call_);
  }

  // Some clients close their half of the connection and still wait, so only long work is given up.
  void NoteHangUp() override { call_->cancelled = call_->method == Method::kCheckFiles; }

  HttpResponse Refuse(const absl::Status& status) {
    dispatcher_->NoteRefusal(*call_, status);
    return JsonReply(status, headers_);
  }

 private:
  absl::Status Keep(absl::string_view more) {
    if (body_.size() + more.size() > kMaxMessageBytes) return TooLarge();
    LASTMILE_RETURN_IF_ERROR(room_->Grow(more.size()));
    body_.append(more.data(), more.size());
    return absl::OkStatus();
  }

  absl::Status EndBody() {
    if (inflater_) LASTMILE_RETURN_IF_ERROR(inflater_->Finish());
    if (absl::StartsWith(body_, "\xEF\xBB\xBF")) body_.erase(0, 3);
    if (absl::StripAsciiWhitespace(body_).empty())
      return absl::InvalidArgumentError("bad JSON: the body is empty");
    call_->bytes = std::move(body_);
    return absl::OkStatus();
  }

  Dispatcher* dispatcher_;
  HttpHeaders headers_;
  const std::shared_ptr<Room> room_;
  const std::shared_ptr<Call> call_ = std::make_shared<Call>();
  std::optional<Inflater> inflater_;
  std::string body_;
};

}  // namespace

HttpPlan OpenCall(Method method, const HttpHead& head, HttpHeaders headers, Dispatcher* dispatcher,
                  const Tokens& tokens) {
  auto exchange = std::make_unique<Exchange>(method, head, std::move(headers), dispatcher);
  absl::Status status = tokens.Check(head.Header("Authorization"));
  status.Update(exchange->ReadHead(head));
  if (!status.ok()) return exchange->Refuse(status);
  return exchange;
}

}  // namespace lastmile
