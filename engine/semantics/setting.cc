#include "engine/semantics/setting.h"

#include <utility>

namespace lastmile {

Setting::Setting(const Language& language, const Request& request, const Locale& locale,
                 size_t form, std::vector<bool> disabled)
    : Setting(request.indexed_context ? request.indexed_context
                                      : std::make_shared<ContextIndex>(language, request.context),
              request, locale, form, std::move(disabled)) {}

Setting::Setting(std::shared_ptr<const ContextIndex> context, const Request& request,
                 const Locale& locale, size_t form, std::vector<bool> disabled)
    : Notation(*context, locale, form, request.table),
      request_(request),
      context_(std::move(context)),
      disabled_(std::move(disabled)) {
  for (const RuleId rule : names().form().without) {
    disabled_.resize(language().rules.size() + language().rewrites.size());
    disabled_[rule] = true;
  }
}

}  // namespace lastmile
