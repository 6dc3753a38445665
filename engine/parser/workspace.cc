#include "engine/parser/workspace.h"

#include <algorithm>

#include "engine/parser/breaches.h"

namespace lastmile {

size_t NestingOf(const Language& language, const Analysis& analysis) {
  int depth = 0;
  int deepest = 0;
  for (const Token& token : analysis.tokens) {
    depth = std::max(0, depth + language.terminals[token.terminal].nesting);
    deepest = std::max(deepest, depth);
  }
  return deepest;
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
  return Source::Read(language_, locale_.separators, std::move(text));
}

Analysis Workspace::Analyze(std::string text) {
  Analysis analysis;
  analysis.source = Read(std::move(text));
  analysis.tokens = Lex(language_, classifier_, analysis.source);
  names_.Resolve(analysis.source, absl::MakeSpan(analysis.tokens));

  Parser parser(language_, names_, {.events = &events_});
  BreachWatch watch(language_, analysis.source);
  Frame frame = parser.Start();
  analysis.frames.reserve(analysis.tokens.size());
  for (const Token& token : analysis.tokens) {
    analysis.frames.push_back(frame);
    events_.clear();
    analysis.fault = parser.Advance(token, &frame);
    if (analysis.valid()) analysis.fault = watch.See(events_, token);
    if (!analysis.valid()) break;
  }
  if (analysis.fault == Fault::kOperandType) analysis.failed_operator = &parser.failed_operator();
  analysis.type = parser.TypeOfExpression(frame);
  return analysis;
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
