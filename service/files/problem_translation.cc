#include "service/files/problem_translation.h"

#include "service/files/checker.h"
#include "service/local_service.h"
#include "service/translator.h"

namespace lastmile {

void Translate(absl::string_view message_locale, std::vector<Problem>* problems,
               const ServedLanguage* served) {
  const Translator translator(message_locale, served);
  for (Problem& problem : *problems) {
    if (problem.message_locale == message_locale) continue;
    problem.message_locale = std::string(message_locale);
    problem.message = translator.Text(problem.wording);
    for (Candidate& fix : problem.fixes) {
      for (Edit& edit : fix.edits) edit.message = translator.Text(edit.wording);
    }
  }
}

void Translate(absl::string_view message_locale, FileReport* report, const ServedLanguage* served) {
  Translate(message_locale, &report->problems, served);
  if (report->fixed) Translate(message_locale, &report->fixed->problems, served);
}

const ServedLanguage* PackForMessages(absl::string_view message_locale, LocalService& service,
                                      const CheckOptions& options) {
  return message_locale.empty() ? nullptr
                                : service.Find(options.reading.language).value_or(nullptr);
}

}  // namespace lastmile
