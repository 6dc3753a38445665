#include "models/backend.h"

#include <dlfcn.h>

#include <cstdlib>

#include "absl/strings/str_cat.h"

namespace lastmile {
namespace {

// Read once, as the link changes if the program is replaced while it runs.
std::filesystem::path& Prefix() {
  static std::filesystem::path prefix = [] {
    std::error_code error;
    return std::filesystem::read_symlink("/proc/self/exe", error).parent_path().parent_path();
  }();
  return prefix;
}

absl::StatusOr<Backend*> OpenModule() {
  if (!HasBackend())
    return absl::FailedPreconditionError("this lastmile was built without libtorch");
  // The pool brings its own threads, and those of the libraries would only fight them.
  setenv("OPENBLAS_NUM_THREADS", "1", 0);
  const std::string path = InstallPrefix() / "lib/lastmile/liblastmile_torch.so";
  void* module = dlopen(path.c_str(), RTLD_LAZY | RTLD_LOCAL);
  void* entry = module == nullptr ? nullptr : dlsym(module, "LastmileBackend");
  if (entry == nullptr) {
    return absl::FailedPreconditionError(absl::StrCat(
        "cannot load the models' back end (--no-models runs without it): ", dlerror()));
  }
  return reinterpret_cast<Backend* (*)()>(entry)();
}

}  // namespace

absl::StatusOr<Scores> ScoreSafely(Network& network, Task task, absl::Span<const Row* const> rows) {
  try {
    absl::StatusOr<Scores> scores = network.Score(task, rows);
    if (scores.ok() && scores->size() != rows.size())
      return absl::InternalError("the model lost rows");
    return scores;
  } catch (const std::exception& error) {
    return absl::InternalError(error.what());
  }
}

bool HasBackend() { return LASTMILE_HAS_TORCH != 0; }

absl::StatusOr<Backend*> LoadBackend() {
  static const absl::StatusOr<Backend*> kBackend = OpenModule();
  return kBackend;
}

std::filesystem::path InstallPrefix() { return Prefix(); }

void SetInstallPrefix(const std::filesystem::path& prefix) { Prefix() = prefix; }

}  // namespace lastmile
