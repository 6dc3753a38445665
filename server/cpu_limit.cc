#include "server/cpu_limit.h"

#include <sched.h>

#include <algorithm>
#include <fstream>
#include <string>
#include <thread>

namespace lastmile {

size_t UsableCores(const std::filesystem::path& root) {
  cpu_set_t mask;
  int64_t cores = sched_getaffinity(0, sizeof(mask), &mask) == 0
                      ? CPU_COUNT(&mask)
                      : std::thread::hardware_concurrency();
  // Where there is no quota, the files say "max" or -1.
  const auto limit = [&cores](int64_t quota, int64_t period) {
    if (quota > 0 && period > 0) cores = std::min(cores, (quota + period - 1) / period);
  };
  const std::filesystem::path groups = root / "sys/fs/cgroup";
  int64_t quota = 0;
  int64_t period = 0;
  std::ifstream(groups / "cpu/cpu.cfs_quota_us") >> quota;
  std::ifstream(groups / "cpu/cpu.cfs_period_us") >> period;
  limit(quota, period);

  std::filesystem::path own = "/";
  std::ifstream membership(root / "proc/self/cgroup");
  for (std::string line; std::getline(membership, line);) {
    if (line.starts_with("0::/")) own = line.substr(3);
  }
  for (bool is_top = false; !is_top; own = own.parent_path()) {
    is_top = !own.has_relative_path();
    if (std::ifstream(groups / own.relative_path() / "cpu.max") >> quota >> period)
      limit(quota, period);
  }
  return std::max<int64_t>(cores, 1);
}

}  // namespace lastmile
