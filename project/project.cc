#include "project/project.h"

#include <tuple>

#include "absl/algorithm/container.h"
#include "engine/pack/language.h"
#include "engine/status_macros.h"
#include "project/powerbi/model_names.h"

namespace lastmile {
namespace {

constexpr size_t kNeighboursEachSide = 4;
constexpr size_t kLongestNeighbour = 1000;
constexpr size_t kFixesShown = 3;
// The search's own budget ends it long before, so that a busy machine gives the same report.
constexpr std::chrono::seconds kTimeForFormula{10};

Context NamesOfAll(const std::vector<OpenFile>& files) {
  Context context = files[0].document().names;
  if (AsModelFile(files[0].document()) != nullptr) {
    context = NamesOfModel(files);
  } else if (files.size() > 1) {
    // An app's sources define only names without members, and several may set one variable.
    std::map<absl::string_view, const Symbol*> by_name;
    for (const OpenFile& file : files) {
      for (const Symbol& symbol : file.document().names.symbols)
        by_name.emplace(symbol.name, &symbol);
    }
    context.symbols.clear();
    for (const auto& [name, symbol] : by_name) context.symbols.push_back(*symbol);
  }
  // With more names than the engine takes, none can be called unknown.
  if (context.symbols.size() > kMaxSymbols) {
    context.symbols.resize(kMaxSymbols);
    context.complete = false;
  }
  return context;
}

bool DefineSameNames(const Document& a, const Document& b) {
  if (a.names.has_macros != b.names.has_macros || !DefineSameModelNames(a, b)) return false;
  return absl::c_equal(a.names.symbols, b.names.symbols, [](const Symbol& x, const Symbol& y) {
    return std::tie(x.name, x.kind, x.owner, x.refers_to, x.missing_parts) ==
           std::tie(y.name, y.kind, y.owner, y.refers_to, y.missing_parts);
  });
}

}  // namespace

absl::StatusOr<std::shared_ptr<const Project>> Project::Create(std::vector<OpenFile> files,
                                                               const Language& language,
                                                               Model* model) {
  LASTMILE_ASSIGN_OR_RETURN(auto names, IndexContext(language, NamesOfAll(files)));
  return std::shared_ptr<const Project>(
      new Project(std::move(files), language, model, std::move(names)));
}

absl::StatusOr<std::shared_ptr<const Project>> Project::With(
    const std::map<size_t, OpenFile>& replaced) const {
  std::vector<OpenFile> files = files_;
  bool has_same_names = true;
  for (const auto& [index, file] : replaced) {
    has_same_names &= DefineSameNames(document(index), file.document());
    files[index] = file;
  }
  if (!has_same_names) return Create(std::move(files), language_, model_);
  return std::shared_ptr<const Project>(new Project(std::move(files), language_, model_, names_));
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
  request.indexed_context = names_;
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
