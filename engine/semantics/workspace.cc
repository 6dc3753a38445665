#include "engine/semantics/workspace.h"

#include <algorithm>

#include "absl/strings/ascii.h"
#include "engine/semantics/binder.h"
#include "engine/syntax/limit_watch.h"
#include "engine/text/unicode.h"

namespace lastmile {
namespace {

// A name of the context is one token, whatever marks beyond ASCII it holds.
void MaskKnownNames(const ContextIndex& context, Source* source) {
  const auto is_wide = [](char c) { return !absl::ascii_isascii(c); };
  const auto is_in_name = [&](char c) {
    return is_wide(c) || absl::ascii_isalnum(c) || c == kLetterByte || c == '_' || c == '.';
  };
  std::string& shadow = source->shadow;
  for (auto first = shadow.begin(); first != shadow.end();) {
    const auto last = std::find_if_not(first, shadow.end(), is_in_name);
    const auto name = absl::string_view(source->text).substr(first - shadow.begin(), last - first);
    if (std::any_of(first, last, is_wide) && context.HasValueOrSheet(name)) {
      std::replace_if(first, last, is_wide, kLetterByte);
    }
    first = std::find_if(last, shadow.end(), is_in_name);
  }
}

}  // namespace

size_t NestingOf(const Language& language, const Analysis& analysis) {
  int depth = 0;
  int deepest = 0;
  for (const Token& token : analysis.tokens) {
    depth = std::max(0, depth + language.terminals[token.terminal].nesting);
    deepest = std::max(deepest, depth);
  }
  return deepest;
}

bool IsOfReading(const Language& language, const Edit& edit) {
  return language.rules[language.FindRule(edit.rule).value_or(kInsertRule)].is_reading;
}

size_t TokenAt(const Analysis& analysis, uint32_t offset) {
  return std::partition_point(analysis.tokens.begin(), analysis.tokens.end() - 1,
                              [offset](const Token& token) { return token.span.end <= offset; }) -
         analysis.tokens.begin();
}

Workspace::Workspace(const Language& language, const Request& request, const Locale& locale,
                     std::vector<bool> disabled, size_t form)
    : language_(language),
      request_(request),
      locale_(language.forms[form].stored ? Locale() : locale),
      classifier_(*language.forms[form].lexicon),
      context_(request.indexed_context ? request.indexed_context
                                       : std::make_shared<ContextIndex>(language, request.context)),
      names_(language, language.forms[form], locale_, *context_),
      disabled_(std::move(disabled)) {
  for (const RuleId rule : language.forms[form].without) {
    disabled_.resize(language.rules.size() + language.rewrites.size());
    disabled_[rule] = true;
  }
}

Source Workspace::Read(std::string text) const {
  Source source = Source::Read(language_, locale_.separators, std::move(text));
  if (!context_->context().symbols.empty() && !IsAscii(source.shadow))
    MaskKnownNames(*context_, &source);
  return source;
}

void Workspace::Parse(bool types, Analysis* analysis) {
  Parser parser(language_, names_, {.types = types, .events = &events_});
  LimitWatch watch(language_, analysis->source);
  Frame frame = parser.Start();
  events_.clear();
  analysis->frames.clear();
  analysis->frames.reserve(analysis->tokens.size());
  for (const Token& token : analysis->tokens) {
    analysis->fault_token = analysis->frames.size();
    analysis->frames.push_back(frame);
    const size_t before = events_.size();
    analysis->fault = parser.Advance(token, &frame);
    const absl::Span<Parser::Event> events = absl::MakeSpan(events_).subspan(before);
    for (Parser::Event& event : events) event.token = analysis->fault_token;
    if (analysis->valid()) analysis->fault = watch.See(events, token);
    if (!analysis->valid()) break;
  }
  if (analysis->fault == Fault::kOperandType) analysis->failed_operator = &parser.failed_operator();
  analysis->type = parser.TypeOfExpression(frame);
}

// A frame's types and names are approximate, so where there is a binder it has the last word.
Analysis Workspace::Analyze(std::string text) {
  Analysis analysis;
  analysis.source = Read(std::move(text));
  analysis.tokens = Lex(language_, classifier_, analysis.source);
  names_.Resolve(analysis.source, absl::MakeSpan(analysis.tokens));
  Parse(/*types=*/true, &analysis);
  if (language_.type_rules == nullptr) return analysis;

  std::optional<Analysis> lenient;
  if (!analysis.valid()) {
    if (!analysis.has_type_fault() && analysis.fault != Fault::kDoubtfulName) return analysis;
    Parse(/*types=*/false, &lenient.emplace(analysis));
    if (!lenient->valid()) return analysis;
  }
  std::shared_ptr<const Binding> binding =
      Bind(names_, analysis, Tree::Of(language_, analysis.tokens, events_));
  if (binding->faults.empty() && lenient) analysis = *std::move(lenient);
  if (!binding->faults.empty() && analysis.valid()) {
    analysis.fault = Fault::kBinding;
    analysis.fault_token = binding->tree[binding->faults[0].node].token;
  }
  analysis.binding = std::move(binding);
  return analysis;
}

Tree Workspace::TreeOfLast(const Analysis& analysis) const {
  return Tree::Of(language_, analysis.tokens, events_);
}

Analysis Workspace::WithSureFault(const Analysis& analysis) {
  Analysis lenient = analysis;
  if (language_.type_rules != nullptr && analysis.binding == nullptr)
    Parse(/*types=*/false, &lenient);
  return lenient;
}

Edit Workspace::MakeEdit(RuleId rule, Span span, std::string replacement,
                         std::string message) const {
  const RuleInfo& info = language_.rules[rule];
  if (message.empty()) message = info.message;
  return {span, std::move(replacement), info.id, std::move(message)};
}

bool Workspace::Spend(size_t states) {
  // About a tenth of a millisecond of work, against tens of nanoseconds to read the clock.
  constexpr size_t kStatesPerClockCheck = 500;
  spent_ += states;
  truncated_ |= spent_ > language_.limits.max_states ||
                (request_.max_states != 0 && spent_ > request_.max_states);
  if (spent_ >= next_clock_check_) {
    next_clock_check_ = spent_ + kStatesPerClockCheck;
    truncated_ |= IsOutOfTime();
  }
  return !truncated_;
}

bool Workspace::IsOutOfTime() const {
  return Request::Clock::now() >= request_.deadline ||
         (request_.cancelled != nullptr && request_.cancelled->load());
}

}  // namespace lastmile
