// The subcommands that need gRPC, and their settings.
#pragma once

#include "cli/commands.h"
#include "server/log.h"
#include "server/server.h"

namespace lastmile {

struct ServeFlags {
  ServerOptions server;
  Level log_level = Level::kInfo;
  std::string log_format = "text";
  std::vector<std::string> unknown_variables;
};
Exit RunServe(const ServeFlags& flags);

struct ClientFlags {
  std::string target = "127.0.0.1:50051";
  bool tls = false;
  std::filesystem::path ca;
  std::filesystem::path certificate;
  std::filesystem::path key;
  std::string server_name;
  std::filesystem::path token_file;
  uint32_t deadline_ms = 2000;
  bool retry = false;
};
Exit RunHealth(const ClientFlags& flags);

struct LoadFlags {
  ClientFlags client;
  RequestFlags request;
  std::vector<std::filesystem::path> files;
  std::vector<std::filesystem::path> uploads;
  bool fix = false;
  double rate = 0;  // Zero means a fixed concurrency.
  uint32_t concurrency = 8;
  double seconds = 10;
  bool json = false;
};
Exit RunLoad(const LoadFlags& flags);

}  // namespace lastmile
