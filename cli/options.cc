#include "cli/options.h"

#include "re2/re2.h"

namespace lastmile {

CLI::Validator Matching(const char* pattern, const char* form) {
  return {[=](const std::string& value) {
            return RE2::FullMatch(value, pattern) ? "" : std::string("must be ") + form;
          },
          ""};
}

// An unset variable in a script must not switch access control off.
CLI::Option* AddFile(CLI::App& app, const char* name, std::filesystem::path& path,
                     const char* help) {
  return app.add_option(name, path, help)
      ->type_name("FILE")
      ->check(Matching("(?s).+", "a file's name"));
}

void AddCatalog(CLI::App& app, CatalogOptions& options) {
  app.add_option("--languages", options.folder,
                 "A folder of language packs, instead of the built-in ones")
      ->type_name("DIR")
      ->envname("LASTMILE_LANGUAGES");
  app.add_option("--add-languages", options.added,
                 "A pack of yours, or a folder of them, beside the others. It may be repeated")
      ->type_name("DIR")
      ->allow_extra_args(false)
      ->envname("LASTMILE_ADD_LANGUAGES");
  app.add_flag_function(
         "--no-models", [&options](int64_t given) { options.models = given <= 0; },
         "Work without the neural models")
      ->envname("LASTMILE_NO_MODELS");
  app.add_option("--backend", options.backend, "What runs the models; auto is torch only on a GPU")
      ->check(CLI::IsMember({"auto", "torch", "eigen"}))
      ->envname("LASTMILE_BACKEND");
  app.add_option("--device", options.device, "Where models run: auto, cpu or cuda[:N]")
      ->check(Matching(R"(auto|cpu|cuda(:\d{1,2})?)", "auto, cpu or cuda[:N]"))
      ->envname("LASTMILE_DEVICE");
}

void AddMessageLocale(CLI::App& app, CatalogOptions& options) {
  app.add_option("--message-locale", options.message_locale,
                 "The tongue of the messages: de, es or ja. The default is English")
      ->type_name("TAG")
      ->envname("LASTMILE_MESSAGE_LOCALE");
}

void AddRequest(CLI::App& app, RequestFlags& flags) {
  app.add_option("-l,--language", flags.language,
                 "excel, powerfx, sheets, dax, or the id of a pack of yours");
  app.add_option("--locale", flags.locale, "The author's BCP 47 tag, such as de-DE");
  app.add_option("--list-separator", flags.list_separator, "Instead of the locale's");
  app.add_option("--decimal-separator", flags.decimal_separator, "Instead of the locale's");
  app.add_option("--form", flags.form,
                 "One of the language's forms, such as r1c1; the default is any");
  app.add_option("--preset", flags.preset, "The search to use")
      ->check(CLI::IsMember({"default", "paper"}));
  app.add_option("--disable-rule", flags.disabled_rules, "Rule ids to switch off")
      ->delimiter(',')
      ->allow_extra_args(false);
  app.add_flag("--no-localizer", flags.no_localizer, "Switch the localizer off");
  app.add_flag("--no-ranker", flags.no_ranker, "Switch the ranker off");
  app.add_option("--time-budget-ms", flags.time_budget_ms, "For each formula");
  AddFile(app, "--context", flags.context,
          "The names in the workbook or app, as the API's Context in JSON");
}

}  // namespace lastmile
