#include "models/weights.h"

#include <bit>
#include <cmath>
#include <cstring>
#include <nlohmann/json.hpp>

#include "absl/algorithm/container.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "engine/pack/language.h"
#include "engine/status_macros.h"
#include "engine/text/file.h"
#include "engine/text/hash.h"

namespace lastmile {
namespace {

using nlohmann::json;
static_assert(std::endian::native == std::endian::little, "safetensors are little-endian");

constexpr size_t kLengthBytes = 8;
constexpr int kWidest = 1024;
constexpr int kMostLayers = 24;
constexpr uint16_t kAbsent = 0xFFFF;

absl::Status Damaged(absl::string_view cause) {
  return absl::InvalidArgumentError(absl::StrCat("the weights are damaged: ", cause));
}

uint64_t Checksum(const std::string& vocabulary, absl::string_view data) {
  return HashText(data, HashText(vocabulary));
}

absl::StatusOr<Tensor> ReadTensor(const json& entry, absl::string_view data) {
  Tensor tensor{entry.at("shape").get<std::vector<int64_t>>(), {}};
  const auto start = entry.at("data_offsets").at(0).get<uint64_t>();
  const auto end = entry.at("data_offsets").at(1).get<uint64_t>();
  uint64_t bytes = sizeof(float);
  for (const int64_t size : tensor.shape) {
    if (size <= 0 || static_cast<uint64_t>(size) > data.size() / bytes)
      return Damaged("a tensor's shape is impossible");
    bytes *= size;
  }
  if (entry.at("dtype") != "F32" || start > end || end > data.size() || end - start != bytes) {
    return Damaged("a tensor does not match its bytes");
  }
  tensor.values.resize(bytes / sizeof(float));
  std::memcpy(tensor.values.data(), data.data() + start, bytes);
  if (!absl::c_all_of(tensor.values, [](float value) { return std::isfinite(value); })) {
    return Damaged("a value is not finite");
  }
  return tensor;
}

// Throws json::exception where a field is missing or of the wrong type.
absl::StatusOr<Weights> ReadHeader(const json& header, absl::string_view data) {
  const json& metadata = header.at("__metadata__");
  const auto text = [&](const char* key) { return metadata.at(key).get<std::string>(); };
  int version = 0;
  if (!absl::SimpleAtoi(text("format_version"), &version) || version < 1)
    return Damaged("no format version");
  if (version > kWeightsFormatVersion) {
    return absl::InvalidArgumentError(
        absl::StrCat("weights format ", version, " needs a newer lastmile"));
  }
  Weights weights;
  if (version == 1) weights.ranker = Task::kRank;
  weights.grammar = text("grammar");
  weights.vocabulary = absl::StrSplit(text("vocabulary"), '\n');
  weights.checksum = Checksum(text("vocabulary"), data);
  if (absl::StrCat(weights.checksum) != text("checksum")) return Damaged("the checksum differs");
  if (!absl::SimpleAtoi(text("width"), &weights.width) ||
      !absl::SimpleAtoi(text("layers"), &weights.layers) || weights.width < 1 ||
      weights.width > kWidest || weights.layers < 1 || weights.layers > kMostLayers ||
      weights.vocabulary.size() >= kAbsent) {
    return Damaged("the network's size is impossible");
  }
  size_t values = 0;
  for (const auto& item : header.items()) {
    if (item.key() == "__metadata__") continue;
    LASTMILE_ASSIGN_OR_RETURN(weights.tensors[item.key()], ReadTensor(item.value(), data));
    values += weights.tensors[item.key()].values.size();
    if (values * sizeof(float) > data.size()) return Damaged("tensors overlap");
  }
  return weights;
}

}  // namespace

std::string GrammarFingerprint(const Language& language) {
  uint64_t hash = 0;
  for (const TerminalInfo& terminal : language.terminals) hash = HashText(terminal.name, hash);
  for (const TypeInfo& type : language.types) hash = HashText(type.name, hash);
  for (const Parameter& parameter : language.parameters) hash = HashText(parameter.name, hash);
  return absl::StrCat(absl::Hex(hash, absl::kZeroPad16));
}

void RoundWeights(Weights* weights) {
  constexpr size_t kSmallTensor = 1024;
  constexpr double kStepsPerSpread = 6;
  // Most facts are rare and say little, and the few that matter are far larger than the rest.
  constexpr double kStepsPerSpreadOfFacts = 1;
  for (auto& [name, tensor] : weights->tensors) {
    double squares = 0;
    for (const float value : tensor.values) squares += value * value;
    if (tensor.values.size() < kSmallTensor || !std::isnormal(squares)) continue;
    // A power of two leaves the low bytes of each value zero.
    const double spread = std::sqrt(squares / static_cast<double>(tensor.values.size()));
    const double step = std::exp2(std::floor(
        std::log2(spread / (name == "facts" ? kStepsPerSpreadOfFacts : kStepsPerSpread))));
    for (float& value : tensor.values)
      value = static_cast<float>(std::round(value / step) * step + 0.0);
  }
}

std::string SerializeWeights(const Weights& weights) {
  json header;
  std::string data;
  for (const auto& [name, tensor] : weights.tensors) {
    const size_t start = data.size();
    data.append(reinterpret_cast<const char*>(tensor.values.data()),
                tensor.values.size() * sizeof(float));
    header[name] = {
        {"dtype", "F32"}, {"shape", tensor.shape}, {"data_offsets", {start, data.size()}}};
  }
  const std::string vocabulary = absl::StrJoin(weights.vocabulary, "\n");
  header["__metadata__"] = {
      {"format_version", absl::StrCat(weights.ranker == Task::kRank ? 1 : kWeightsFormatVersion)},
      {"grammar", weights.grammar},
      {"width", absl::StrCat(weights.width)},
      {"layers", absl::StrCat(weights.layers)},
      {"vocabulary", vocabulary},
      {"checksum", absl::StrCat(Checksum(vocabulary, data))}};
  std::string text = header.dump();
  text.append((kLengthBytes - text.size() % kLengthBytes) % kLengthBytes, ' ');
  const uint64_t length = text.size();
  return absl::StrCat(absl::string_view(reinterpret_cast<const char*>(&length), kLengthBytes), text,
                      data);
}

absl::StatusOr<Weights> ParseWeights(absl::string_view bytes) {
  uint64_t length = 0;
  if (bytes.size() >= kLengthBytes) std::memcpy(&length, bytes.data(), kLengthBytes);
  if (length == 0 || length > bytes.size() - kLengthBytes) {
    return Damaged("the file is cut short, or is not safetensors");
  }
  const absl::string_view text = bytes.substr(kLengthBytes, length);
  try {
    return ReadHeader(json::parse(text.begin(), text.end()), bytes.substr(kLengthBytes + length));
  } catch (const json::exception&) {
    return Damaged("the header is not that of a lastmile model");
  }
}

absl::StatusOr<Weights> ReadWeights(const Language& language, const std::filesystem::path& path) {
  LASTMILE_ASSIGN_OR_RETURN(const std::string bytes, ReadBytes(path));
  absl::StatusOr<Weights> weights = ParseWeights(bytes);
  if (!weights.ok())
    return absl::InvalidArgumentError(
        absl::StrCat(path.string(), ": ", weights.status().message()));
  if (weights->grammar != GrammarFingerprint(language)) {
    return absl::FailedPreconditionError(absl::StrCat(
        path.string(),
        ": the weights belong to another grammar; train them again, or remove the file"));
  }
  return weights;
}

absl::StatusOr<std::optional<Weights>> FindWeights(const Language& language) {
  for (const std::filesystem::path& folder : language.folders) {
    absl::StatusOr<Weights> weights = ReadWeights(language, folder / kWeightsFile);
    if (weights.ok()) return std::optional(*std::move(weights));
    const bool outgrown =
        folder != language.folders[0] && absl::IsFailedPrecondition(weights.status());
    if (!outgrown && !absl::IsNotFound(weights.status())) return weights.status();
  }
  return std::optional<Weights>();
}

Vocabulary::Vocabulary(const Language& language, const std::vector<std::string>& words) {
  absl::flat_hash_map<absl::string_view, uint16_t> known;
  for (size_t i = 0; i < words.size(); ++i) known.emplace(words[i], i);
  indices_.reserve(language.words.size());
  for (const std::string& word : language.words) {
    const auto found = known.find(word);
    indices_.push_back(found == known.end() ? kAbsent : found->second);
  }
}

void Vocabulary::Encode(Task task, Row* row) const {
  if (task == Task::kWeigh) return;
  const auto index = [this](uint16_t word, uint16_t otherwise) {
    const uint16_t found = indices_[word] != kAbsent ? indices_[word] : indices_[otherwise];
    return found != kAbsent ? found : uint16_t{0};
  };
  for (TokenFeatures& token : *row) {
    token[kWordFeature] = index(token[kWordFeature], token[kTerminalFeature]);
    token[kFunctionFeature] = index(token[kFunctionFeature], kStart);
  }
}

}  // namespace lastmile
