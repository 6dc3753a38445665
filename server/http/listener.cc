#include "server/http/listener.h"

#include <poll.h>

#include <atomic>
#include <boost/asio/co_spawn.hpp>
#include <boost/asio/redirect_error.hpp>
#include <boost/asio/use_awaitable.hpp>
#include <boost/beast/core.hpp>
#include <boost/beast/http.hpp>
#include <boost/beast/ssl.hpp>
#include <future>
#include <list>
#include <thread>

#include "absl/strings/ascii.h"
#include "absl/strings/escaping.h"
#include "absl/time/clock.h"

namespace lastmile {
namespace {

namespace asio = boost::asio;
namespace beast = boost::beast;
namespace http = beast::http;
using asio::awaitable;
using asio::ip::tcp;
using Parser = http::request_parser<http::buffer_body>;

// Longer than balancers keep an idle connection, so that it is they who close it.
constexpr std::chrono::seconds kIdleTime{75};
constexpr std::chrono::milliseconds kAcceptPause{10};
constexpr std::chrono::milliseconds kHangUpInterval{200};
constexpr uint32_t kLongestHead = 16 << 10;
constexpr size_t kPartSize = 32 << 10;
// A refused body is read to its end, or its sender might never see why. Past this it is not.
constexpr size_t kMostDiscarded = size_t{64} << 20;

auto Noting(beast::error_code& error) { return asio::redirect_error(asio::use_awaitable, error); }

std::string PathOf(absl::string_view target) {
  target = target.substr(0, target.find('?'));
  // A proxy may send the whole URL.
  if (const size_t mark = target.find("://"); mark != target.npos && target[0] != '/') {
    const size_t slash = target.find('/', mark + 3);
    target = slash == target.npos ? "/" : target.substr(slash);
  }
  std::string path;
  for (size_t at = 0; at < target.size(); ++at) {
    const bool is_escape = target[at] == '%' && at + 2 < target.size() &&
                           absl::ascii_isxdigit(target[at + 1]) &&
                           absl::ascii_isxdigit(target[at + 2]);
    path += is_escape ? absl::HexStringToBytes(target.substr(at + 1, 2))[0] : target[at];
    if (is_escape) at += 2;
  }
  return path;
}

HttpHead HeadOf(const Parser::value_type& request) {
  HttpHead head;
  head.method = request.method() == http::verb::head ? "GET" : std::string(request.method_string());
  head.path = PathOf(std::string(request.target()));
  for (const auto& field : request) head.headers.emplace_back(field.name_string(), field.value());
  return head;
}

http::response<http::string_body> ToBeast(HttpResponse given, const Parser::value_type& request,
                                          bool keep_alive) {
  http::response<http::string_body> response;
  response.result(given.status);
  response.version(request.version());
  response.set(http::field::date,
               absl::FormatTime("%a, %d %b %Y %H:%M:%S GMT", absl::Now(), absl::UTCTimeZone()));
  for (const auto& [name, value] : given.headers) response.insert(name, value);
  response.body() = std::move(given.body);
  response.keep_alive(keep_alive);
  if (response.result() != http::status::no_content) response.prepare_payload();
  if (request.method() == http::verb::head) response.body().clear();
  return response;
}

// All but its public functions run on its own thread.
class Listener final : public HttpListener {
 public:
  Listener(const Options& options, const TlsIdentity* tls, std::unique_ptr<HttpRoutes> routes)
      : options_(options), routes_(std::move(routes)) {
    if (tls != nullptr && tls->files().enabled()) {
      tls->Serve(tls_.emplace(asio::ssl::context::tls_server).native_handle());
    }
  }

  ~Listener() override {
    io_->stop();
    if (thread_.joinable()) thread_.join();
  }

  bool Listen(const Address& address) {
    try {
      const tcp::endpoint endpoint =
          *tcp::resolver(*io_).resolve(address.host, std::to_string(address.port)).begin();
      acceptor_ = tcp::acceptor(*io_, endpoint);
      port_ = acceptor_.local_endpoint().port();
    } catch (const boost::system::system_error&) {
      return false;
    }
    descriptor_ = acceptor_.native_handle();
    asio::co_spawn(*io_, Accept(), [this](const std::exception_ptr&) { accepts_ = false; });
    thread_ = std::thread([this] {
      io_->run();
      finished_.set_value();
    });
    return true;
  }

  int port() const override { return port_; }
  bool is_alive() const override { return accepts_ && IsListening(descriptor_); }

  void Close() override {
    asio::post(*io_, [this] {
      closing_ = true;
      acceptor_.close();
      for (beast::tcp_stream* stream : idle_) stream->close();
    });
  }

  bool AwaitClosed(std::chrono::steady_clock::time_point deadline) override {
    return finished_.get_future().wait_until(deadline) == std::future_status::ready;
  }

 private:
  bool IsCrowded() const {
    return connections_ >= std::min(options_.connections, MostHttpConnections()) ||
           !HasSpareDescriptor(descriptor_, options_.rank);
  }

  awaitable<void> Accept() {
    asio::steady_timer pause(*io_);
    while (!closing_) {
      beast::error_code error;
      co_await acceptor_.async_wait(tcp::acceptor::wait_read, Noting(error));
      while (!closing_ && IsCrowded()) {
        const bool has_idle = !idle_.empty();
        if (has_idle) idle_.front()->close();
        pause.expires_after(has_idle ? std::chrono::milliseconds(0) : kAcceptPause);
        co_await pause.async_wait(asio::use_awaitable);
      }
      tcp::socket socket = co_await acceptor_.async_accept(Noting(error));
      if (closing_) break;
      if (error) {
        pause.expires_after(kAcceptPause);
        co_await pause.async_wait(asio::use_awaitable);
        continue;
      }
      socket.set_option(tcp::no_delay(true), error);
      ++connections_;
      asio::co_spawn(*io_, Converse(std::move(socket)),
                     [this](const std::exception_ptr&) { --connections_; });
    }
  }

  awaitable<void> Converse(tcp::socket socket) {
    beast::flat_buffer buffer;
    if (!tls_) {
      beast::tcp_stream stream(std::move(socket));
      while (co_await ServeOne(stream, buffer)) {
      }
      co_return;
    }
    beast::ssl_stream<beast::tcp_stream> stream(std::move(socket), *tls_);
    beast::error_code error;
    stream.next_layer().expires_after(options_.timeout);
    const auto place = idle_.insert(idle_.end(), &stream.next_layer());
    co_await stream.async_handshake(asio::ssl::stream_base::server, Noting(error));
    idle_.erase(place);
    if (error) co_return;
    while (co_await ServeOne(stream, buffer)) {
    }
  }

  // Whether the connection stays open.
  template <typename Stream>
  awaitable<bool> ServeOne(Stream& stream, beast::flat_buffer& buffer) {
    beast::tcp_stream& socket = beast::get_lowest_layer(stream);
    beast::error_code error;
    Parser parser;
    parser.header_limit(kLongestHead);
    parser.body_limit(std::numeric_limits<uint64_t>::max());

    // Until its head is whole, a connection has nothing to lose.
    buffer.shrink_to_fit();
    const auto place = idle_.insert(idle_.end(), &socket);
    if (buffer.size() == 0) {
      constexpr size_t kUsualRequest = 1024;
      socket.expires_after(kIdleTime);
      buffer.commit(co_await stream.async_read_some(buffer.prepare(kUsualRequest), Noting(error)));
    }
    socket.expires_after(options_.timeout);
    if (!error) co_await http::async_read_header(stream, buffer, parser, Noting(error));
    idle_.erase(place);

    HttpPlan plan = HttpResponse();
    if (!error) {
      plan = routes_->Open(HeadOf(parser.get()));
      socket.expires_after(options_.timeout);
      error = co_await ReadBody(stream, buffer, parser, plan);
    }
    if (error && error.category() != make_error_code(http::error::bad_method).category())
      co_return false;
    if (error) plan = routes_->Refuse(400, "the request is not valid HTTP, or is cut short");

    HttpResponse given;
    if (const auto* exchange = std::get_if<std::unique_ptr<HttpExchange>>(&plan)) {
      given = co_await Await(**exchange, socket.socket().native_handle());
    } else {
      given = std::get<HttpResponse>(std::move(plan));
    }
    const bool stays = !error && parser.is_done() && parser.keep_alive() && !closing_;
    const auto response = ToBeast(std::move(given), parser.get(), stays);
    socket.expires_after(options_.timeout);
    co_await http::async_write(stream, response, Noting(error));
    co_return stays && !error && !closing_;
  }

  template <typename Stream>
  awaitable<beast::error_code> ReadBody(Stream& stream, beast::flat_buffer& buffer, Parser& parser,
                                        HttpPlan& plan) {
    beast::error_code error;
    if (!parser.is_done() && beast::iequals(parser.get()[http::field::expect], "100-continue")) {
      if (std::holds_alternative<HttpResponse>(plan)) co_return error;
      const absl::string_view go_on = "HTTP/1.1 100 Continue\r\n\r\n";
      co_await asio::async_write(stream, asio::buffer(go_on.data(), go_on.size()), Noting(error));
    }
    std::string part(std::min<uint64_t>(parser.content_length().value_or(kPartSize), kPartSize),
                     '\0');
    if (!parser.is_done()) buffer.reserve(part.size());
    for (size_t total = 0; !error && !parser.is_done() && total < kMostDiscarded;) {
      parser.get().body().data = part.data();
      parser.get().body().size = part.size();
      co_await http::async_read(stream, buffer, parser, Noting(error));
      if (error == http::error::need_buffer) error = {};
      const size_t size = part.size() - parser.get().body().size;
      total += size;
      if (const auto* exchange = std::get_if<std::unique_ptr<HttpExchange>>(&plan)) {
        if (auto refusal = (*exchange)->Receive({part.data(), size})) plan = *std::move(refusal);
      }
    }
    if (!error && !parser.is_done() && !std::holds_alternative<HttpResponse>(plan))
      error = http::error::body_limit;
    co_return error;
  }

  awaitable<HttpResponse> Await(HttpExchange& exchange, int connection) {
    struct Slot {
      asio::steady_timer signal;
      std::optional<HttpResponse> response = {};
    };
    const auto slot = std::make_shared<Slot>(Slot{asio::steady_timer(*io_)});
    // The response may come after the listener has gone.
    exchange.Run([io = io_, weak = std::weak_ptr(slot)](HttpResponse response) {
      asio::post(*io, [weak, response = std::move(response)]() mutable {
        if (const std::shared_ptr<Slot> waiting = weak.lock()) {
          waiting->response = std::move(response);
          waiting->signal.cancel();
        }
      });
    });
    beast::error_code cancelled;
    while (true) {
      slot->signal.expires_after(kHangUpInterval);
      co_await slot->signal.async_wait(Noting(cancelled));
      if (slot->response) co_return *std::move(slot->response);
      pollfd peer = {connection, POLLRDHUP, 0};
      if (poll(&peer, 1, 0) > 0) exchange.NoteHangUp();
    }
  }

  const Options options_;
  const std::unique_ptr<HttpRoutes> routes_;
  std::optional<asio::ssl::context> tls_;
  std::list<beast::tcp_stream*> idle_;  // The longest idle first.
  size_t connections_ = 0;
  bool closing_ = false;
  const std::shared_ptr<asio::io_context> io_ = std::make_shared<asio::io_context>(1);
  tcp::acceptor acceptor_{*io_};
  int descriptor_ = -1;
  std::atomic<bool> accepts_ = true;
  int port_ = 0;
  std::promise<void> finished_;
  std::thread thread_;
};

}  // namespace

absl::StatusOr<std::unique_ptr<HttpListener>> HttpListener::Start(
    const Address& address, const Options& options, const TlsIdentity* tls,
    std::unique_ptr<HttpRoutes> routes) {
  auto listener = std::make_unique<Listener>(options, tls, std::move(routes));
  if (!listener->Listen(address)) return CannotListen(address);
  return listener;
}

}  // namespace lastmile
