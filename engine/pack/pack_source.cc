#include "engine/pack/pack_source.h"

#include <google/protobuf/io/tokenizer.h>
#include <google/protobuf/reflection.h>
#include <google/protobuf/text_format.h>

#include <deque>
#include <functional>
#include <optional>

#include "absl/algorithm/container.h"
#include "absl/container/flat_hash_set.h"
#include "engine/text/file.h"
#include "engine/text/hash.h"

namespace lastmile {
namespace {

namespace fs = std::filesystem;
using google::protobuf::TextFormat;
namespace v1 = pack::v1;
using v1::Pack;

constexpr size_t kMostLayers = 8;

class FaultCollector final : public google::protobuf::io::ErrorCollector {
 public:
  FaultCollector(const std::string& file, ErrorList* errors) : file_(file), errors_(errors) {}
  void AddError(int line, int /*column*/, const std::string& message) override {
    errors_->Add(Place(file_, std::max(line, 0) + 1), message);
  }

 private:
  const std::string& file_;
  ErrorList* errors_;
};

// One folder's `language.textproto`.
struct Layer {
  std::string PlaceOf(int field_number, int index = -1) const {
    const int line =
        lines.GetLocation(Pack::descriptor()->FindFieldByNumber(field_number), index).line;
    return Place(file, std::max(line, 0) + 1);
  }

  fs::path folder;
  std::string file;
  std::string owner;
  Pack pack;
  TextFormat::ParseInfoTree lines;
};

// The layer's entries take the place of the base's that have the same key.
template <typename Entry, typename Key>
void Overlay(std::vector<Entry> own, Key key, std::vector<Entry>* entries) {
  if (entries->empty()) {
    *entries = std::move(own);
    return;
  }
  absl::flat_hash_set<std::string> overridden;
  for (const Entry& entry : own) overridden.insert(key(entry));
  std::vector<Entry> merged;
  absl::flat_hash_set<std::string> placed;
  for (Entry& entry : *entries) {
    const std::string name = key(entry);
    if (!overridden.contains(name)) {
      merged.push_back(std::move(entry));
    } else if (placed.insert(name).second) {
      absl::c_copy_if(own, std::back_inserter(merged),
                      [&](const Entry& e) { return key(e) == name; });
    }
  }
  absl::c_copy_if(own, std::back_inserter(merged),
                  [&](const Entry& entry) { return !placed.contains(key(entry)); });
  *entries = std::move(merged);
}

class Reader {
 public:
  explicit Reader(fs::path library) : library_(std::move(library)) {}

  absl::StatusOr<PackSource> Run(const fs::path& folder) {
    ReadLayers(folder);
    for (auto layer = layers_.rbegin(); layer != layers_.rend() && errors_.empty(); ++layer) {
      const Pack& pack = layer->pack;
      source_.id = {pack.id(), layer->PlaceOf(Pack::kIdFieldNumber)};
      source_.display_name = pack.display_name().empty() ? pack.id() : pack.display_name();
      layer->owner = pack.id();
      AddSettings(*layer);
      for (const std::string& name : pack.include()) AddPart(*layer, name);
      AddGrammar(*layer, layer == layers_.rbegin());
      AddTables(layer->folder);
      AddPrior(layer->folder);
    }
    if (!errors_.empty()) return errors_.ToStatus();
    return std::move(source_);
  }

 private:
  std::optional<std::string> Read(const fs::path& path, bool required) {
    absl::StatusOr<std::string> text = ReadText(path);
    if (text.ok()) {
      source_.content_hash = HashText(*text, source_.content_hash);
      return *std::move(text);
    }
    if (required || !absl::IsNotFound(text.status())) {
      errors_.Add(Place(path.string(), 1), text.status().message());
    }
    return std::nullopt;
  }

  // The first place that has it. A pack that has its base's name does not extend itself.
  fs::path Seek(const fs::path& folder, const std::string& name, bool is_pack) const {
    std::error_code error;
    fs::path own = folder / name;
    fs::path beside = (folder / ".." / name).lexically_normal();
    if (!is_pack && fs::exists(own, error)) return own;
    if (fs::exists(beside, error) && !fs::equivalent(beside, folder, error)) return beside;
    if (!library_.empty() && fs::exists(library_ / name, error)) return library_ / name;
    // The folder of a shipped pack may be reached through a link.
    fs::path linked = fs::weakly_canonical(folder, error).parent_path() / name;
    return is_pack ? beside : fs::exists(linked, error) ? linked : own;
  }

  void ReadLayers(fs::path folder) {
    while (true) {
      Layer& layer = layers_.emplace_back();
      layer.folder = folder;
      layer.file = (folder / "language.textproto").string();
      source_.folders.push_back(folder);
      const std::optional<std::string> text = Read(layer.file, true);
      if (!text || !Parse(*text, /*needs_version=*/true, &layer) || layer.pack.extends().empty())
        return;

      const std::string place = layer.PlaceOf(Pack::kExtendsFieldNumber);
      folder = Seek(folder, layer.pack.extends(), /*is_pack=*/true);
      std::error_code error;
      if (layers_.size() == kMostLayers) {
        errors_.Add(place, "packs extend each other in a circle, or more than ", kMostLayers,
                    " deep");
      } else if (!fs::is_directory(folder, error)) {
        errors_.Add(place, "there is no pack to extend at ", folder.string());
      }
      if (!errors_.empty()) return;
    }
  }

  bool Parse(const std::string& text, bool needs_version, Layer* layer) {
    ErrorList unreadable;
    FaultCollector collector(layer->file, &unreadable);
    TextFormat::Parser parser;
    parser.RecordErrorsTo(&collector);
    parser.WriteLocationsTo(&layer->lines);
    const bool parsed = parser.ParseFromString(text, &layer->pack);
    // A newer format explains its unknown fields, so it is the better message.
    const uint32_t version = layer->pack.format_version();
    const std::string place = layer->PlaceOf(Pack::kFormatVersionFieldNumber);
    if (version > kPackFormatVersion) {
      errors_.Add(place, "pack format ", version, " needs a newer lastmile");
    } else if (!parsed) {
      errors_ = std::move(unreadable);
    } else if (version == 0 && needs_version) {
      errors_.Add(place, "format_version is missing; write format_version: ", kPackFormatVersion);
    }
    return parsed && errors_.empty();
  }

  // The pack has one list of each type. `key` is a function of an entry, or one of its getters.
  template <typename Value, typename Key>
  static void Add(const Layer& layer, Key key, Entries<Value>* entries) {
    const google::protobuf::FieldDescriptor* field = Pack::descriptor()->field(0);
    while (field->message_type() != Value::descriptor())
      field = Pack::descriptor()->field(field->index() + 1);
    Entries<Value> own;
    for (const Value& value : Pack::GetReflection()->GetRepeatedFieldRef<Value>(layer.pack, field))
      own.push_back({value, layer.PlaceOf(field->number(), own.size()), layer.owner});
    const auto key_of = [&](const Placed<Value>& entry) { return std::invoke(key, entry.value); };
    Overlay(std::move(own), key_of, entries);
  }

  template <typename Value>
  static void Merge(const Layer& layer, int field, bool is_given, const Value& given,
                    Placed<Value>* all) {
    all->value.MergeFrom(given);
    if (is_given || all->place.empty()) all->place = layer.PlaceOf(field);
  }

  void AddPart(const Layer& layer, const std::string& name) {
    Layer part;
    const fs::path path = Seek(layer.folder, name, /*is_pack=*/false);
    part.file = path.string();
    part.owner = path == layer.folder / name ? layer.owner : path.parent_path().filename().string();
    const std::optional<std::string> text = Read(part.file, true);
    if (!text || !Parse(*text, /*needs_version=*/false, &part)) return;
    if (!part.pack.include().empty() || !part.pack.extends().empty()) {
      errors_.Add(Place(part.file, 1), "only language.textproto may include or extend");
    }
    AddSettings(part);
  }

  void AddSettings(const Layer& layer) {
    const Pack& pack = layer.pack;
    Merge(layer, Pack::kSyntaxFieldNumber, pack.has_syntax(), pack.syntax(), &source_.syntax);
    Merge(layer, Pack::kLimitsFieldNumber, pack.has_limits(), pack.limits(), &source_.limits);
    Merge(layer, Pack::kBindingFieldNumber, pack.has_binding(), pack.binding(), &source_.binding);
    Merge(layer, Pack::kStorageFieldNumber, pack.has_storage(), pack.storage(), &source_.storage);
    source_.retired.insert(source_.retired.end(), pack.retired().begin(), pack.retired().end());
    for (const std::string& name : pack.without()) Drop(name, layer);

    const auto rule_key = [&](const v1::Rule& entry) {
      const bool whole = absl::c_any_of(pack.rules(), [&](const v1::Rule& own) {
        return own.name().empty() && own.id() == entry.id();
      });
      return whole ? entry.id() : NameOfEntry(entry);
    };
    const auto check_key = [](const v1::Check& entry) { return NameOfEntry(entry); };
    const auto confusion_key = [](const auto& entry) {
      return entry.typed() + " " + entry.meant();
    };
    const auto cast_key = [](const auto& entry) {
      return entry.from() + " " + entry.replacement();
    };
    Add(layer, &v1::Macro::name, &source_.macros);
    Add(layer, &v1::Token::name, &source_.tokens);
    Add(layer, &v1::Type::name, &source_.types);
    Add(layer, &v1::Parameter::name, &source_.parameters);
    Add(layer, &v1::Operator::name, &source_.operators);
    Add(layer, &v1::Strategy::name, &source_.strategies);
    Add(layer, &v1::Reading::id, &source_.readings);
    Add(layer, &v1::Form::name, &source_.forms);
    Add(layer, &v1::Hole::name, &source_.holes);
    Add(layer, &v1::Example::broken, &source_.fault_examples);
    Add(layer, &v1::TokenExample::rule, &source_.token_examples);
    Add(layer, &v1::Bracket::close, &source_.brackets);
    Add(layer, &v1::Unreliable::terminal, &source_.unreliable);
    Add(layer, rule_key, &source_.rules);
    Add(layer, check_key, &source_.checks);
    Add(layer, confusion_key, &source_.confusions);
    Add(layer, cast_key, &source_.casts);
  }

  void Drop(const std::string& name, const Layer& layer) {
    const auto is_rule = [&](const auto& entry) {
      return entry->id() == name || NameOfEntry(entry.value) == name;
    };
    const auto is_check = [&](const auto& entry) {
      return entry->code() == name || NameOfEntry(entry.value) == name;
    };
    const auto is_named = [&](const auto& entry) { return entry->name() == name; };
    const size_t dropped =
        std::erase_if(source_.rules, is_rule) + std::erase_if(source_.checks, is_check) +
        std::erase_if(source_.forms, is_named) +
        std::erase_if(source_.readings, [&](const auto& entry) { return entry->id() == name; }) +
        std::erase_if(source_.strategies, is_named) +
        std::erase_if(source_.functions, [&](const auto& row) { return row->front() == name; });
    if (dropped == 0 && !absl::c_linear_search(source_.retired, name)) {
      errors_.Add(layer.PlaceOf(Pack::kWithoutFieldNumber, 0),
                  "the base pack has no rule or function '", name, "'");
    }
    source_.without.push_back(name);
  }

  void AddGrammar(const Layer& layer, bool is_base) {
    const std::string file = (layer.folder / "grammar.ebnf").string();
    const std::optional<std::string> text = Read(file, is_base);
    if (!text) return;
    Overlay(
        ParseEbnf(*text, file, &errors_), [](const EbnfRule& rule) { return rule.name; },
        &source_.grammar);
    if (source_.grammar.empty() && errors_.empty())
      errors_.Add(Place(file, 1), "the grammar has no rule");
  }

  void AddTables(const fs::path& folder) {
    const auto add = [&](const char* name, const std::vector<absl::string_view>& columns,
                         size_t key_cells, Table* table) {
      const std::string file = (folder / name).string();
      const std::optional<std::string> text = errors_.empty() ? Read(file, false) : std::nullopt;
      if (!text) return;
      const auto key = [key_cells](const Table::value_type& row) {
        return key_cells == 1 ? row->front() : absl::StrCat(row.value[0], "\t", row.value[1]);
      };
      Overlay(ParseTable(*text, file, columns, &errors_), key, table);
    };
    add("functions.tsv",
        {"name", "min", "max", "step", "result", "parameters", "repeat", "tags", "prefix", "takes",
         "gives"},
        1, &source_.functions);
    add("translations.tsv", {"locale", "function", "name"}, 2, &source_.translations);
    add("terms.tsv", {"locale", "term", "names"}, 2, &source_.terms);
    add("locales.tsv", {"locale", "list", "decimal", "column", "row"}, 1, &source_.locales);
    add("names.tsv", {"name"}, 1, &source_.names);
    add("enums.tsv", {"name", "members", "type", "closed", "qualified"}, 1, &source_.enumerations);
    add("signatures.tsv", {"name", "arguments", "result", "effect"}, 1, &source_.signatures);
    add("costs.tsv", {"name", "value"}, 1, &source_.costs);
    add("synonyms.tsv", {"name", "functions"}, 1, &source_.synonyms);
    std::vector<absl::string_view> columns = {"name", "ids",     "version",
                                              "main", "per_row", "in_row"};
    columns.insert(columns.end(), std::begin(kPropertyColumns), std::end(kPropertyColumns));
    add("controls.tsv", columns, 1, &source_.controls);
  }

  void AddPrior(const fs::path& folder) {
    const fs::path path = folder / "prior.binpb";
    absl::StatusOr<std::string> bytes = ReadBytes(path);
    if (bytes.ok()) {
      source_.prior = {*std::move(bytes), path.string()};
    } else if (!absl::IsNotFound(bytes.status())) {
      errors_.Add(path.string(), bytes.status().message());
    }
  }

  const fs::path library_;
  std::deque<Layer> layers_;  // The pack's own comes first.
  PackSource source_;
  ErrorList errors_;
};

}  // namespace

absl::StatusOr<PackSource> ReadPackSource(const fs::path& folder, const fs::path& library) {
  return Reader(library).Run(folder);
}

}  // namespace lastmile
