// `lastmile lsp`: the Language Server Protocol, over standard input and output.
#include <poll.h>
#include <unistd.h>

#include <iostream>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_join.h"
#include "absl/strings/strip.h"
#include "cli/disk.h"
#include "cli/json_rpc.h"
#include "cli/requests.h"
#include "engine/status_macros.h"
#include "engine/text/unicode.h"
#include "formats/file_names.h"
#include "formats/text_file.h"
#include "re2/re2.h"
#include "service/files/editing.h"

namespace lastmile {
namespace {

using rpc::Json;

constexpr size_t kLongestMessage = size_t{256} << 20;
constexpr int kServerNotInitialized = -32002;

// Nothing once the input has ended.
absl::StatusOr<std::optional<std::string>> ReadMessage() {
  size_t length = 0;
  for (std::string line; std::getline(std::cin, line);) {
    const std::string header = absl::AsciiStrToLower(absl::StripAsciiWhitespace(line));
    absl::string_view value = header;
    if (header.empty() && length > 0) {
      std::string body(length, '\0');
      return std::cin.read(body.data(), static_cast<std::streamsize>(length)) ? std::optional(body)
                                                                              : std::nullopt;
    }
    if (header.empty() || header.starts_with("content-type:")) continue;
    if (!absl::ConsumePrefix(&value, "content-length:") || !absl::SimpleAtoi(value, &length) ||
        length > kLongestMessage) {
      return absl::InvalidArgumentError(
          "`lastmile lsp` is for an editor to start; each message needs a Content-Length of up to "
          "256 MiB");
    }
  }
  return std::nullopt;
}

bool HasInput() {
  pollfd input = {STDIN_FILENO, POLLIN, 0};
  return std::cin.rdbuf()->in_avail() > 0 || poll(&input, 1, 0) > 0;
}

void Send(const std::string& body) {
  std::cout << "Content-Length: " << body.size() << "\r\n\r\n" << body << std::flush;
}

std::filesystem::path PathOf(const std::string& uri) {
  re2::StringPiece rest = uri;
  RE2::Consume(&rest, "[a-z+.-]+:(?://[^/]*)?");
  return DecodePercents(rest.as_string());
}

// The protocol counts from 0, and in UTF-16.
Json PositionIn(const TextFile& file, Position position) {
  const size_t line = std::clamp<size_t>(position.line, 1, file.lines().size()) - 1;
  const absl::string_view text = file.lines()[line].In(file.text());
  size_t end = 0;
  for (uint32_t column = 1; column < position.column && end < text.size(); ++column)
    NextCharacter(text, &end);
  return {{"line", line}, {"character", CountUtf16Units(text.substr(0, end))}};
}

Json TextEditOf(const TextFile& file, const Edit& edit) {
  return {{"range",
           {{"start", PositionIn(file, file.PositionOf(edit.span.start))},
            {"end", PositionIn(file, file.PositionOf(edit.span.end))}}},
          {"newText", edit.replacement}};
}

Json DiagnosticOf(const TextFile& file, const Problem& problem, const Translator& translator) {
  return {{"range",
           {{"start", PositionIn(file, problem.start)}, {"end", PositionIn(file, problem.end)}}},
          {"severity", problem.severity == Severity::kError ? 1 : 2},
          {"code", problem.code},
          {"source", "lastmile"},
          {"message", translator.Text(problem.wording)}};
}

std::string TitleOf(const Problem& problem, const Candidate& fix, const Translator& translator) {
  std::vector<std::string> reasons;
  for (const Edit& edit : fix.edits) {
    const std::string reason = translator.Text(edit.wording);
    if (!absl::c_linear_search(reasons, reason)) reasons.push_back(reason);
  }
  if (reasons.empty()) {
    return translator.Text(problem.holding == Holding::kAsFormula
                               ? Say("quick-fix.add-equals", "Put = before it")
                               : Say("quick-fix.as-block", "Write the formula as a block"));
  }
  const int percent = static_cast<int>(100 * fix.confidence);
  return absl::StrCat(
      absl::StrJoin(reasons, "; "), " ",
      translator.Text(Say("report.sure", "({percent}% sure)", {{"percent", percent}})),
      fix.safe ? " " + translator.Text(Say("report.safe", "[safe]")) : "");
}

class LanguageServer {
 public:
  explicit LanguageServer(const Checker& checker)
      : editing_(checker,
                 [](const std::vector<std::string>& names) { return ReadFilesBeside(names); }) {}

  Exit Run() {
    for (bool exits = false; !exits;) {
      // While somebody types, only the last version is worth checking.
      if (stage_ == Stage::kRunning && !HasInput()) PublishAll();
      LASTMILE_ASSIGN_OR_RETURN(const std::optional<std::string> body, ReadMessage());
      if (!body) break;
      const std::optional<std::string> reply =
          rpc::Answer(*body, rpc::Unversioned::kTaken, [&](const rpc::Call& call) {
            exits = call.method == "exit";
            if (call.is_request && !exits) return Answer(call);
            if (stage_ == Stage::kRunning) Hear(call.method, call.parameters);
            return rpc::Success(nullptr);
          });
      if (reply) Send(*reply);
    }
    return stage_ == Stage::kShutDown ? ExitStatus::kSuccess : ExitStatus::kFailure;
  }

 private:
  enum class Stage : uint8_t { kNew, kRunning, kShutDown };

  struct Buffer {
    std::string uri;
    std::string text;
    int64_t version = 0;
    Json published = {};  // Null until this version's diagnostics are.
  };

  Json Answer(const rpc::Call& call) {
    if (stage_ == Stage::kShutDown)
      return rpc::Failure(rpc::kInvalidRequest, "the server has been shut down");
    if (call.method == "initialize") {
      if (std::exchange(stage_, Stage::kRunning) != Stage::kNew)
        return rpc::Failure(rpc::kInvalidRequest, "the server is initialized already");
      return rpc::Success(
          {{"capabilities",
            {{"textDocumentSync", {{"openClose", true}, {"change", 1}, {"save", true}}},
             {"codeActionProvider", {{"codeActionKinds", Json::array({"quickfix"})}}}}},
           {"serverInfo", {{"name", "lastmile"}, {"version", LASTMILE_VERSION}}}});
    }
    if (stage_ == Stage::kNew)
      return rpc::Failure(kServerNotInitialized, "send `initialize` first");
    if (call.method == "shutdown") {
      stage_ = Stage::kShutDown;
      return rpc::Success(nullptr);
    }
    if (call.method != "textDocument/codeAction") return rpc::UnknownMethod(call);
    const std::string uri = call.parameters.at("textDocument").at("uri");
    const std::string name = FullName(PathOf(uri));
    return rpc::Success(IsOpen(name, uri) ? QuickFixes(name, call.parameters.at("range"))
                                          : Json::array());
  }

  // Takes a notification.
  void Hear(const std::string& method, const Json& parameters) {
    if (method == "workspace/didChangeWatchedFiles" || method == "textDocument/didSave") {
      editing_.Reload();
      for (auto& [other, each] : buffers_) each.published = {};
      return;
    }
    if (!method.starts_with("textDocument/")) return;
    const Json& document = parameters.at("textDocument");
    const std::string uri = document.at("uri");
    const std::string name = FullName(PathOf(uri));
    const bool is_open = IsOpen(name, uri);
    if (method == "textDocument/didOpen") {
      if ((IsAppSource(name) || IsModelFile(name)) && (is_open || !buffers_.contains(name)))
        Take(name, {uri, document.at("text"), document.at("version")});
    } else if (method == "textDocument/didChange" && is_open) {
      const Json& changes = parameters.at("contentChanges");
      if (!changes.empty()) Take(name, {uri, changes.back().at("text"), document.at("version")});
    } else if (method == "textDocument/didClose" && is_open) {
      buffers_.erase(name);
      editing_.Close(name);
      Publish({{"uri", uri}, {"diagnostics", Json::array()}});
    }
  }

  // An editor may show another version of an open file, under another scheme.
  bool IsOpen(const std::string& name, const std::string& uri) const {
    const auto buffer = buffers_.find(name);
    return buffer != buffers_.end() && buffer->second.uri == uri;
  }

  static void Publish(const Json& parameters) {
    Send(rpc::Notification("textDocument/publishDiagnostics", parameters));
  }

  void Take(const std::string& name, Buffer buffer) {
    editing_.Set(name, buffer.text);
    buffers_[name] = std::move(buffer);
  }

  void PublishAll() {
    for (const std::string& name : editing_.Refresh()) {
      Buffer& buffer = buffers_.at(name);
      const absl::StatusOr<TextFile> file = TextFile::Decode(buffer.text, "");
      const absl::StatusOr<CheckedSource>& checked = editing_.checked(name);
      Json diagnostics = Json::array();
      if (checked.ok()) {
        for (const Problem& problem : checked->problems)
          diagnostics.push_back(DiagnosticOf(*file, problem, checked->translator));
      } else {
        std::cerr << "lastmile: " << checked.status().message() << '\n';
      }
      if (std::exchange(buffer.published, diagnostics) != diagnostics)
        Publish({{"uri", buffer.uri}, {"version", buffer.version}, {"diagnostics", diagnostics}});
    }
  }

  Json QuickFixes(const std::string& name, const Json& range) {
    PublishAll();
    Json actions = Json::array();
    const absl::StatusOr<CheckedSource>& checked = editing_.checked(name);
    if (!checked.ok()) return actions;
    const std::string& uri = buffers_.at(name).uri;
    const absl::StatusOr<TextFile> file = TextFile::Decode(buffers_.at(name).text, "");
    const uint32_t first = range.at("start").at("line").get<uint32_t>() + 1;
    const uint32_t last = range.at("end").at("line").get<uint32_t>() + 1;
    for (const Problem& problem : checked->problems) {
      if (problem.start.line > last || problem.end.line < first) continue;
      for (const Candidate& fix : problem.fixes) {
        const std::optional<Edit> edit = checked->EditFor(problem, fix);
        if (!edit) continue;
        actions.push_back(
            {{"title", TitleOf(problem, fix, checked->translator)},
             {"kind", "quickfix"},
             {"diagnostics", Json::array({DiagnosticOf(*file, problem, checked->translator)})},
             {"isPreferred", fix.safe},
             {"data", {{"safe", fix.safe}}},
             {"edit", {{"changes", {{uri, Json::array({TextEditOf(*file, *edit)})}}}}}});
      }
    }
    return actions;
  }

  Editing editing_;
  std::map<std::string, Buffer> buffers_;  // By their files' names.
  Stage stage_ = Stage::kNew;
};

}  // namespace

Exit RunLsp(const CatalogOptions& catalog) {
  // Standard input then has a buffer of its own, which can say whether more is waiting.
  std::ios::sync_with_stdio(false);
  const std::unique_ptr<LocalService> service = MakeService(catalog);
  CheckOptions options;
  options.message_locale = catalog.message_locale;
  LASTMILE_ASSIGN_OR_RETURN(const Checker checker, Checker::Create(service.get(), options));
  return LanguageServer(checker).Run();
}

}  // namespace lastmile
