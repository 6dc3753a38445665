// A snapshot of a whole workbook, app, model or CSV file.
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

class App;
class ModelLinks;

// It never changes, and any thread may use it. Only an app or a model has more than one file, and
// only a workbook has cells.
class Project {
 public:
  // There is at least one file, and all are in `language`. That and the model, which may be null,
  // must outlive the project. If it `lacks_files` that could not be read, no name is surely
  // missing.
  static std::shared_ptr<const Project> Create(std::vector<OpenFile> files,
                                               const Language& language, Model* model,
                                               bool lacks_files = false);

  // Another snapshot, with some files in the place of these. It shares the other files, and the
  // names too if they are the same.
  std::shared_ptr<const Project> With(const std::map<size_t, OpenFile>& replaced) const;

  const std::vector<OpenFile>& files() const { return files_; }
  const Document& document(size_t file) const { return files_[file].document(); }
  const Language& language() const { return language_; }
  Model* model() const { return model_; }

  // Those of all the files.
  const std::shared_ptr<const ContextIndex>& names() const { return names_; }

  // Whether a file that is the same in both has the same problems. In an app, any formula may bear
  // on the types in the others.
  bool JudgesAs(const Project& earlier) const;

  // Null unless it is one.
  const App* app() const { return app_.get(); }
  // Null unless it is a Power BI model.
  const ModelLinks* links() const { return links_.get(); }

  // The document that has the cells.
  const Document& book() const { return document(0); }

  // It takes a parse of each site, and so is made on first need.
  const DependencyGraph& graph(size_t threads) const;
  bool has_graph() const;

  // About a formula that stands in a site's place.
  Request RequestFor(size_t file, size_t site, std::string formula) const;

 private:
  Project(std::vector<OpenFile> files, const Language& language, Model* model, bool lacks_files);
  void IndexNames();

  const std::vector<OpenFile> files_;
  const Language& language_;
  Model* const model_;
  const bool lacks_files_;
  const std::shared_ptr<const App> app_;
  const std::shared_ptr<const ModelLinks> links_;
  std::shared_ptr<const ContextIndex> names_;
  std::shared_ptr<const ContextIndex> loose_names_;  // For a model's .dax files, if they differ.
  mutable std::mutex mutex_;                         // Guards the next.
  mutable std::unique_ptr<const DependencyGraph> graph_;
};

}  // namespace lastmile
