// `lastmile mcp`: the Model Context Protocol, a message a line, over standard input and output.
#include <unistd.h>

#include <csignal>
#include <iostream>

#include "absl/strings/ascii.h"
#include "cli/mcp/session.h"
#include "cli/requests.h"
#include "engine/status_macros.h"
#include "service/json.h"

namespace lastmile {
namespace mcp {
namespace {

// The longest formula fits, even with each of its characters escaped.
constexpr size_t kLongestLine = size_t{16} << 20;

// Of a line that is too long, only the first byte too many is kept. Nothing once the input has
// ended.
std::optional<std::string> NextLine() {
  std::streambuf& input = *std::cin.rdbuf();
  if (input.sgetc() == EOF) return std::nullopt;
  std::string line;
  for (int c = input.sbumpc(); c != EOF && c != '\n'; c = input.sbumpc()) {
    if (line.size() <= kLongestLine) line += static_cast<char>(c);
  }
  return line;
}

bool IsBatch(absl::string_view line) {
  bool has_any = false;
  const absl::Status status = ForEachElement(line, [&](absl::string_view) {
    has_any = true;
    return absl::OkStatus();
  });
  return status.ok() && has_any;
}

void AnswerLine(Session& session, absl::string_view line) {
  const auto answer = [&](absl::string_view message) {
    return rpc::Answer(message, rpc::Unversioned::kRefused,
                       [&](const rpc::Call& call) { return session.Reply(call); });
  };
  if (line.size() > kLongestLine) {
    std::cout << rpc::Refuse(line, rpc::kInvalidRequest, "the message is longer than 16 MiB")
              << '\n';
  } else if (session.TakesBatches() && IsBatch(line)) {
    bool has_replies = false;
    ForEachElement(line, [&](absl::string_view message) {
      if (const std::optional<std::string> reply = answer(message))
        std::cout << (std::exchange(has_replies, true) ? ',' : '[') << *reply;
      return absl::OkStatus();
    }).IgnoreError();
    if (has_replies) std::cout << "]\n";
  } else if (!absl::StripAsciiWhitespace(line).empty()) {
    if (const std::optional<std::string> reply = answer(line)) std::cout << *reply << '\n';
  }
}

}  // namespace
}  // namespace mcp

Exit RunMcp(const McpFlags& flags) {
  LASTMILE_ASSIGN_OR_RETURN(Reach reach, Reach::Within(flags.folders));
  // A limit on the size of files is then an error like a full disk, and leaves nothing behind.
  std::signal(SIGXFSZ, SIG_IGN);
  // Standard input then has a buffer of its own, which is much faster.
  std::ios::sync_with_stdio(false);
  if (isatty(STDIN_FILENO) != 0)
    std::cerr << "lastmile: this is for an agent's client to start, and waits for its messages\n";
  const std::unique_ptr<LocalService> service = MakeService(flags.catalog);
  mcp::Session session({*service, std::move(reach)});
  while (const std::optional<std::string> line = mcp::NextLine()) {
    mcp::AnswerLine(session, *line);
    if (!std::cout.flush()) break;
  }
  return ExitStatus::kSuccess;
}

}  // namespace lastmile
