// `lastmile serve`.
#include <sys/resource.h>

#include <csignal>
#include <cstdlib>

#include "cli/server/commands.h"
#include "engine/status_macros.h"

namespace lastmile {

Exit RunServe(const ServeFlags& flags) {
  SetUpLog(flags.log_level, flags.log_format == "json");
  for (const std::string& name : flags.unknown_variables) {
    Log(Level::kWarning, "this variable is no setting; `lastmile serve --help` lists them",
        {{"variable", name}});
  }
  // Each connection takes a file descriptor, and the usual soft limit is 1,024.
  if (rlimit files{}; getrlimit(RLIMIT_NOFILE, &files) == 0) {
    files.rlim_cur = files.rlim_max;
    setrlimit(RLIMIT_NOFILE, &files);
  }
  // Blocked before any thread starts, so that only this one takes them.
  sigset_t signals;
  sigemptyset(&signals);
  for (const int number : {SIGHUP, SIGINT, SIGTERM}) sigaddset(&signals, number);
  pthread_sigmask(SIG_BLOCK, &signals, nullptr);
  std::signal(SIGPIPE, SIG_IGN);

  LASTMILE_ASSIGN_OR_RETURN(const std::unique_ptr<Server> server, Server::Start(flags.server));
  const timespec refresh_interval = {1, 0};
  while (true) {
    const int number = sigtimedwait(&signals, nullptr, &refresh_interval);
    if (number == SIGINT || number == SIGTERM) break;
    server->Tend();
    if (number == SIGHUP) server->ReloadPacks();
  }
  server->Shutdown();
  // Every call has its answer. Destructors could only wait for a model that hangs.
  std::_Exit(EXIT_SUCCESS);
}

}  // namespace lastmile
