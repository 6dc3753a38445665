#include "server/log.h"

#include <spdlog/logger.h>
#include <spdlog/sinks/stdout_sinks.h>

#include <nlohmann/json.hpp>

#include "absl/strings/str_cat.h"

namespace lastmile {
namespace {

struct Logger {
  spdlog::logger sink{"lastmile", std::make_shared<spdlog::sinks::stderr_sink_mt>()};
  bool json = false;
};

Logger& TheLogger() {
  static auto* const kLogger = new Logger();
  return *kLogger;
}

spdlog::level::level_enum ToSpdlog(Level level) {
  return static_cast<spdlog::level::level_enum>(spdlog::level::debug + static_cast<int>(level));
}

std::string Quoted(absl::string_view text) {
  return nlohmann::json(std::string(text))
      .dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
}

}  // namespace

void SetUpLog(Level least, bool json) {
  Logger& logger = TheLogger();
  logger.json = json;
  logger.sink.set_level(ToSpdlog(least));
  logger.sink.set_pattern(
      json ? R"({"time":"%Y-%m-%dT%H:%M:%S.%eZ","level":"%l",%v})" : "%Y-%m-%dT%H:%M:%S.%eZ %l %v",
      spdlog::pattern_time_type::utc);
}

bool IsLogged(Level level) { return TheLogger().sink.should_log(ToSpdlog(level)); }

void Log(Level level, absl::string_view message, LogFields fields) {
  if (!IsLogged(level)) return;
  Logger& logger = TheLogger();
  std::string line = logger.json ? R"("message":)" + Quoted(message) : std::string(message);
  for (const auto& [key, value] : fields) {
    if (key == nullptr) continue;
    if (logger.json) {
      absl::StrAppend(&line, ",\"", key, "\":", Quoted(value));
    } else {
      const bool is_plain = value.find_first_of(" \"\n") == absl::string_view::npos;
      absl::StrAppend(&line, " ", key, "=", is_plain ? std::string(value) : Quoted(value));
    }
  }
  logger.sink.log(ToSpdlog(level), spdlog::string_view_t(line));
}

}  // namespace lastmile
