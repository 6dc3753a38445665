// Checks and fixes files. The command, the language server and the Python package all come here.
#pragma once

#include <filesystem>
#include <functional>
#include <memory>
#include <string>
#include <thread>
#include <vector>

#include "formats/apps/app_names.h"
#include "project/examiner.h"

namespace lastmile {

class LocalService;

struct CheckOptions {
  CodeFilter codes;
  FixPolicy fixes;
  std::string language = "excel";  // Of CSV files.
  std::string locale;              // Of CSV files, and of any text that is not Unicode.
  size_t threads = std::max(std::thread::hardware_concurrency(), 1U);
};

struct AppliedFix {
  std::string place;
  std::string before;
  std::string after;
};

struct FileReport {
  std::filesystem::path path;
  absl::Status status;  // Why it could not be read, or written. It is then as it was.
  size_t formulas = 0;
  std::vector<Problem> problems;  // After the changes.
  std::vector<AppliedFix> changes;
};

enum class Fixing : uint8_t { kNone, kPreview, kWrite };

// Any thread may call it.
class Checker {
 public:
  // Fails for a code, a language or a locale that does not exist. The service must outlive it.
  static absl::StatusOr<std::unique_ptr<Checker>> Create(LocalService* service,
                                                         CheckOptions options);

  // Files and folders, in parallel. `on_file` hears how many of how many are done, one call at a
  // time. With an `output`, there must be one file, and that is left as it is.
  absl::StatusOr<std::vector<FileReport>> Run(
      const std::vector<std::filesystem::path>& paths, Fixing fixing,
      const std::filesystem::path& output = {},
      const std::function<void(size_t, size_t)>& on_file = {});

  // For a file that is open in an editor, and has these bytes.
  absl::StatusOr<std::vector<Problem>> Check(const std::filesystem::path& path,
                                             absl::string_view bytes);
  absl::StatusOr<std::string> Apply(const std::filesystem::path& path, absl::string_view bytes,
                                    const Problem& problem, const Candidate& fix);
  // A file's bytes, and all that was made of them.
  struct Examined {
    std::string bytes;
    std::unique_ptr<Document> document;
    const ServedLanguage* served = nullptr;
    std::unique_ptr<Examiner> examiner;
    std::vector<Problem> problems;
  };
  absl::StatusOr<std::unique_ptr<Examined>> Examine(const std::filesystem::path& path,
                                                    std::string bytes, size_t threads);

  // After an app's files have changed on the disk.
  void ForgetApps() { apps_.Forget(); }

 private:
  Checker(LocalService* service, CheckOptions options)
      : service_(*service), options_(std::move(options)) {}

  absl::StatusOr<std::unique_ptr<Document>> Open(const std::filesystem::path& path,
                                                 absl::string_view bytes);
  absl::StatusOr<std::unique_ptr<Examined>> Fix(const std::filesystem::path& path,
                                                const Examined& old, size_t threads,
                                                std::vector<AppliedFix>* changes);
  absl::Status RunOne(Fixing fixing, const std::filesystem::path& output, size_t threads,
                      FileReport* report);

  LocalService& service_;
  const CheckOptions options_;
  AppFolders apps_;
};

}  // namespace lastmile
