#include <algorithm>

#include "absl/strings/str_cat.h"
#include "engine/repair/search/path.h"
#include "engine/syntax/edit_words.h"
#include "engine/text/unicode.h"

namespace lastmile {
namespace {

class Renderer {
 public:
  explicit Renderer(const Lattice& lattice)
      : setting_(lattice.setting()), language_(setting_.language()), lattice_(lattice) {}

  // From right to left, so that each edit knows where the next one starts.
  Edits Run(const Path& path) {
    limit_ = lattice_.source().text.size();
    edits_.reserve(path.steps.size());
    for (auto step = path.steps.rbegin(); step != path.steps.rend(); ++step) {
      const Change& change = step->change;
      if (change.kind == Change::kInsert) {
        Insert(*step);
      } else if (change.kind == Change::kRemove) {
        Remove(change);
      } else if (change.kind == Change::kReplace) {
        const Span span = lattice_.node(change.node).token.span;
        const std::string meant = TextOf(change.terminal, span.start);
        Add(language_.MakeEdit(kReplaceRule, span, meant, SayChangeMark(Typed(span), meant)));
      } else {
        std::for_each(change.edge->edits.rbegin(), change.edge->edits.rend(),
                      [this](const Edit& edit) { Add(edit); });
      }
    }
    std::reverse(edits_.begin(), edits_.end());
    return std::move(edits_);
  }

 private:
  std::string Typed(Span span) const { return Excerpt(span.In(lattice_.source().text)); }

  std::string TextOf(Terminal terminal, uint32_t offset) const {
    return Localize(language_, setting_.locale().separators, language_.terminals[terminal].name,
                    lattice_.source().InArray(offset));
  }

  void Add(Edit edit) {
    limit_ = edit.span.start;
    edits_.push_back(std::move(edit));
  }

  // Closers and separators lean on the token before them, and openers on the one after.
  void Insert(const Path::Step& step) {
    const Terminal terminal = step.change.terminal;
    const TerminalInfo& info = language_.terminals[terminal];
    const Lattice::Node& node = lattice_.node(step.change.node);
    const Automaton& automaton = language_.automaton;
    const Move& move = automaton.At(step.before.state, terminal);
    const bool opens_call =
        move.kind == Move::kEnter && automaton.rules[move.argument].scope == Scope::kCall;
    const Span gap = {node.offset, std::min(node.token.span.start, limit_)};
    const bool blank =
        gap.In(lattice_.source().text).find_first_not_of(' ') == absl::string_view::npos;

    std::string text = TextOf(terminal, gap.start);
    const FunctionId function = step.before.function;
    const bool closes_call = info.nesting < 0 && function >= kFirstBuiltIn &&
                             automaton.rules[step.before.scope].scope == Scope::kCall;
    Wording message = closes_call ? Say("edit.close-call", "Close the call to {function}",
                                        {{"function", setting_.names().FunctionName(function)}})
                                  : SayAddMark(text);
    Span span = {gap.start, gap.start};
    if (info.joins && blank) {
      span = gap;
    } else if (move.role == Role::kPrefix || (info.nesting > 0 && !opens_call)) {
      span = {gap.end, gap.end};
    } else if (move.role == Role::kInfix && terminal != language_.syntax.list && gap.size() > 0) {
      text = absl::StrCat(" ", text);
    }
    Add(language_.MakeEdit(kInsertRule, span, std::move(text), std::move(message)));
  }

  // The search deletes the first of a run of equal tokens, but people see the last as extra.
  void Remove(const Change& change) {
    const Lattice::Node* node = &lattice_.node(change.node);
    while (true) {
      const Lattice::Node& next = lattice_.node(node->next);
      if (next.token.terminal != change.terminal || next.token.span.end > limit_ ||
          Typed(next.token.span) != Typed(node->token.span)) {
        break;
      }
      node = &next;
    }
    const Span span = node->token.span;
    Add(language_.MakeEdit(kDeleteRule, span, "", SayRemoveMark(Typed(span))));
  }

  const Setting& setting_;
  const Language& language_;
  const Lattice& lattice_;
  Edits edits_;
  uint32_t limit_ = 0;
};

}  // namespace

Edits Render(const Lattice& lattice, const Path& path) { return Renderer(lattice).Run(path); }

}  // namespace lastmile
