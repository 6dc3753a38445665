#include "models/training/corpus.h"

#include <zlib.h>

#include <array>
#include <nlohmann/json.hpp>

#include "absl/algorithm/container.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "engine/semantics/formula.h"
#include "engine/status_macros.h"
#include "engine/text/error_list.h"
#include "engine/text/file.h"
#include "engine/text/hash.h"

namespace lastmile {
namespace {

using nlohmann::json;

constexpr size_t kMostComplaints = 10;

absl::StatusOr<std::string> Gunzip(std::string bytes) {
  z_stream stream{};
  constexpr int kGzipOnly = 16 + MAX_WBITS;
  if (inflateInit2(&stream, kGzipOnly) != Z_OK) return absl::InternalError("zlib does not start");
  stream.next_in = reinterpret_cast<Bytef*>(bytes.data());
  stream.avail_in = bytes.size();
  std::string text;
  std::array<char, 1 << 16> buffer;
  int status = Z_OK;
  // Files joined with cat have several members.
  while (status == Z_OK ||
         (status == Z_STREAM_END && stream.avail_in > 0 && inflateReset(&stream) == Z_OK)) {
    stream.next_out = reinterpret_cast<Bytef*>(buffer.data());
    stream.avail_out = buffer.size();
    status = inflate(&stream, Z_NO_FLUSH);
    text.append(buffer.data(), buffer.size() - stream.avail_out);
  }
  inflateEnd(&stream);
  if (status != Z_STREAM_END)
    return absl::InvalidArgumentError("the gzip data is cut short or damaged");
  return text;
}

absl::StatusOr<std::string> ReadMaybeZipped(const std::filesystem::path& file) {
  absl::StatusOr<std::string> text = ReadBytes(file);
  if (!text.ok()) return text;
  if (text->starts_with("\x1f\x8b")) text = Gunzip(*std::move(text));
  if (text.ok()) text = DecodeText(*text);
  if (text.ok()) return text;
  return absl::InvalidArgumentError(absl::StrCat(file.string(), ": ", text.status().message()));
}

std::string TextAt(const json& object, const char* key) {
  auto found = object.find(key);
  if (found != object.end() && found->is_array() && !found->empty())
    found = found->begin();
  else if (found == object.end())
    return "";
  if (found->is_number()) return found->dump();
  return found->is_string() ? found->get<std::string>() : "";
}

// By the names of the packs' folders, which are their ids.
bool IsOrExtends(const Language& language, const std::string& id) {
  return absl::EqualsIgnoreCase(language.id, id) ||
         absl::c_any_of(language.folders, [&](const std::filesystem::path& folder) {
           return folder.filename() == id;
         });
}

// Nothing for a line of another language.
absl::StatusOr<std::optional<Sample>> ReadLine(
    const Setting& setting, absl::string_view line,
    const std::map<std::string, double>& source_weights) {
  Sample sample{std::string(line)};
  std::string group;
  // A formula may start with a brace too, but never with a brace and a key in quotes.
  static const RE2 kObject(R"(\s*\{\s*"\w+"\s*:)");
  if (kObject.Match({line.data(), line.size()}, 0, line.size(), RE2::ANCHOR_START, nullptr, 0)) {
    const json object = json::parse(line.begin(), line.end(), nullptr, /*allow_exceptions=*/false);
    if (!object.is_object()) return absl::InvalidArgumentError("this is not valid JSON");
    const std::string language = TextAt(object, "language");
    if (!language.empty() && !IsOrExtends(setting.language(), language)) return std::nullopt;
    sample.broken = TextAt(object, "broken");
    sample.formula = TextAt(object, sample.broken.empty() ? "formula" : "fixed");
    if (sample.formula.empty())
      return absl::InvalidArgumentError(R"(it needs "formula", or "broken" and "fixed")");
    group = TextAt(object, "group");
    const auto weight = source_weights.find(TextAt(object, "source"));
    if (weight != source_weights.end()) sample.weight = weight->second;
  }
  if (std::max(sample.formula.size(), sample.broken.size()) > kMaxFormulaBytes) {
    return absl::InvalidArgumentError("the formula is longer than 2 MiB");
  }
  if (!Formula(setting, sample.formula).valid())
    return absl::InvalidArgumentError("the formula is not valid");
  if (!sample.broken.empty() && Formula(setting, sample.broken).valid()) {
    return absl::InvalidArgumentError("the broken formula is valid");
  }
  sample.group = HashText(group.empty() ? sample.formula : group);
  return sample;
}

}  // namespace

absl::Status RefuseJsonList(absl::string_view text, const std::filesystem::path& file) {
  if (!RE2::PartialMatch({text.data(), text.size()},
                         R"re(^\s*\[\s*\{\s*"(?:formula|language|broken|Buggy)"\s*:)re")) {
    return absl::OkStatus();
  }
  return absl::InvalidArgumentError(
      file.string() + ": this is a JSON list; write one object a line, as jq -c '.[]' does");
}

absl::StatusOr<Corpus> ReadCorpus(const Language& language,
                                  const std::vector<std::filesystem::path>& files,
                                  const std::map<std::string, double>& source_weights) {
  const Request request;
  const Setting setting(language, request);
  Corpus corpus;
  for (const std::filesystem::path& file : files) {
    LASTMILE_ASSIGN_OR_RETURN(const std::string text, ReadMaybeZipped(file));
    LASTMILE_RETURN_IF_ERROR(RefuseJsonList(text, file));
    const size_t before = corpus.samples.size();
    std::string last_complaint = absl::StrCat(file.string(), ": the file is empty");
    size_t number = 0;
    for (const absl::string_view line : SplitLines(text)) {
      ++number;
      if (absl::StripAsciiWhitespace(line).empty()) continue;
      absl::StatusOr<std::optional<Sample>> sample = ReadLine(setting, line, source_weights);
      if (sample.ok()) {
        if (*sample) corpus.samples.push_back(**std::move(sample));
        last_complaint = absl::StrCat(file.string(), ": its formulas are not in ", language.id);
        continue;
      }
      last_complaint = absl::StrCat(Place(file.string(), number), ": ", sample.status().message());
      if (corpus.bad_lines++ < kMostComplaints) corpus.complaints.push_back(last_complaint);
    }
    if (corpus.samples.size() == before) {
      return absl::InvalidArgumentError(absl::StrCat("no line can be used; ", last_complaint));
    }
  }
  return corpus;
}

}  // namespace lastmile
