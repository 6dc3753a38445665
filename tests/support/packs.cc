#include "tests/support/packs.h"

#include <cstdlib>
#include <fstream>
#include <map>
#include <set>

#include "engine/semantics/formula.h"
#include "engine/text/unicode.h"

namespace lastmile {
namespace {

// It has an id, reads as the message does, and has an argument for each hole.
bool IsWorded(const std::string& message, const Wording& wording) {
  for (const absl::string_view hole : HolesOf(wording.english())) {
    const auto fills = [&](const Wording::Argument& each) { return each.name == hole; };
    if (std::none_of(wording.arguments().begin(), wording.arguments().end(), fills)) return false;
  }
  return !wording.id().empty() && wording.Text() == message;
}

std::string BrokenByCandidate(const Language& language, const Request& request,
                              const Candidate& candidate) {
  uint32_t at = 0;
  for (const Edit& edit : candidate.edits) {
    if (edit.span.start < at || edit.span.end < edit.span.start ||
        edit.span.end > request.formula.size()) {
      return "edits are sorted and disjoint";
    }
    if (!IsCharacterBoundary(request.formula, edit.span.start) ||
        !IsCharacterBoundary(request.formula, edit.span.end)) {
      return "edits keep characters whole";
    }
    if (!language.FindRule(edit.rule) || edit.message.empty() || !IsUtf8(edit.message))
      return "edits are explained";
    if (!IsWorded(edit.message, edit.wording)) return "edits are worded";
    at = edit.span.end;
  }
  if (ApplyEdits(request.formula, candidate.edits) != candidate.formula)
    return "edits rebuild the candidate";

  // Readings are outside the cap, and a translation may count twice.
  double cap = request.preset == Preset::kPaper ? language.limits.paper_global_cost
                                                : language.limits.max_cost;
  for (const Reading& reading : language.readings) cap += language.rules[reading.rule].cost;
  for (const char* id : {"translate", "translate", "letter-case"}) {
    if (const auto rule = language.FindRule(id)) cap += language.rules[*rule].cost;
  }
  if (candidate.cost <= 0 || candidate.cost > cap + 1e-3) return "the cost is within the cap";

  Request again = request;
  again.formula = candidate.formula;
  const absl::StatusOr<Result> result = Repair(language, again);
  return result.ok() && result->outcome == Outcome::kValid ? "" : "candidates are valid";
}

}  // namespace

std::filesystem::path SourcePath(const std::string& relative) {
  return std::filesystem::path(LASTMILE_SOURCE) / relative;
}

std::shared_ptr<const Language> SharedPack(const std::string& id) {
  static auto& packs = *new std::map<std::string, std::shared_ptr<const Language>>();
  std::shared_ptr<const Language>& pack = packs[id];
  if (!pack)
    pack =
        LoadLanguage(SourcePath(id == "recipe" ? "examples/languages" : "languages") / id).value();
  return pack;
}

std::vector<std::string> ValidFormulas(const Language& language) {
  std::vector<std::string> formulas;
  for (const RuleInfo& rule : language.rules) {
    for (const Example& example : rule.examples) {
      if (example.locale.empty()) formulas.push_back(example.fixed);
    }
  }
  return formulas;
}

std::string BrokenPromise(const Language& language, const Request& request, const Result& result) {
  if (result.candidates.empty() == (result.outcome == Outcome::kRepaired))
    return "candidates go with a repair";
  if (result.diagnostics.empty() != (result.outcome == Outcome::kValid))
    return "diagnostics go with a fault";
  for (const Diagnostic& diagnostic : result.diagnostics) {
    if (diagnostic.span.end > request.formula.size() || !IsUtf8(diagnostic.message))
      return "diagnostics are well formed";
    if (!IsWorded(diagnostic.message, diagnostic.wording)) return "diagnostics are worded";
  }
  std::set<std::string> seen;
  double confidence = 0;
  for (const Candidate& candidate : result.candidates) {
    if (!seen.insert(candidate.formula).second) return "candidates are distinct";
    confidence += candidate.confidence;
    const std::string broken = BrokenByCandidate(language, request, candidate);
    if (!broken.empty()) return broken + ": " + candidate.formula;
  }
  return confidence <= 1 && seen.size() <= request.max_candidates
             ? ""
             : "confidences and counts are bounded";
}

std::optional<std::string> PrintedFromTree(const Language& language, const std::string& formula) {
  const Request request;
  const Setting setting(language, request);
  const Formula parsed(setting, formula);
  const Tree& tree = parsed.tree();
  if (!parsed.has_tree()) return std::nullopt;
  // Each token is printed with the white space before it.
  const auto print = [&](uint32_t first, uint32_t last) {
    const auto end_of = [&](uint32_t count) {
      return count == 0 ? 0 : parsed.tokens[count - 1].span.end;
    };
    return first > last ? "<out of order>"
                        : formula.substr(end_of(first), end_of(last) - end_of(first));
  };
  std::vector<std::string> printed;
  for (NodeIndex index = 0; index < tree.size(); ++index) {
    std::string text;
    uint32_t at = tree[index].tokens.first;
    for (const NodeIndex child : tree.ChildrenOf(index)) {
      text += print(at, tree[child].tokens.first) + printed[child];
      at = tree[child].tokens.last;
    }
    printed.push_back(text + print(at, tree[index].tokens.last));
  }
  return printed.back() + print(parsed.tokens.size() - 1, parsed.tokens.size());
}

ScratchFolder::ScratchFolder() {
  std::string name = std::filesystem::temp_directory_path() / "lastmile-XXXXXX";
  if (mkdtemp(name.data()) == nullptr) std::abort();
  path_ = name;
}

ScratchFolder::~ScratchFolder() {
  std::error_code error;
  std::filesystem::remove_all(path_, error);
}

std::filesystem::path ScratchFolder::Write(const std::string& name,
                                           const std::string& bytes) const {
  std::filesystem::path file = path_ / name;
  std::filesystem::create_directories(file.parent_path());
  std::ofstream(file, std::ios::binary) << bytes;
  return file;
}

}  // namespace lastmile
