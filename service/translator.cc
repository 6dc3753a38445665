#include "service/translator.h"

#include <algorithm>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "engine/pack/language.h"
#include "models/backend.h"
#include "service/catalog.h"
#include "service/po_file.h"

namespace lastmile {
namespace {

// As gettext names them, the most exact first: "de-at" gives de_AT.po and de.po. A tag becomes part
// of a path, so it ends at anything but a letter, a digit or a joint.
std::vector<std::string> CatalogNames(absl::string_view tag) {
  constexpr size_t kLongestTag = 20;
  std::vector<std::string> names;
  std::string name;
  tag = tag.substr(0, kLongestTag);
  while (!tag.empty() && absl::ascii_isalnum(tag[0])) {
    size_t size = 0;
    while (size < tag.size() && absl::ascii_isalnum(tag[size])) ++size;
    for (size_t i = 0; i < size; ++i) {
      const bool is_capital = !names.empty() && (i == 0 || size == 2);
      name += is_capital ? absl::ascii_toupper(tag[i]) : absl::ascii_tolower(tag[i]);
    }
    if (name == "en") break;
    names.insert(names.begin(), name + ".po");
    name += '_';
    tag.remove_prefix(size);
    if (!absl::ConsumePrefix(&tag, "-") && !absl::ConsumePrefix(&tag, "_")) break;
  }
  return names;
}

std::shared_ptr<const PoFile> BuiltInCatalog(const std::string& name) {
  static auto* const kFiles = new PoFiles;
  return kFiles->Find(InstallPrefix() / "share/lastmile/messages" / name);
}

}  // namespace

Translator::Translator(absl::string_view tag, const ServedLanguage* served) {
  const auto add = [&](std::shared_ptr<const PoFile> catalog) {
    if (catalog) catalogs_.push_back(std::move(catalog));
  };
  for (const std::string& name : CatalogNames(tag)) {
    if (served != nullptr && served->translations) {
      for (const std::filesystem::path& folder : served->language->folders)
        add(served->translations->Find(folder / "messages" / name));
    }
    add(BuiltInCatalog(name));
  }
}

std::string Translator::Text(const Wording& wording) const {
  return wording.Text([this](const Wording& part) {
    absl::string_view text;
    for (size_t i = 0; i < catalogs_.size() && text.empty(); ++i) text = catalogs_[i]->Find(part);
    return text;
  });
}

std::vector<std::pair<std::string, std::string>> Translator::Arguments(
    const Wording& wording) const {
  std::vector<std::pair<std::string, std::string>> all;
  if (wording.id().empty()) return all;
  for (const Wording::Argument& argument : wording.arguments()) {
    auto place = all.begin();
    while (place != all.end() && place->first < argument.name) ++place;
    // Of two with one name, the first fills the hole.
    if (place == all.end() || place->first != argument.name)
      all.emplace(place, argument.name, argument.text + Text(argument.wording));
  }
  return all;
}

std::string BestTongue(absl::string_view accept_language) {
  constexpr size_t kMostRead = 256;
  std::string best;
  double most = 0;
  for (const absl::string_view item : absl::StrSplit(accept_language.substr(0, kMostRead), ',')) {
    const size_t end = std::min(item.find(';'), item.size());
    const std::string tag = absl::AsciiStrToLower(absl::StripAsciiWhitespace(item.substr(0, end)));
    double weight = 1;
    if (end < item.size() && !absl::SimpleAtod(item.substr(item.find('=', end) + 1), &weight))
      continue;
    if (!(weight > most)) continue;
    bool is_known = tag == "*" || tag == "en" || absl::StartsWith(tag, "en-");
    if (is_known) best.clear();
    for (const std::string& name : CatalogNames(tag)) {
      if (is_known || BuiltInCatalog(name) == nullptr) continue;
      is_known = true;
      best = name.substr(0, name.find('.'));
      std::replace(best.begin(), best.end(), '_', '-');
    }
    if (is_known) most = weight;
  }
  return best;
}

}  // namespace lastmile
