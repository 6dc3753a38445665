// Checks and fixes files that are given as bytes. The command, the servers and the bindings all
// come here. It never touches the disk.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <thread>
#include <vector>

#include "engine/overseer.h"
#include "project/fixer.h"
#include "service/files/sheet_view.h"
#include "service/translator.h"

namespace lastmile {

class Catalog;
class LocalService;
struct ServedLanguage;

struct CheckOptions {
  CodeFilter codes;
  FixPolicy fixes;
  ReadOptions reading;
  size_t threads = std::max(std::thread::hardware_concurrency(), 1U);
  // If given, it bounds each project's check, which must then have one thread.
  Overseer* overseer = nullptr;
  std::string message_locale;
  bool view = false;  // Whether reports have one.
};

// The files' names tell their formats, and which of them are one project.
struct FileSet {
  std::vector<File> files;
  std::vector<File> beside = {};  // The projects' other files, which only lend their names.
};

struct FileReport {
  absl::Status status;  // Why it could not be read, or fixed. The message does not name the file.
  size_t formulas = 0;
  std::vector<Problem> problems = {};   // Of the file as it was given.
  std::optional<FixedFile> fixed = {};  // If that was asked for, and the status is OK.
  std::optional<FileView> view = {};    // Of `problems`.
  Translator translator = {};           // For their wordings.
};

// A file, as one of its project's.
struct ProjectFile {
  std::shared_ptr<const Project> project;
  size_t index = 0;
};

// Any thread may call it.
class Checker {
 public:
  // Fails for a code, a language or a locale that does not exist. The service must outlive it.
  static absl::StatusOr<Checker> Create(LocalService* service, CheckOptions options);
  static absl::StatusOr<Checker> Create(const Catalog* catalog, CheckOptions options);

  const CheckOptions& options() const { return options_; }

  // A report for each of `set.files`. One bad file costs no other.
  std::vector<FileReport> Check(FileSet set, bool fix, size_t threads) const;

  // Each of `set.files` in its snapshot, for callers that ask more than a report holds.
  std::vector<absl::StatusOr<ProjectFile>> Open(FileSet set, size_t threads) const;

  // Into the options' tongue, with the catalogs of the project's own pack.
  Translator TranslatorFor(const Project& project) const;

 private:
  using FindLanguage = std::function<absl::StatusOr<const ServedLanguage*>(const std::string&)>;

  Checker(FindLanguage find, CheckOptions options)
      : find_(std::move(find)), options_(std::move(options)) {}

  absl::Status CheckCodes() const;
  absl::StatusOr<Checker> Validated() &&;

  std::vector<absl::StatusOr<ProjectFile>> OpenProject(std::vector<File> files,
                                                       std::vector<File> references,
                                                       size_t threads) const;
  std::vector<FileReport> CheckProject(std::vector<File> files, std::vector<File> references,
                                       const std::vector<bool>& wanted, bool fix,
                                       size_t threads) const;

  FindLanguage find_;
  CheckOptions options_;
};

// What a file gets whose project needs more memory than there is.
absl::Status OutOfMemory();

}  // namespace lastmile
