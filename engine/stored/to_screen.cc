#include "engine/stored/to_screen.h"

#include "absl/container/flat_hash_set.h"
#include "absl/strings/str_cat.h"
#include "engine/stored/constructs.h"
#include "engine/syntax/leaves.h"
#include "engine/syntax/table_reference.h"
#include "engine/text/unicode.h"

namespace lastmile {
namespace {

class ScreenWriter {
 public:
  explicit ScreenWriter(const Formula& formula) : formula_(formula), is_done_(tree_.size()) {}

  Edits Run() {
    // A bare name beside a local one that is spelt alike is the workbook's, and only the prefix
    // tells them apart.
    for (NodeIndex node = 0; node < tree_.root(); ++node) {
      const NodeIndex declaration = formula_.FactsOf(node).declaration;
      if (declaration != kNoNode && formula_.PrefixAt(node) == NamePrefix::kNone &&
          formula_.PrefixAt(declaration) != NamePrefix::kNone)
        kept_.insert(declaration);
    }
    for (NodeIndex node = tree_.root(); node-- > 0;) {
      if (is_done_[node]) continue;
      if (tree_[node].kind == Node::kCall) {
        if (const Storage::Wrapper* wrapper = WrapperAt(formula_, node)) Unwrap(node, *wrapper);
      } else if (const auto reference = TableReference::At(formula_, node)) {
        Shorten(*reference);
      } else if (tree_[node].kind == Node::kLeaf) {
        DropPrefix(node);
      }
    }
    SortEdits(&edits_);
    return std::move(edits_);
  }

 private:
  void DropPrefix(NodeIndex node) {
    const Token& token = formula_.TokenOf(node);
    const NameInToken name = NameOf(language_, formula_.source, token);
    if (kept_.contains(node) || kept_.contains(formula_.FactsOf(node).declaration)) return;
    // The screen shows the prefix of a function that it does not know.
    const bool is_known = token.function != kUnknownFunction;
    if (name.prefix == NamePrefix::kOptional) {
      edits_.push_back({token.span, absl::StrCat("[", name.name, "]")});
    } else if (name.prefix == NamePrefix::kLocal ||
               (name.prefix != NamePrefix::kNone && is_known)) {
      edits_.push_back({{token.span.start, name.span.start}, ""});
    }
  }

  // The one colon of a range, or an empty span.
  Span ColonOf(NodeIndex range) const {
    if (tree_[range].kind != Node::kLeaf && tree_[range].kind != Node::kInfix) return {};
    const Span mark = MarkOf(formula_, range);
    return mark.In(text_) == ":" ? mark : Span();
  }

  // A call stays where the operator cannot say the same.
  void Unwrap(NodeIndex call, const Storage::Wrapper& wrapper) {
    const NodeIndex operand = call - 1;
    const Node::Kind kind = tree_[operand].kind;
    is_done_[tree_[call].first_child] = true;
    const Span colon = ColonOf(operand);
    const std::optional<Area> area = AreaAt(formula_, operand);
    const bool takes_suffix =
        kind == Node::kCall ? WrapperAt(formula_, operand) == nullptr
        : area              ? kind == Node::kLeaf && !area->is_range
               : kind == Node::kLeaf && formula_.TokenOf(operand).terminal == language_.syntax.name;
    if (kind == Node::kOmitted || (!wrapper.after.empty() && !takes_suffix) ||
        (!wrapper.between.empty() && colon.size() == 0))
      return;
    const bool groups_operand = !wrapper.before.empty() && kind >= Node::kPrefix &&
                                kind <= Node::kInfix && colon.size() == 0;
    const bool groups_all = wrapper.after.empty() && JoinsReferences(formula_, tree_[call].parent);
    const Span whole = formula_.SpanOf(call);
    const Span inside = formula_.SpanOf(operand);
    edits_.push_back(
        {{whole.start, inside.start},
         absl::StrCat(groups_all ? "(" : "", wrapper.before, groups_operand ? "(" : "")});
    edits_.push_back(
        {{inside.end, whole.end},
         absl::StrCat(groups_operand ? ")" : "", wrapper.after, groups_all ? ")" : "")});
    if (!wrapper.between.empty()) edits_.push_back({colon, wrapper.between});
  }

  void Shorten(const TableReference& reference) {
    if (reference.table != kNoNode && reference.inside.size() > 0 &&
        FoldCase(formula_.TextOf(reference.table)) == FoldCase(formula_.names().own_table()))
      edits_.push_back({formula_.SpanOf(reference.table), ""});
    if (!reference.is_in_row || reference.has_at || reference.parts.size() != 1) return;
    std::string shown = "@";
    for (const Span column : reference.columns) {
      const absl::string_view name = column.In(text_);
      const bool is_plain = reference.columns.size() == 1 && IsPlainWord(name);
      absl::StrAppend(&shown, shown.size() > 1 ? ":" : "", is_plain ? "" : "[", name,
                      is_plain ? "" : "]");
    }
    edits_.push_back({reference.inside, std::move(shown)});
  }

  const Formula& formula_;
  const Language& language_ = formula_.language();
  const Tree& tree_ = formula_.tree();
  const std::string& text_ = formula_.source.text;
  std::vector<bool> is_done_;
  absl::flat_hash_set<NodeIndex> kept_;  // The declarations that keep their prefixes.
  Edits edits_;
};

}  // namespace

Edits ToScreen(const Formula& formula) { return ScreenWriter(formula).Run(); }

}  // namespace lastmile
