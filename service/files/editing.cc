#include "service/files/editing.h"

#include "engine/status_macros.h"

namespace lastmile {

std::optional<Edit> CheckedSource::EditFor(const Problem& problem, const Candidate& fix) const {
  if (problem.site == Cell::kNoSite) return Edit{problem.in_text, fix.formula};
  return file.project->document(file.index).EditOfText(problem.site, fix.edits);
}

void Editing::Set(const std::string& name, std::string bytes) {
  Buffer& buffer = buffers_[name];
  buffer.bytes = std::move(bytes);
  buffer.is_read = buffer.is_checked = false;
}

void Editing::Close(const std::string& name) { is_stale_ |= buffers_.erase(name) > 0; }

std::vector<std::string> Editing::Refresh() {
  for (auto& [name, buffer] : buffers_) {
    // One that is new, or could not be read, has no place in a project yet.
    if (!is_stale_ && !buffer.is_read) is_stale_ = !TakeIn(&buffer).ok();
  }
  if (std::exchange(is_stale_, false)) OpenAll();
  const CheckOptions& options = checker_.options();
  std::vector<std::string> names;
  for (auto& [name, buffer] : buffers_) {
    if (std::exchange(buffer.is_checked, true)) continue;
    names.push_back(name);
    if (!buffer.checked.ok()) continue;
    const auto& [project, index] = buffer.checked->file;
    buffer.checked->problems =
        std::move(FindProblems(*project, {index}, options.codes, options.threads)[index]);
  }
  return names;
}

// Moves all the open files of its project to a snapshot that has its new bytes.
absl::Status Editing::TakeIn(Buffer* edited) {
  LASTMILE_RETURN_IF_ERROR(edited->checked.status());
  const auto [before, index] = edited->checked->file;
  LASTMILE_ASSIGN_OR_RETURN(const OpenFile file, before->files()[index].Reread(edited->bytes));
  const auto after = before->With({{index, file}});
  for (auto& [name, buffer] : buffers_) {
    if (!buffer.checked.ok() || buffer.checked->file.project != before) continue;
    buffer.checked->file.project = after;
    buffer.is_checked &= after->JudgesAs(*before);
  }
  edited->is_read = true;
  return absl::OkStatus();
}

void Editing::OpenAll() {
  FileSet set;
  std::vector<std::string> names;
  for (const auto& [name, buffer] : buffers_) {
    names.push_back(name);
    set.files.push_back({name, buffer.bytes});
  }
  set.beside = read_beside_(names);
  const auto opened = checker_.Open(std::move(set), checker_.options().threads);
  for (size_t i = 0; i < names.size(); ++i) {
    Buffer& buffer = buffers_[names[i]];
    buffer.is_read = true;
    buffer.is_checked = false;
    if (opened[i].ok()) {
      buffer.checked = CheckedSource{*opened[i], {}, checker_.TranslatorFor(*opened[i]->project)};
    } else {
      buffer.checked = opened[i].status();
    }
  }
}

}  // namespace lastmile
