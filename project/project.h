// A snapshot of a whole workbook, app or CSV file.
#pragma once

#include <map>
#include <memory>
#include <mutex>
#include <string>
#include <vector>

#include "engine/repair.h"
#include "formats/open.h"
#include "project/graph.h"

namespace lastmile {

// It never changes, and any thread may use it. Only an app has more than one file, and only a
// workbook has cells.
class Project {
 public:
  // There is at least one file, and all are in `language`. That and the model, which may be null,
  // must outlive the project.
  static absl::StatusOr<std::shared_ptr<const Project>> Create(std::vector<OpenFile> files,
                                                               const Language& language,
                                                               Model* model);

  // Another snapshot, with some files in the place of these. It shares the other files, and the
  // names too if they are the same.
  absl::StatusOr<std::shared_ptr<const Project>> With(
      const std::map<size_t, OpenFile>& replaced) const;

  const std::vector<OpenFile>& files() const { return files_; }
  const Document& document(size_t file) const { return files_[file].document(); }
  const Language& language() const { return language_; }
  Model* model() const { return model_; }

  // Those of all the files.
  const std::shared_ptr<const ContextIndex>& names() const { return names_; }

  // The document that has the cells.
  const Document& book() const { return document(0); }

  // It takes a parse of each site, and so is made on first need.
  const DependencyGraph& graph(size_t threads) const;
  bool has_graph() const;

  // About a formula that stands in a site's place.
  Request RequestFor(size_t file, size_t site, std::string formula) const;

 private:
  Project(std::vector<OpenFile> files, const Language& language, Model* model,
          std::shared_ptr<const ContextIndex> names)
      : files_(std::move(files)), language_(language), model_(model), names_(std::move(names)) {}

  const std::vector<OpenFile> files_;
  const Language& language_;
  Model* const model_;
  const std::shared_ptr<const ContextIndex> names_;
  mutable std::mutex mutex_;  // Guards the next.
  mutable std::unique_ptr<const DependencyGraph> graph_;
};

}  // namespace lastmile
