#include "service/files/checker.h"

#include "absl/algorithm/container.h"
#include "absl/strings/str_cat.h"
#include "audit/codes.h"
#include "engine/pack/language.h"
#include "engine/repair/diagnose/diagnostics.h"
#include "engine/status_macros.h"
#include "engine/text/unicode.h"
#include "project/codes.h"
#include "project/grouping.h"
#include "project/parallel.h"
#include "service/local_service.h"

namespace lastmile {
namespace {

// The files of one project, taken from a set.
struct Group {
  std::vector<File> files;
  std::vector<size_t> indices;  // In the set, with those that are only beside it counted last.
  std::vector<bool> wanted;
  std::vector<File> references = {};
  size_t bytes = 0;
  bool is_last = false;
};

// Those with a file that is wanted.
std::vector<Group> GroupsOf(FileSet set) {
  const size_t wanted = set.files.size();
  absl::c_move(set.beside, std::back_inserter(set.files));
  std::vector<std::string> names;
  names.reserve(set.files.size());
  std::map<std::filesystem::path, const File*> by_name;
  for (const File& file : set.files) {
    names.push_back(file.name);
    by_name[std::filesystem::path(file.name).lexically_normal()] = &file;
  }
  std::vector<Group> groups;
  const FileNames listed(names);
  for (const auto& [root, indices] : GroupIntoProjects(names, listed)) {
    if (*absl::c_min_element(indices) >= wanted) continue;
    Group& group = groups.emplace_back(Group{{}, indices, {}});
    for (const auto& path :
         root ? ReferencesOf(*root, listed) : std::vector<std::filesystem::path>())
      group.references.push_back(*by_name[path]);
  }
  // Only now, as a package may both lend its names and be checked.
  for (Group& group : groups) {
    for (const size_t index : group.indices) {
      group.bytes += set.files[index].bytes.size();
      group.files.push_back(std::move(set.files[index]));
      group.wanted.push_back(index < wanted);
    }
  }
  return groups;
}

// What `answer` gives for the files of each group, put in the order of the set's.
template <typename Answer>
std::vector<Answer> AnswerByProject(
    FileSet set, size_t threads, const Answer& out_of_memory,
    absl::FunctionRef<std::vector<Answer>(Group&, size_t threads)> answer) {
  std::vector<Answer> answers(set.files.size(), out_of_memory);
  const size_t files = set.files.size() + set.beside.size();
  std::vector<Group> groups = GroupsOf(std::move(set));
  // If the time runs out, it is then the largest that go unchecked.
  absl::c_stable_sort(groups, [](const Group& a, const Group& b) { return a.bytes < b.bytes; });
  if (!groups.empty()) groups.back().is_last = true;
  InParallel(groups.size(), threads, [&](size_t i) {
    Group& group = groups[i];
    try {
      std::vector<Answer> own = answer(group, ShareOf(threads, group.indices.size(), files));
      for (size_t file = 0; file < own.size(); ++file) {
        if (group.wanted[file]) answers[group.indices[file]] = std::move(own[file]);
      }
    } catch (const std::bad_alloc&) {
      // Its files keep the answer that they began with.
    }
  });
  return answers;
}

size_t CountFormulas(const Document& document) {
  size_t count = 0;
  for (const Site& site : document.sites) count += site.is_text ? 0 : site.count;
  return count;
}

}  // namespace

absl::Status OutOfMemory() {
  return absl::ResourceExhaustedError("there is not enough memory to check it");
}

absl::Status Checker::CheckCodes() const {
  std::vector<std::string> unknown = options_.codes.select;
  absl::c_copy(options_.codes.ignore, std::back_inserter(unknown));
  for (const FileCode& code : kFileCodes) std::erase(unknown, code.name);
  std::erase_if(unknown, audit::IsValueCode);
  for (const std::string& language : {options_.reading.language, std::string("excel"),
                                      std::string("powerfx"), std::string("dax")}) {
    if (unknown.empty()) break;
    LASTMILE_ASSIGN_OR_RETURN(const ServedLanguage* served, find_(language));
    for (const std::string& code : CodesOf(*served->language)) std::erase(unknown, code);
  }
  if (unknown.empty()) return absl::OkStatus();
  return absl::InvalidArgumentError(absl::StrCat("there is no code '", Excerpt(unknown[0]),
                                                 "'; `lastmile lang codes` lists them"));
}

absl::StatusOr<Checker> Checker::Validated() && {
  LASTMILE_RETURN_IF_ERROR(CheckCodes());
  if (!options_.reading.locale.empty() || options_.reading.language != ReadOptions().language) {
    LASTMILE_ASSIGN_OR_RETURN(const ServedLanguage* served, find_(options_.reading.language));
    Request probe;
    probe.locale = options_.reading.locale;
    LASTMILE_RETURN_IF_ERROR(Repair(*served->language, probe).status());
  }
  return std::move(*this);
}

absl::StatusOr<Checker> Checker::Create(LocalService* service, CheckOptions options) {
  const auto find = [service](const std::string& id) { return service->Find(id); };
  return Checker(find, std::move(options)).Validated();
}

absl::StatusOr<Checker> Checker::Create(const Catalog* catalog, CheckOptions options) {
  const auto find = [catalog](const std::string& id) { return catalog->Find(id); };
  return Checker(find, std::move(options)).Validated();
}

Translator Checker::TranslatorFor(const Project& project) const {
  return Translator(options_.message_locale, find_(project.language().id).value_or(nullptr));
}

std::vector<absl::StatusOr<ProjectFile>> Checker::OpenProject(std::vector<File> files,
                                                              std::vector<File> references,
                                                              size_t threads) const {
  std::vector<absl::StatusOr<OpenFile>> read(files.size());
  InParallel(files.size(), threads,
             [&](size_t i) { read[i] = OpenFile::Read(std::move(files[i]), options_.reading); });
  std::vector<OpenFile> readable;
  for (const absl::StatusOr<OpenFile>& file : read) {
    if (file.ok()) readable.push_back(*file);
  }
  const bool lacks_files = readable.size() < read.size();
  if (readable.empty()) references.clear();
  for (File& file : references) readable.push_back(OpenFile::ReadReferences(std::move(file)));
  absl::StatusOr<std::shared_ptr<const Project>> project;
  if (!readable.empty() && !Oversight::Halted()) {
    const absl::StatusOr<const ServedLanguage*> served =
        find_(readable[0].document().dialect.language);
    if (served.ok()) {
      project = Project::Create(std::move(readable), *(*served)->language, (*served)->model.get(),
                                lacks_files);
    } else {
      project = served.status();
    }
  }
  std::vector<absl::StatusOr<ProjectFile>> opened;
  size_t index = 0;
  for (const absl::StatusOr<OpenFile>& file : read) {
    if (file.ok() && project.ok()) {
      opened.emplace_back(ProjectFile{*project, index++});
    } else {
      opened.emplace_back(file.ok() ? project.status() : file.status());
    }
  }
  return opened;
}

std::vector<FileReport> Checker::CheckProject(std::vector<File> files, std::vector<File> references,
                                              const std::vector<bool>& wanted, bool fix,
                                              size_t threads) const {
  std::vector<FileReport> reports(files.size());
  std::shared_ptr<const Project> project;
  std::vector<size_t> checked;
  std::map<size_t, FileReport*> report_of;  // By the file's index in the project.
  size_t given = 0;
  for (const absl::StatusOr<ProjectFile>& file :
       OpenProject(std::move(files), std::move(references), threads)) {
    reports[given].status = file.status();
    if (file.ok() && wanted[given]) {
      project = file->project;
      checked.push_back(file->index);
      report_of[file->index] = &reports[given];
    }
    ++given;
  }
  const auto halted = [&] { return std::vector(reports.size(), FileReport{Oversight::Permit()}); };
  if (Oversight::Halted()) return halted();
  if (project == nullptr) return reports;

  const auto is_hidden = [&](const Problem& problem) { return !options_.codes.Reports(problem); };
  ProblemsByFile problems = FindProblems(*project, checked, options_.codes, threads);
  for (const auto& [index, report] : report_of) {
    report->formulas = CountFormulas(project->document(index));
    report->problems = problems[index];
    std::erase_if(report->problems, is_hidden);
    if (options_.view && !Oversight::Halted())
      report->view = ViewOf(*project, report->problems, options_.codes.values);
    report->translator = TranslatorFor(*project);
  }
  if (Oversight::Halted()) return halted();
  if (!fix) return reports;
  auto results =
      FixProblems(std::move(project), std::move(problems), options_.codes, options_.fixes, threads);
  const absl::Status halt = Oversight::Permit();
  for (auto& [index, fixed] : results) {
    if (!halt.ok()) fixed = halt;
    if (fixed.ok()) {
      std::erase_if(fixed->problems, is_hidden);
      report_of[index]->fixed = *std::move(fixed);
    } else {
      report_of[index]->status = {fixed.status().code(),
                                  absl::StrCat("it was not fixed: ", fixed.status().message())};
    }
  }
  return reports;
}

std::vector<FileReport> Checker::Check(FileSet set, bool fix, size_t threads) const {
  return AnswerByProject<FileReport>(
      std::move(set), threads, {OutOfMemory()}, [&](Group& group, size_t share) {
        if (options_.overseer != nullptr) options_.overseer->BeginPart(group.is_last);
        const Oversight oversight(options_.overseer);
        return CheckProject(std::move(group.files), std::move(group.references), group.wanted, fix,
                            share);
      });
}

std::vector<absl::StatusOr<ProjectFile>> Checker::Open(FileSet set, size_t threads) const {
  return AnswerByProject<absl::StatusOr<ProjectFile>>(
      std::move(set), threads, OutOfMemory(), [&](Group& group, size_t share) {
        return OpenProject(std::move(group.files), std::move(group.references), share);
      });
}

}  // namespace lastmile
