#include "project/apps/declarations.h"

#include "absl/strings/str_cat.h"
#include "formats/apps/app_file.h"
#include "re2/re2.h"

namespace lastmile {
namespace {

RE2 AroundName(const char* before, const char* after) {
  return {absl::StrCat(before, R"(\s*((?:\w|[^\x00-\x7f])+|'(?:[^'\n]|'')+')\s*)", after)};
}

// A lost quote would hide its tokens, so the text is searched. What it finds holds everywhere.
std::vector<Declaration> SearchBroken(const std::string& formula, bool defines) {
  static const RE2 kVariable =
      AroundName(R"((?i)\b(?:Set|Collect|ClearCollect|LoadData)\s*\()", "");
  static const RE2 kField = AroundName("[{,;]", "[:=]");
  static const RE2 kValue = AroundName("(?m)(?:^|;)", ":?=");
  static const RE2 kFunction = AroundName("(?m)(?:^|;)", R"(\([^()]*\)\s*:\s*\w+\s*[={])");
  static const RE2 kUpdates(R"((?i)\b(?:UpdateContext|Navigate)\b)");
  std::vector<Declaration> found;
  const auto add_all = [&](const RE2& pattern, Declaration::Kind kind) {
    re2::StringPiece text = formula;
    for (std::string name; RE2::FindAndConsume(&text, pattern, &name);) {
      found.push_back({.kind = kind, .name = BareName(name), .is_known = false});
    }
  };
  add_all(kVariable, Declaration::kGlobal);
  if (RE2::PartialMatch(formula, kUpdates)) add_all(kField, Declaration::kGlobal);
  if (defines) {
    add_all(kFunction, Declaration::kFunction);
    add_all(kValue, Declaration::kDefinition);
  }
  return found;
}

class DeclarationReader {
 public:
  explicit DeclarationReader(const Parsed& formula) : formula_(formula) {}

  std::vector<Declaration> Run() {
    for (NodeIndex node = 0; node < tree_.root(); ++node) {
      if (tree_[node].kind == Node::kLabelled && tree_[node].parent == tree_.root()) {
        const bool is_function = tree_.ChildrenOf(node).size() > 1;
        found_.push_back({is_function ? Declaration::kFunction : Declaration::kDefinition,
                          formula_.NameAt(node)});
        found_.back().target = node;
      } else if (formula_.CalleeOf(node) != kNoFunction) {
        ReadCall(formula_.names().function(formula_.CalleeOf(node)).name, tree_.ArgumentsOf(node));
      }
    }
    return std::move(found_);
  }

 private:
  void ReadCall(const std::string& function, const Tree::Children& arguments) {
    if (arguments.empty()) return;
    const NodeIndex first = arguments[0];
    const bool is_name = tree_[first].kind == Node::kLeaf &&
                         formula_.TokenOf(first).terminal == formula_.language().syntax.name;
    if (function == "UpdateContext") return ReadRecord(first, "");
    if (function == "Navigate" && arguments.size() > 2)
      return ReadRecord(arguments[2],
                        std::string(is_name ? formula_.NameAt(first) : formula_.TextOf(first)));
    const bool collects = function == "Collect" || function == "ClearCollect";
    if (!is_name || (function != "Set" && function != "LoadData" && !collects)) return;
    Declaration made{function == "Set" ? Declaration::kGlobal : Declaration::kCollection,
                     formula_.NameAt(first)};
    made.clears = function == "ClearCollect" || function == "LoadData";
    made.target = first;
    for (size_t i = 1; i < arguments.size() && function != "LoadData"; ++i)
      AddValue(arguments[i], &made);
    found_.push_back(std::move(made));
  }

  // A blank says nothing of a type.
  void AddValue(NodeIndex value, Declaration* made) const {
    const FunctionId callee = formula_.CalleeOf(value);
    if (callee == kNoFunction || formula_.names().function(callee).name != "Blank")
      made->values.push_back(value);
  }

  void ReadRecord(NodeIndex record, const std::string& screen) {
    const size_t before = found_.size();
    const bool is_written = tree_[record].kind == Node::kValue;
    // As in UpdateContext(If(open, {step: 1}, {step: 2})), any label may be a variable's.
    for (NodeIndex node = record + 1 - tree_[record].size; node < record; ++node) {
      if (tree_[node].kind != Node::kLabelled || (is_written && tree_[node].parent != record))
        continue;
      found_.push_back({.kind = Declaration::kOfScreen,
                        .name = formula_.NameAt(node),
                        .is_known = is_written,
                        .screen = screen,
                        .target = node});
      AddValue(node - 1, &found_.back());
    }
    if (!is_written && found_.size() == before)
      found_.push_back({.kind = Declaration::kOfScreen, .name = "", .screen = screen});
  }

  const Parsed& formula_;
  const Tree& tree_ = formula_.tree();
  std::vector<Declaration> found_;
};

}  // namespace

bool MayDeclare(absl::string_view formula) {
  static const RE2 kCall(R"((?i)\b(?:Set|(?:Clear)?Collect|LoadData|UpdateContext|Navigate)\b)");
  return RE2::PartialMatch({formula.data(), formula.size()}, kCall);
}

std::vector<Declaration> DeclarationsOf(const Parsed& formula) {
  if (formula.well_formed()) return DeclarationReader(formula).Run();
  return SearchBroken(formula.source.text, formula.names().form().declares);
}

}  // namespace lastmile
