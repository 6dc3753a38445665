#include "formats/powerbi/tmdl_scanner.h"

#include "absl/algorithm/container.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "engine/overseer.h"
#include "re2/re2.h"

namespace lastmile {
namespace {

constexpr absl::string_view kFence = "```";
constexpr int kUsualIndent = 4;
// No model nests so deep, and each level makes a fix longer.
constexpr int kDeepestTmdl = 32;

class TmdlScanner {
 public:
  explicit TmdlScanner(const TextFile& file) : file_(file), text_(file.text()) {
    for (const Span whole : file.lines()) {
      if (Oversight::Halted()) break;
      Span body = whole;
      while (body.size() > 0 && absl::ascii_isblank(text_[body.start])) ++body.start;
      while (body.size() > 0 && absl::ascii_isblank(text_[body.end - 1])) --body.end;
      lines_.push_back({whole, body, TmdlLine::Parse(text_, body)});
    }
    ChooseIndentation();
  }

  TmdlOutline Run() && {
    while (next_ < lines_.size() && !Oversight::Halted()) {
      const size_t index = next_++;
      const Line& line = lines_[index];
      if (line.is_blank() || absl::StartsWith(line.body.In(text_), "//")) continue;
      if (line.parsed) {
        TakeEntry(index);
        continue;
      }
      outline_.lacks_some = true;
      outline_.faults.push_back(
          {line.whole, Say("tmdl-syntax.line", "This line is neither an object nor a property")});
      // What it holds cannot be understood either.
      SkipDeeperThan(LevelOf(line));
    }
    return std::move(outline_);
  }

 private:
  struct Line {
    bool is_blank() const { return body.size() == 0; }
    bool is_surely_tmdl() const { return parsed && parsed->IsSurelyTmdl(); }
    Span indent() const { return {whole.start, body.start}; }

    Span whole;
    Span body;
    std::optional<TmdlLine> parsed;
  };
  struct OpenObject {
    size_t entry;
    int level;
    bool has_tag = false;
  };

  // Tabs, or spaces if most lines have those. The first line that is indented tells how many.
  void ChooseIndentation() {
    int lead_of_tabs = 0;
    int spaces = 0;
    for (const Line& line : lines_) {
      if (!line.parsed || line.indent().size() == 0) continue;
      const bool has_tab = text_[line.whole.start] == '\t';
      if (line.is_surely_tmdl() || line.parsed->sign == ':') lead_of_tabs += has_tab ? 1 : -1;
      if (!has_tab && spaces == 0) spaces = static_cast<int>(line.indent().size());
    }
    if (lead_of_tabs >= 0) return;
    step_ = std::clamp(spaces, 1, kUsualIndent);
    unit_ = std::string(step_, ' ');
  }

  // To the nearest level.
  int LevelOf(const Line& line) const {
    int64_t width = 0;
    for (const char c : line.indent().In(text_)) width += c == '\t' ? step_ : 1;
    return static_cast<int>(std::min<int64_t>((width + step_ / 2) / step_, kDeepestTmdl));
  }

  // How many levels, up to `most`, the line starts with in the file's own way.
  int UnitsOf(const Line& line, int most) const {
    int units = 0;
    for (absl::string_view rest = line.whole.In(text_);
         units < most && absl::StartsWith(rest, unit_); rest.remove_prefix(unit_.size()))
      ++units;
    return units;
  }

  std::string Indent(int level) const {
    std::string indent;
    for (int i = 0; i < level; ++i) indent += unit_;
    return indent;
  }

  const Line* NextNotBlank(size_t from) const {
    while (from < lines_.size() && lines_[from].is_blank()) ++from;
    return from < lines_.size() ? &lines_[from] : nullptr;
  }

  void SkipDeeperThan(int level) {
    while (next_ < lines_.size() && (lines_[next_].is_blank() || LevelOf(lines_[next_]) > level))
      ++next_;
  }

  const TmdlLine& LineOf(const OpenObject& object) const {
    return outline_.entries[object.entry].line;
  }

  // The level at which a line must stand, given what is open before it.
  int LevelFor(size_t index, int typed) const {
    const TmdlLine& line = *lines_[index].parsed;
    if (open_.empty()) return typed;
    const absl::string_view wanted = line.OwnersKeyword();
    for (auto object = open_.rbegin(); object != open_.rend(); ++object) {
      if (LineOf(*object).keyword == wanted) return object->level + 1;
    }
    const int deepest = open_.back().level + 1;
    if (typed >= deepest || !line.IsProperty()) return std::min(typed, deepest);
    const auto owner = absl::c_find_if(open_, [&](auto& each) { return each.level == typed - 1; });
    if (owner == open_.end()) return deepest;
    const bool is_foreign = LineOf(*owner).keyword == "table" && line.IsInnerProperty();
    const Line* next = NextNotBlank(index + 1);
    const bool parts_siblings = next != nullptr && next->parsed && LevelOf(*next) == deepest;
    return is_foreign || parts_siblings || (line.keyword == "lineagetag" && owner->has_tag)
               ? deepest
               : typed;
  }

  void TakeEntry(size_t index) {
    const Line& line = lines_[index];
    const int shift = index < shifted_until_ ? shift_ : 0;
    const int typed = LevelOf(line) + shift;
    const int level = LevelFor(index, typed);
    if (index >= shifted_until_) JudgeIndent(index, typed, level);
    while (!open_.empty() && open_.back().level >= level) open_.pop_back();
    TmdlEntry entry{*line.parsed, open_.empty() ? std::nullopt : std::optional(open_.back().entry)};
    if (entry.line.keyword == "lineagetag" && !open_.empty()) open_.back().has_tag = true;
    if (entry.line.sign == '=') TakeExpression(index, level, &entry);
    if (entry.line.sign != ':' && entry.line.IsOneOf(" culture cultureinfo perspective "))
      SkipDeeperThan(level);
    if (!entry.line.IsProperty() && level < kDeepestTmdl)
      open_.push_back({outline_.entries.size(), level});
    outline_.entries.push_back(std::move(entry));
  }

  void JudgeIndent(size_t index, int typed, int level) {
    const Line& line = lines_[index];
    if (line.indent().In(text_) == Indent(level)) return;
    const std::string mended =
        absl::StrCat(Indent(level), Span{line.body.start, line.whole.end}.In(text_));
    if (typed == level) {
      outline_.faults.push_back(
          {line.whole,
           unit_ == "\t" ? Say("tmdl-syntax.not-tabs",
                               "This file is indented with tabs, and this line is not")
                         : Say("tmdl-syntax.not-spaces",
                               "This file is indented with {spaces} spaces, and this line is not",
                               {{"spaces", step_}}),
           Severity::kWarning, mended});
      return;
    }
    const Wording message =
        // TRANSLATORS: {depth} is such as "2 tabs", and {actual} is a bare number of the same.
        Say("tmdl-syntax.indent", "This line must be indented by {depth}, and not {actual}",
            {{"depth", Levels(level)}, {"actual", typed}});
    // An object may have moved with all that it holds.
    size_t end = index + 1;
    const Line* first_inner = nullptr;
    for (size_t at = end; at < lines_.size() && !line.parsed->IsProperty(); ++at) {
      const Line& inner = lines_[at];
      if (inner.is_blank()) continue;
      const bool is_sibling = inner.is_surely_tmdl() && !line.parsed->OwnersKeyword().empty() &&
                              inner.parsed->OwnersKeyword() == line.parsed->OwnersKeyword();
      if (LevelOf(inner) <= typed || is_sibling) break;
      if (first_inner == nullptr && inner.is_surely_tmdl()) first_inner = &inner;
      if (first_inner != nullptr && LevelOf(*first_inner) != typed + 1) break;
      end = at + 1;
    }
    if (first_inner == nullptr || LevelOf(*first_inner) != typed + 1) {
      outline_.faults.push_back({line.whole, message, Severity::kError, mended});
      return;
    }
    shift_ = level - typed;
    shifted_until_ = end;
    Reindent(index, end, message, Severity::kError, [&](const Line& each) {
      return Edit{{each.whole.start, AfterUnits(each, std::max(-shift_, 0))}, Indent(shift_)};
    });
  }

  Wording Levels(int level) const {
    return unit_ == "\t" ? SayCount("indent.tabs", "{count} tab", "{count} tabs", level)
                         : SayCount("indent.levels", "{count} level", "{count} levels", level);
  }

  uint32_t AfterUnits(const Line& line, int most) const {
    return line.whole.start + UnitsOf(line, most) * unit_.size();
  }

  // Reports some lines, with an edit for each that is not blank.
  void Reindent(size_t first, size_t end, Wording message, Severity severity,
                absl::FunctionRef<Edit(const Line&)> edit_of) {
    const Span span = {lines_[first].whole.start, lines_[end - 1].whole.end};
    Edits edits;
    for (size_t at = first; at < end; ++at) {
      if (lines_[at].is_blank()) continue;
      Edit& edit = edits.emplace_back(edit_of(lines_[at]));
      edit.span = {edit.span.start - span.start, edit.span.end - span.start};
    }
    outline_.faults.push_back(
        {span, std::move(message), severity, ApplyEdits(span.In(text_), edits)});
  }

  void TakeExpression(size_t index, int level, TmdlEntry* entry) {
    // Between an object and its expression is the level of its properties.
    const int wanted = level + (entry->line.name.empty() ? 1 : 2);
    const int depth = wanted - (index < shifted_until_ ? shift_ : 0);
    Span first = entry->line.value;
    size_t end = next_;
    const size_t start = next_;
    const bool is_fenced = first.In(text_) == kFence;
    if (is_fenced) first = {};
    if (const std::optional<size_t> fence = is_fenced ? FindFence() : std::nullopt) {
      end = next_ = *fence + 1;
      Line& last = lines_[*fence];
      last.whole.end = last.body.end -= kFence.size();
    } else {
      end = next_ = EndOfExpression(entry->line, first, depth);
      entry->may_be_cut = is_fenced;
      if (is_fenced) {
        outline_.faults.push_back(
            {lines_[index].whole, Say("tmdl-syntax.fence", "No line closes this ```")});
      } else if (index >= shifted_until_) {
        entry->may_be_cut = JudgeExpression(start, end, depth);
      }
    }
    while (end > start && lines_[end - 1].is_blank()) --end;
    EmbeddedText& expression = entry->expression;
    expression.line_break = absl::StrCat(file_.LineEndAt(lines_[index].whole.end), Indent(depth));
    if (first.size() > 0 && end > start) first.end = lines_[index].whole.end;
    expression.Append(file_, first);
    for (size_t at = start; at < end; ++at) {
      const Line& line = lines_[at];
      if (expression.text.empty() && line.is_blank()) continue;
      // It reads as it will once its indentation is mended.
      const uint32_t text =
          UnitsOf(line, 1) > 0 ? AfterUnits(line, depth) : Deepened(line, depth).span.end;
      const Span span = {text, at + 1 == end ? line.body.end : line.whole.end};
      if (!expression.text.empty())
        expression.AppendAs("\n", {lines_[at - 1].whole.end, span.start});
      expression.Append(file_, span);
    }
  }

  std::optional<size_t> FindFence() const {
    for (size_t at = next_; at < lines_.size(); ++at) {
      const Line& line = lines_[at];
      if (!absl::EndsWith(line.body.In(text_), kFence)) continue;
      const bool opens =
          line.parsed && line.parsed->sign == '=' && line.parsed->value.In(text_) == kFence;
      return opens ? std::nullopt : std::optional(at);
    }
    return std::nullopt;
  }

  // Whether a line that is too shallow for an expression is none of it. `before` is its last line.
  bool EndsExpression(const Line& line, Span before, int depth) const {
    static const RE2 kGoesOn(R"((?i)(?:^|[-+/&|=,(]|\b(?:return|let|in))$)");
    if (line.is_surely_tmdl() || absl::StartsWith(line.body.In(text_), "///")) return true;
    if (absl::StartsWith(line.body.In(text_), "//")) return LevelOf(line) + 1 < depth;
    if (!line.parsed) return StartsAsObject(line);
    if (line.parsed->IsOneOf(" var return let in not if then else each ") ||
        absl::StartsWith(line.parsed->name, "("))
      return false;
    // It may be a property that is newer than this reader.
    return line.parsed->sign == ':' ||
           (absl::ascii_islower(text_[line.body.start]) &&
            !RE2::PartialMatch({text_.data() + before.start, before.size()}, kGoesOn));
  }

  // Of a line that cannot be read, such as one with a quote that is not closed.
  bool StartsAsObject(const Line& line) const {
    const absl::string_view body = line.body.In(text_);
    return TmdlLine{std::string(body.substr(0, body.find_first_of(" \t"))), false, "a"}
        .IsSurelyTmdl();
  }

  // The line after its last that is not blank. `last` is what stands on its owner's line.
  size_t EndOfExpression(const TmdlLine& owner, Span last, int depth) const {
    constexpr size_t kMostProperties = 32;
    // These have a word or a short value there, and no more.
    if (last.size() > 0 && owner.IsOneOf(" partition datasource member changedproperty "))
      return next_;
    const bool is_dax = owner.IsOneOf(
        " measure column calculationitem formatstringdefinition noselectionexpression "
        "multipleoremptyselectionexpression ");
    size_t end = next_;
    size_t entries = 0;  // That follow `end`, and are its own only if more of it follows them.
    bool is_inline = last.size() > 0;
    for (size_t at = next_; at < lines_.size() && entries < kMostProperties; ++at) {
      const Line& line = lines_[at];
      if (line.is_blank()) continue;
      if (LevelOf(line) < depth && EndsExpression(line, last, depth)) break;
      last = line.body;
      // It may be a property that is indented too far, or one of what has no name.
      const bool is_entry = line.is_surely_tmdl() && absl::ascii_islower(text_[last.start]) &&
                            !absl::StrContains(last.In(text_), "*/") &&
                            absl::c_count(last.In(text_), '"') % 2 == 0;
      if (is_entry && (is_inline || (is_dax && line.parsed->keyword == "formatstringdefinition")))
        break;
      is_inline = false;
      entries = is_entry && is_dax ? entries + 1 : 0;
      if (entries == 0) end = at + 1;
    }
    return end;
  }

  // Reports each run of its lines that is too shallow. Gives whether there is any.
  bool JudgeExpression(size_t start, size_t end, int depth) {
    const auto is_shallow = [&](size_t at) {
      return !lines_[at].is_blank() && UnitsOf(lines_[at], depth) < depth;
    };
    const Line* after = NextNotBlank(end);
    const size_t known = outline_.faults.size();
    for (size_t first = start; first < end; ++first) {
      if (!is_shallow(first)) continue;
      size_t last = first;
      int least = depth;
      for (size_t at = first; at < end && (is_shallow(at) || lines_[at].is_blank()); ++at) {
        if (lines_[at].is_blank()) continue;
        last = at;
        least = std::min(least, LevelOf(lines_[at]));
      }
      // With no property after it, one that stands wholly at their level cannot be misread.
      const bool is_alone = NextNotBlank(start) == &lines_[first] && last + 1 == end &&
                            least == depth - 1 && (after == nullptr || LevelOf(*after) < least);
      Reindent(first, last + 1,
               Say("tmdl-syntax.expression-indent",
                   "The lines of this expression must be indented by {depth}",
                   {{"depth", Levels(depth)}}),
               least == depth || is_alone ? Severity::kWarning : Severity::kError,
               [&](const Line& line) { return Deepened(line, depth); });
      first = last;
    }
    return outline_.faults.size() > known;
  }

  // White space of the other sort is replaced. After the file's own, it is the expression's layout.
  Edit Deepened(const Line& line, int depth) const {
    const int units = UnitsOf(line, depth);
    if (units > 0) return {{line.whole.start, line.whole.start}, Indent(depth - units)};
    uint32_t end = line.whole.start;
    for (int width = 0; end < line.body.start && width < depth * step_; ++end)
      width += text_[end] == '\t' ? step_ : 1;
    return {{line.whole.start, end}, Indent(depth)};
  }

  const TextFile& file_;
  const absl::string_view text_;
  std::vector<Line> lines_;
  int step_ = kUsualIndent;  // How wide a level is.
  std::string unit_ = "\t";  // One level.
  size_t next_ = 0;
  std::vector<OpenObject> open_;
  // The lines up to here have been reported as one block, which is so many levels too shallow.
  size_t shifted_until_ = 0;
  int shift_ = 0;
  TmdlOutline outline_;
};

}  // namespace

TmdlOutline ScanTmdl(const TextFile& file) { return TmdlScanner(file).Run(); }

}  // namespace lastmile
