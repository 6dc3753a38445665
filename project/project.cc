#include "project/project.h"

#include <tuple>

#include "absl/algorithm/container.h"
#include "engine/pack/language.h"
#include "project/apps/inference.h"
#include "project/powerbi/model_links.h"
#include "project/powerbi/model_names.h"

namespace lastmile {
namespace {

constexpr size_t kNeighboursEachSide = 4;
constexpr size_t kLongestNeighbour = 1000;
constexpr size_t kFixesShown = 3;
// The search's own budget ends it long before, so that a busy machine gives the same report.
constexpr std::chrono::seconds kTimeForFormula{10};

// Null unless they are an app's.
std::shared_ptr<const App> AppOf(const std::vector<OpenFile>& files, const Language& language,
                                 bool lacks_files) {
  if (AsAppFile(files[0].document()) == nullptr) return nullptr;
  std::vector<const AppFile*> parts;
  parts.reserve(files.size());
  for (const OpenFile& file : files) parts.push_back(AsAppFile(file.document()));
  const auto app = std::make_shared<App>(language, std::move(parts), lacks_files);
  InferTypes(app.get());
  return app;
}

Context NamesOf(const std::vector<OpenFile>& files, const App* app) {
  if (app != nullptr) return app->Names();
  return AsModelFile(files[0].document()) != nullptr ? NamesOfModel(files)
                                                     : files[0].document().names;
}

bool AreSameNames(const Context& a, const Context& b) {
  return a.has_macros == b.has_macros &&
         absl::c_equal(a.symbols, b.symbols, [](const Symbol& x, const Symbol& y) {
           return std::tie(x.name, x.kind, x.owner, x.refers_to, x.missing_parts) ==
                  std::tie(y.name, y.kind, y.owner, y.refers_to, y.missing_parts);
         });
}

}  // namespace

Project::Project(std::vector<OpenFile> files, const Language& language, Model* model,
                 bool lacks_files)
    : files_(std::move(files)),
      language_(language),
      model_(model),
      lacks_files_(lacks_files),
      app_(AppOf(files_, language, lacks_files)),
      links_(AsModelFile(document(0)) != nullptr ? std::make_shared<ModelLinks>(files_, language)
                                                 : nullptr) {}

std::shared_ptr<const Project> Project::Create(std::vector<OpenFile> files,
                                               const Language& language, Model* model,
                                               bool lacks_files) {
  const std::shared_ptr<Project> project(
      new Project(std::move(files), language, model, lacks_files));
  project->IndexNames();
  return project;
}

// A request's limit on names does not hold for a file's own.
void Project::IndexNames() {
  Context context = NamesOf(files_, app_.get());
  context.complete &= !lacks_files_;
  names_ = std::make_shared<const ContextIndex>(language_, std::move(context));
  std::optional<Context> loose =
      links_ != nullptr ? WithLooseNames(names_->context(), files_) : std::nullopt;
  loose_names_ =
      loose ? std::make_shared<const ContextIndex>(language_, *std::move(loose)) : nullptr;
}

bool Project::JudgesAs(const Project& earlier) const {
  return names_ == earlier.names_ && app_ == nullptr &&
         (links_ == nullptr || links_->circles() == earlier.links_->circles());
}

std::shared_ptr<const Project> Project::With(const std::map<size_t, OpenFile>& replaced) const {
  std::vector<OpenFile> files = files_;
  bool has_same_names = true;
  for (const auto& [index, file] : replaced) {
    has_same_names &= AreSameNames(document(index).names, file.document().names) &&
                      DefineSameModelNames(document(index), file.document());
    files[index] = file;
  }
  const std::shared_ptr<Project> next(
      new Project(std::move(files), language_, model_, lacks_files_));
  if (app_ != nullptr) has_same_names = AreSameNames(names_->context(), next->app_->Names());
  next->names_ = names_;
  next->loose_names_ = loose_names_;
  if (!has_same_names) next->IndexNames();
  return next;
}

const DependencyGraph& Project::graph(size_t threads) const {
  const std::lock_guard lock(mutex_);
  if (graph_ == nullptr) {
    const auto reads_of = [&](size_t site) {
      const std::string& formula = book().sites[site].formula;
      if (formula.size() > kMaxFormulaBytes) return std::vector<CellRead>();
      return ReadsOf(language_, RequestFor(0, site, formula));
    };
    graph_ = std::make_unique<DependencyGraph>(book(), reads_of, threads);
  }
  return *graph_;
}

bool Project::has_graph() const {
  const std::lock_guard lock(mutex_);
  return graph_ != nullptr;
}

Request Project::RequestFor(size_t file, size_t site, std::string formula) const {
  const Dialect& dialect = document(file).dialect;
  const std::vector<Site>& sites = document(file).sites;
  Request request;
  request.formula = std::move(formula);
  request.locale = dialect.locale;
  const std::string& form = sites[site].form;
  request.form = language_.FindForm(form) ? form : dialect.usual_form;
  request.sheet = sites[site].sheet;
  request.cell = sites[site].origin.Text();
  request.table = sites[site].table;

  // A formula that has given a result has found its functions somewhere.
  request.doubts_other_functions = document(file).has_only_own_functions && !sites[site].calculates;
  const bool is_loose = loose_names_ != nullptr && AsModelFile(document(file))->is_loose();
  request.indexed_context = is_loose ? loose_names_ : names_;
  if (app_ != nullptr) request.surroundings = app_->SurroundingsOf(file, site);
  request.check = true;
  request.max_candidates = kFixesShown;
  request.deadline = Request::Clock::now() + kTimeForFormula;
  if (const std::optional<uint32_t> above = sites[site].above)
    request.context.nearby_formulas.push_back(sites[*above].formula);
  for (size_t i = site - std::min(site, kNeighboursEachSide);
       i < std::min(sites.size(), site + kNeighboursEachSide + 1); ++i) {
    if (i != site && sites[i].formula.size() <= kLongestNeighbour)
      request.context.nearby_formulas.push_back(sites[i].formula);
  }
  return request;
}

}  // namespace lastmile
