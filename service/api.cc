#include "service/api.h"

#include "absl/strings/str_cat.h"
#include "audit/codes.h"
#include "audit/evaluator.h"
#include "engine/pack/check.h"
#include "engine/pack/language.h"
#include "engine/semantics/types/type_rules.h"
#include "engine/status_macros.h"
#include "engine/text/unicode.h"

namespace lastmile {
namespace {

Symbol::Kind KindOf(v1::SymbolKind kind) {
  switch (kind) {
    case v1::SYMBOL_KIND_FUNCTION:
      return Symbol::kFunction;
    case v1::SYMBOL_KIND_SHEET:
      return Symbol::kSheet;
    case v1::SYMBOL_KIND_TABLE:
      return Symbol::kTable;
    case v1::SYMBOL_KIND_ENUM:
      return Symbol::kEnumeration;
    default:
      return Symbol::kVariable;
  }
}

ContextCell CellOf(const v1::Cell& cell) {
  switch (cell.content_case()) {
    case v1::Cell::kNumber:
      return {cell.address(), ContextCell::kNumber, cell.number()};
    case v1::Cell::kText:
      return {cell.address(), ContextCell::kText, 0, cell.text()};
    case v1::Cell::kLogical:
      return {cell.address(), ContextCell::kLogical, cell.logical() ? 1.0 : 0.0};
    case v1::Cell::kError:
      return {cell.address(), ContextCell::kError, 0, cell.error()};
    case v1::Cell::kFormula:
      return {cell.address(), ContextCell::kFormula, 0, cell.formula()};
    default:
      return {cell.address()};
  }
}

// Offsets mostly rise, so each is counted on from the one before.
class Offsets {
 public:
  Offsets(absl::string_view text, v1::OffsetUnit unit)
      : text_(text), unit_(IsAscii(text) ? v1::OFFSET_UNIT_UTF8 : unit) {}

  void Fill(Span span, v1::Span* message) {
    message->set_start(Convert(span.start));
    message->set_end(Convert(span.end));
  }

 private:
  uint32_t Convert(uint32_t offset) {
    if (unit_ == v1::OFFSET_UNIT_UTF8) return offset;
    if (offset < bytes_) bytes_ = units_ = 0;
    const absl::string_view between = Span{bytes_, offset}.In(text_);
    units_ +=
        unit_ == v1::OFFSET_UNIT_CODE_POINT ? CountCodePoints(between) : CountUtf16Units(between);
    bytes_ = offset;
    return units_;
  }

  absl::string_view text_;
  v1::OffsetUnit unit_;
  uint32_t bytes_ = 0;
  uint32_t units_ = 0;
};

void Fill(Edits edits, Offsets& offsets, const Translator& translator,
          google::protobuf::RepeatedPtrField<v1::Edit>& list) {
  for (Edit& edit : edits) {
    v1::Edit& added = *list.Add();
    offsets.Fill(edit.span, added.mutable_span());
    added.set_replacement(std::move(edit.replacement));
    added.set_rule(std::move(edit.rule));
    translator.Fill(edit.wording, added);
  }
}

void Fill(Candidate candidate, Offsets& offsets, const Translator& translator,
          v1::Candidate& message) {
  message.set_formula(std::move(candidate.formula));
  message.set_cost(candidate.cost);
  message.set_confidence(candidate.confidence);
  message.set_safe(candidate.safe);
  message.set_value(std::move(candidate.value.shown));
  Fill(std::move(candidate.edits), offsets, translator, *message.mutable_edits());
}

}  // namespace

// Stops just past the limit, which the engine then reports.
Context FromMessage(const v1::Context& message) {
  Context context{{}, message.complete()};
  std::vector<const v1::Symbol*> messages;
  const auto add = [&](const v1::Symbol& given, std::optional<uint32_t> owner) -> Symbol& {
    messages.push_back(&given);
    Symbol& symbol = context.symbols.emplace_back(
        Symbol{given.name(), KindOf(given.kind()), given.type(), owner});
    if (given.has_min_args()) symbol.min_arguments = given.min_args();
    if (given.has_max_args()) symbol.max_arguments = given.max_args();
    symbol.display_name = given.display_name();
    symbol.main_property = given.main_property();
    return symbol;
  };
  const auto add_all = [&](const google::protobuf::RepeatedPtrField<v1::Symbol>& list,
                           std::optional<uint32_t> owner, bool parameters) {
    for (const v1::Symbol& given : list) {
      if (messages.size() > kMaxSymbols) return;
      Symbol& symbol = add(given, owner);
      if (parameters) symbol.kind = Symbol::kParameter;
    }
  };
  add_all(message.symbols(), std::nullopt, false);
  if (message.has_this_item()) add(message.this_item(), std::nullopt).name = "ThisItem";
  if (message.has_self()) add(message.self(), std::nullopt).name = "Self";
  if (message.has_parent()) add(message.parent(), std::nullopt).name = "Parent";
  if (message.has_expected()) add(message.expected(), std::nullopt).kind = Symbol::kExpected;
  context.nearby_formulas.assign(message.nearby_formulas().begin(),
                                 message.nearby_formulas().end());
  context.cell = message.cell();
  for (const v1::Cell& cell : message.cells()) context.cells.push_back(CellOf(cell));
  if (message.has_side_effects()) context.side_effects = message.side_effects();
  for (uint32_t owner = 0; owner < messages.size(); ++owner) {
    add_all(messages[owner]->members(), owner, false);
    add_all(messages[owner]->parameters(), owner, true);
  }
  return context;
}

absl::StatusOr<Request> FromMessage(const v1::RepairRequest& message, const Language& language) {
  const v1::Options& options = message.options();
  if (!options.preset().empty() && options.preset() != "paper" && options.preset() != "default") {
    return absl::InvalidArgumentError(absl::StrCat("unknown preset '", Excerpt(options.preset()),
                                                   "'; use 'paper', or none for the default"));
  }
  LASTMILE_RETURN_IF_ERROR(CheckUnit(message.offset_unit()));
  Request request;
  request.formula = message.formula();
  request.locale = message.locale();
  request.list_separator = message.list_separator();
  request.decimal_separator = message.decimal_separator();
  request.form = message.form();
  request.convert_to = message.convert_to();
  request.table = message.table();
  request.check = message.check();
  request.evaluator = audit::EvaluatorOf(language);
  request.context = FromMessage(message.context());
  if (message.max_candidates() != 0) request.max_candidates = message.max_candidates();
  request.preset = options.preset() == "paper" ? Preset::kPaper : Preset::kDefault;
  request.disabled_rules.assign(options.disabled_rules().begin(), options.disabled_rules().end());
  request.use_localizer = !options.disable_localizer();
  request.use_ranker = !options.disable_ranker();
  return request;
}

absl::Status CheckUnit(v1::OffsetUnit unit) {
  if (v1::OffsetUnit_IsValid(unit)) return absl::OkStatus();
  return absl::InvalidArgumentError(absl::StrCat("unknown offset_unit ", static_cast<int>(unit)));
}

Request::Clock::duration TimeBudget(const v1::RepairRequest& message,
                                    Request::Clock::duration otherwise) {
  const uint32_t given = message.options().time_budget_ms();
  return given == 0 ? otherwise : std::chrono::milliseconds(given);
}

v1::RepairResponse ToMessage(const v1::RepairRequest& request, const ServedLanguage& served,
                             Result result) {
  v1::RepairResponse response;
  response.set_outcome(result.outcome == Outcome::kValid      ? v1::OUTCOME_VALID
                       : result.outcome == Outcome::kRepaired ? v1::OUTCOME_REPAIRED
                                                              : v1::OUTCOME_NO_REPAIR);
  response.set_truncated(result.truncated);
  response.set_degraded(result.degraded);
  response.set_value(std::move(result.value.shown));
  response.set_language_version(served.version);
  Offsets offsets(request.formula(), request.offset_unit());
  const Translator translator(request.message_locale(), &served);
  for (Candidate& candidate : result.candidates)
    Fill(std::move(candidate), offsets, translator, *response.add_candidates());
  for (Finding& finding : result.findings) {
    v1::Finding& added = *response.add_findings();
    offsets.Fill(finding.span, added.mutable_span());
    added.set_code(std::move(finding.code));
    translator.Fill(finding.wording, added);
    added.set_severity(ToMessage(finding.severity));
    for (Candidate& fix : finding.fixes)
      Fill(std::move(fix), offsets, translator, *added.add_fixes());
  }
  for (Diagnostic& diagnostic : result.diagnostics) {
    v1::Diagnostic& added = *response.add_diagnostics();
    offsets.Fill(diagnostic.span, added.mutable_span());
    added.set_code(std::move(diagnostic.code));
    translator.Fill(diagnostic.wording, added);
  }
  if (result.conversion) {
    v1::Conversion& conversion = *response.mutable_conversion();
    conversion.set_formula(std::move(result.conversion->formula));
    conversion.set_dynamic_array(result.conversion->dynamic_array);
    Fill(std::move(result.conversion->edits), offsets, translator, *conversion.mutable_edits());
  }
  return response;
}

v1::Span ToMessage(Span span, absl::string_view formula, v1::OffsetUnit unit) {
  v1::Span message;
  Offsets(formula, unit).Fill(span, &message);
  return message;
}

v1::Candidate ToMessage(Candidate candidate, absl::string_view formula, v1::OffsetUnit unit,
                        const Translator& translator) {
  v1::Candidate message;
  Offsets offsets(formula, unit);
  Fill(std::move(candidate), offsets, translator, message);
  return message;
}

v1::Severity ToMessage(Severity severity) {
  return severity == Severity::kError ? v1::SEVERITY_ERROR : v1::SEVERITY_WARNING;
}

v1::Error ToMessage(const absl::Status& status) {
  v1::Error error;
  error.set_code(static_cast<int>(status.code()));
  error.set_message(std::string(status.message()));
  return error;
}

v1::ListLanguagesResponse ToMessage(const Catalog& catalog) {
  v1::ListLanguagesResponse response;
  for (const ServedLanguage& served : catalog.languages()) {
    v1::Language& message = *response.add_languages();
    message.set_id(served.language->id);
    message.set_display_name(served.language->display_name);
    message.set_version(served.version);
    for (std::string& tag : KnownLocales(*served.language)) message.add_locales(std::move(tag));
    for (const RuleInfo& rule : served.language->rules) message.add_rules(rule.id);
    for (const Form& form : served.language->forms) {
      if (!form.name.empty()) message.add_forms(form.name);
    }
    for (std::string& type : TypeNames(*served.language)) message.add_types(std::move(type));
    for (const Check& check : served.language->checks->all) {
      if (!absl::c_linear_search(message.checks(), check.code)) message.add_checks(check.code);
    }
    for (const audit::Code& code : audit::kCodes) {
      if (audit::EvaluatorOf(*served.language) != nullptr) message.add_checks(code.name);
    }
    message.set_has_localizer(served.model != nullptr);
    message.set_has_ranker(served.model != nullptr);
  }
  return response;
}

}  // namespace lastmile
