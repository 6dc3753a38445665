#include "service/po_file.h"

#include <utility>

#include "absl/algorithm/container.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/strip.h"
#include "engine/status_macros.h"
#include "engine/text/error_list.h"
#include "engine/text/file.h"
#include "service/plural_rule.h"

namespace lastmile {
namespace {

// As gettext joins them.
std::string KeyOfEntry(absl::string_view id, absl::string_view english) {
  return absl::StrCat(id, "\x04", english);
}

bool ReadPoString(absl::string_view line, std::string* text) {
  if (!absl::ConsumePrefix(&line, "\"") || !absl::ConsumeSuffix(&line, "\"")) return false;
  for (size_t at = 0; at < line.size(); ++at) {
    char c = line[at];
    if (c == '"' || (c == '\\' && ++at == line.size())) return false;
    if (c == '\\') c = line[at] == 'n' ? '\n' : line[at] == 't' ? '\t' : line[at];
    text->push_back(c);
  }
  return true;
}

// What follows `name` in the header, up to the end of its line or a semicolon.
absl::string_view SettingIn(absl::string_view header, absl::string_view name) {
  const size_t start = header.find(name);
  if (start == absl::string_view::npos) return {};
  header.remove_prefix(start + name.size());
  return header.substr(0, header.find_first_of(";\n"));
}

}  // namespace

struct PoFile::Entry {
  // Null if the format has no such word, or a form is out of its turn.
  std::string* FieldNamed(absl::string_view word) {
    if (word == "msgctxt") return &id;
    if (word == "msgid") return &english;
    if (word == "msgid_plural") return &plural;
    const bool is_next = word == "msgstr" || word == absl::StrCat("msgstr[", forms.size(), "]");
    return is_next ? &forms.emplace_back() : nullptr;
  }

  std::string id = {};
  std::string english = {};
  std::string plural = {};
  std::vector<std::string> forms = {};
  bool is_fuzzy = false;
};

absl::Status PoFile::Add(Entry entry) {
  if (entry.forms.empty()) return absl::OkStatus();
  if (entry.id.empty() && entry.english.empty()) {
    int version = 0;
    if (absl::SimpleAtoi(SettingIn(entry.forms[0], "X-Lastmile-Format:"), &version) &&
        version > kCatalogFormatVersion) {
      return absl::InvalidArgumentError(
          absl::StrCat("catalog format ", version, " needs a newer lastmile"));
    }
    const absl::string_view rule = SettingIn(entry.forms[0], "plural=");
    if (!rule.empty()) plural_rule_ = std::string(rule);
    return PluralForm(plural_rule_, 0)
               ? absl::OkStatus()
               : absl::InvalidArgumentError("the header's Plural-Forms cannot be read");
  }
  const std::string both = entry.english + entry.plural;
  const std::vector<absl::string_view> holes = HolesOf(both);
  for (const std::string& form : entry.forms) {
    for (const absl::string_view hole : HolesOf(form))
      entry.is_fuzzy |= !absl::c_linear_search(holes, hole);
  }
  if (!entry.is_fuzzy) forms_[KeyOfEntry(entry.id, entry.english)] = std::move(entry.forms);
  return absl::OkStatus();
}

absl::StatusOr<PoFile> PoFile::Read(const std::filesystem::path& path) {
  LASTMILE_ASSIGN_OR_RETURN(const std::string text, ReadText(path));
  std::vector<absl::string_view> lines = SplitLines(text);
  lines.emplace_back("#");  // Ends the last entry.
  PoFile file;
  Entry entry;
  std::string* field = nullptr;
  for (size_t i = 0; i < lines.size(); ++i) {
    const auto fault = [&](absl::string_view cause) {
      return absl::InvalidArgumentError(absl::StrCat(Place(path.string(), i + 1), ": ", cause));
    };
    absl::string_view line = absl::StripAsciiWhitespace(lines[i]);
    if (line.empty()) continue;
    if (line[0] != '"' && !absl::StartsWith(line, "msgstr") && !entry.forms.empty()) {
      const absl::Status added = file.Add(std::exchange(entry, {}));
      if (!added.ok()) return fault(added.message());
      field = nullptr;
    }
    if (line[0] == '#') {
      entry.is_fuzzy |= absl::StartsWith(line, "#,") && absl::StrContains(line, "fuzzy");
      // The flags were those of an obsolete entry.
      if (absl::StartsWith(line, "#~")) entry.is_fuzzy = false;
      continue;
    }
    if (line[0] != '"') {
      const absl::string_view word = line.substr(0, line.find_first_of(" \t\""));
      field = entry.FieldNamed(word);
      line = absl::StripLeadingAsciiWhitespace(line.substr(word.size()));
    }
    if (field == nullptr || !ReadPoString(line, field))
      return fault("expected msgctxt, msgid or msgstr, and text in double quotes");
  }
  return file;
}

absl::string_view PoFile::Find(const Wording& wording) const {
  const auto found = forms_.find(KeyOfEntry(wording.id(), wording.english()));
  if (found == forms_.end()) return {};
  const uint64_t form =
      wording.plural().empty() ? 0 : PluralForm(plural_rule_, wording.count()).value_or(0);
  return form < found->second.size() ? found->second[form] : absl::string_view();
}

std::shared_ptr<const PoFile> PoFiles::Find(const std::filesystem::path& path) {
  const std::lock_guard lock(mutex_);
  if (const auto known = files_.find(path.string()); known != files_.end()) return known->second;
  const auto [names, is_new] = folders_.try_emplace(path.parent_path().string());
  std::error_code error;
  if (is_new) {
    for (std::filesystem::directory_iterator entry(names->first, error), end;
         !error && entry != end; entry.increment(error))
      names->second.insert(entry->path().filename().string());
  }
  if (!names->second.contains(path.filename().string())) return nullptr;
  absl::StatusOr<PoFile> file = PoFile::Read(path);
  return files_[path.string()] =
             file.ok() ? std::make_shared<const PoFile>(*std::move(file)) : nullptr;
}

}  // namespace lastmile
