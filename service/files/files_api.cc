#include "service/files/files_api.h"

#include <cmath>
#include <filesystem>
#include <map>
#include <set>

#include "absl/algorithm/container.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "engine/status_macros.h"
#include "engine/text/unicode.h"
#include "formats/file_names.h"
#include "service/api.h"
#include "service/files/problem_message.h"
#include "service/json.h"
#include "service/local_service.h"

namespace lastmile {
namespace {

// Each problem repeats its file's name.
constexpr size_t kLongestName = 1024;
// Each file gets a copy of the functions.
constexpr int kMostNames = 1000;
// Grouping files takes the square of this.
constexpr int kMostFolders = 32;
// For all of a reply but the fixed files. gRPC's clients take 4 MiB unless they are told otherwise.
constexpr size_t kMostListedBytes = size_t{3} << 20;

absl::StatusOr<CheckOptions> OptionsOf(const v1::CheckFilesRequest& request) {
  if (request.files_size() > kMaxFiles) {
    return absl::InvalidArgumentError(
        absl::StrCat("the request has more than the limit of ", kMaxFiles, " files"));
  }
  if (std::max({request.allow_functions_size(), request.select_size(), request.ignore_size()}) >
      kMostNames) {
    return absl::InvalidArgumentError(
        absl::StrCat("allow_functions, select and ignore may each have ", kMostNames, " names"));
  }
  if (const double least = request.min_confidence(); std::isnan(least) || least < 0 || least > 1)
    return absl::InvalidArgumentError("min_confidence must be from 0 to 1");
  LASTMILE_RETURN_IF_ERROR(CheckUnit(request.offset_unit()));
  CheckOptions options;
  options.threads = 1;
  options.message_locale = request.message_locale();
  options.view = request.view();
  options.codes.select.assign(request.select().begin(), request.select().end());
  options.codes.ignore.assign(request.ignore().begin(), request.ignore().end());
  options.codes.values = !request.no_values();
  options.fixes = FixPolicy::For(
      request.unsafe_fixes(),
      request.has_min_confidence() ? std::optional(request.min_confidence()) : std::nullopt);
  options.fixes.data = request.data_fixes();
  if (!request.language().empty()) options.reading.language = request.language();
  options.reading.locale = request.locale();
  options.reading.functions.assign(request.allow_functions().begin(),
                                   request.allow_functions().end());
  return options;
}

// Lists each file's entries within its share of the reply, so that one with very many costs no
// other its own. What a file leaves unused goes to those after it.
class ReplyWriter {
 public:
  ReplyWriter(v1::OffsetUnit unit, size_t lists, size_t most_bytes)
      : unit_(unit), most_bytes_(most_bytes), lists_left_(lists) {}

  void AddError(const std::string& name, const absl::Status& status) {
    v1::FileError& error = *reply_.add_errors();
    error.set_name(name.size() > kLongestName ? Excerpt(name) : name);
    error.set_message(std::string(status.message()));
    error.set_code(static_cast<int>(status.code()));
    used_ += error.ByteSizeLong();
  }

  void Add(const std::string& name, FileReport report) {
    translator_ = report.translator;
    if (!report.status.ok()) AddError(name, report.status);
    AddProblems(name, report.problems, *reply_.mutable_problems(), report.view);
    if (HasSheets(report)) AddSheets(name, report.view->sheets);
    if (!report.fixed || report.fixed->changes.empty()) return;
    v1::File& file = *reply_.add_fixed();
    file.set_name(name);
    file.set_content(std::move(report.fixed->bytes));
    AddProblems(name, report.fixed->problems, *reply_.mutable_remaining());
    AddChanges(name, report.fixed->changes);
  }

  // How many of its lists have entries.
  static size_t CountLists(const FileReport& report) {
    const bool is_changed = report.fixed && !report.fixed->changes.empty();
    return (report.problems.empty() ? 0 : 1) + (HasSheets(report) ? 1 : 0) +
           (is_changed ? (report.fixed->problems.empty() ? 1 : 2) : 0);
  }

  v1::CheckFilesResponse Finish() && { return std::move(reply_); }

 private:
  static bool HasSheets(const FileReport& report) {
    return report.view && !report.view->sheets.empty();
  }

  void BeginList() {
    share_ends_ = used_ + (most_bytes_ - std::min(used_, most_bytes_)) / lists_left_--;
  }

  static v1::Problem InBrief(v1::Problem problem) {
    constexpr size_t kLongestMessage = 200;
    problem.set_message(Excerpt(problem.message(), kLongestMessage));
    problem.clear_formula();
    problem.clear_span();
    problem.clear_fixes();
    problem.clear_cells();
    problem.clear_value();
    problem.clear_data_fix();
    problem.clear_arguments();
    return problem;
  }

  bool Fits(const google::protobuf::Message& entry) {
    const size_t after = used_ + entry.ByteSizeLong();
    const bool fits = after <= share_ends_;
    if (fits) used_ = after;
    if (!fits) reply_.set_truncated(true);
    return fits;
  }

  // If not all fit, errors go before warnings. Those that are listed keep their order.
  void AddProblems(const std::string& name, const std::vector<Problem>& problems,
                   google::protobuf::RepeatedPtrField<v1::Problem>& list,
                   const std::optional<FileView>& view = {}) {
    if (problems.empty()) return;
    BeginList();
    std::map<size_t, v1::Problem> listed;
    bool has_room = true;
    for (const Severity severity : {Severity::kError, Severity::kWarning}) {
      for (size_t i = 0; has_room && i < problems.size(); ++i) {
        if (problems[i].severity != severity || problems[i].is_known) continue;
        v1::Problem message = ToMessage(name, problems[i], unit_, translator_);
        if (view) *message.mutable_view() = ToMessage(problems[i], view->problems[i], translator_);
        has_room = Fits(message);
        // A file with problems is never shown to have none.
        if (has_room || listed.empty())
          listed.emplace(i, has_room ? std::move(message) : InBrief(std::move(message)));
      }
    }
    for (auto& [index, message] : listed) list.Add(std::move(message));
  }

  void AddSheets(const std::string& name, const std::vector<SheetView>& sheets) {
    BeginList();
    for (const SheetView& sheet : sheets) {
      v1::SheetView message = ToMessage(name, sheet);
      if (Fits(message)) *reply_.add_sheets() = std::move(message);
    }
  }

  void AddChanges(const std::string& name, const std::vector<AppliedFix>& changes) {
    BeginList();
    for (const AppliedFix& change : changes) {
      v1::Change message;
      message.set_path(name);
      message.set_place(change.place);
      message.set_before(change.before);
      message.set_after(change.after);
      message.set_note(translator_.Text(SayHolding(change.holding)));
      if (!Fits(message)) return;
      *reply_.add_changes() = std::move(message);
    }
  }

  const v1::OffsetUnit unit_;
  const size_t most_bytes_;
  Translator translator_;  // Of the file that is being added.
  size_t lists_left_;
  size_t used_ = 0;
  size_t share_ends_ = 0;
  v1::CheckFilesResponse reply_;
};

// The name by which a file is grouped with others. Callers on Windows write "\" between folders.
absl::StatusOr<std::string> PathOf(const std::string& name, std::set<std::string>* taken) {
  if (name.empty()) return absl::InvalidArgumentError("it has no name, which must tell its format");
  if (name.size() > kLongestName)
    return absl::InvalidArgumentError(absl::StrCat("its name is over ", kLongestName, " bytes"));
  std::string path =
      std::filesystem::path(absl::StrReplaceAll(name, {{"\\", "/"}})).lexically_normal();
  if (absl::c_count(path, '/') > kMostFolders)
    return absl::InvalidArgumentError(absl::StrCat("its name has over ", kMostFolders, " folders"));
  if (!taken->insert(path).second)
    return absl::InvalidArgumentError("an earlier file has the same name");
  return path;
}

v1::CheckFilesResponse Answer(const Checker& checker, v1::CheckFilesRequest request) {
  FileSet set;
  std::set<std::string> taken;
  std::vector<std::pair<const std::string*, absl::Status>> answered;  // Names, and their faults.
  for (v1::File& file : *request.mutable_files()) {
    const absl::StatusOr<std::string> path = PathOf(file.name(), &taken);
    const bool only_lends = path.ok() && FormatOf(*path) == Format::kNone && IsAppReferences(*path);
    if (!only_lends) answered.emplace_back(&file.name(), path.status());
    if (path.ok())
      (only_lends ? set.beside : set.files).push_back({*path, std::move(*file.mutable_content())});
  }
  std::vector<FileReport> reports = checker.Check(std::move(set), request.fix(), 1);
  size_t lists = 0;
  for (const FileReport& report : reports) lists += ReplyWriter::CountLists(report);
  ReplyWriter writer(request.offset_unit(), lists, kMostListedBytes);
  auto report = reports.begin();
  for (const auto& [name, fault] : answered)
    fault.ok() ? writer.Add(*name, std::move(*report++)) : writer.AddError(*name, fault);
  return std::move(writer).Finish();
}

absl::StatusOr<v1::CheckFilesResponse> AnswerJson(LocalService& service, absl::string_view json) {
  v1::CheckFilesRequest request;
  LASTMILE_RETURN_IF_ERROR(FromJson(json, &request));
  LASTMILE_ASSIGN_OR_RETURN(CheckOptions options, OptionsOf(request));
  LASTMILE_ASSIGN_OR_RETURN(const Checker checker, Checker::Create(&service, std::move(options)));
  return Answer(checker, std::move(request));
}

}  // namespace

absl::StatusOr<v1::CheckFilesResponse> CheckFiles(const Catalog& catalog,
                                                  v1::CheckFilesRequest request,
                                                  Overseer* overseer) {
  LASTMILE_ASSIGN_OR_RETURN(CheckOptions options, OptionsOf(request));
  options.overseer = overseer;
  LASTMILE_ASSIGN_OR_RETURN(const Checker checker, Checker::Create(&catalog, std::move(options)));
  return Answer(checker, std::move(request));
}

v1::CheckFilesResponse ResponseOf(std::vector<std::pair<std::string, FileReport>> reports,
                                  size_t most_bytes) {
  size_t lists = 0;
  for (const auto& [name, report] : reports) lists += ReplyWriter::CountLists(report);
  ReplyWriter writer(v1::OFFSET_UNIT_UTF16, lists, most_bytes);
  for (auto& named : reports) writer.Add(named.first, std::move(named.second));
  return std::move(writer).Finish();
}

std::string CheckFilesJson(LocalService& service, absl::string_view request) {
  const absl::StatusOr<v1::CheckFilesResponse> response = AnswerJson(service, request);
  return response.ok() ? ToJson(*response) : ErrorJson(response.status());
}

}  // namespace lastmile
