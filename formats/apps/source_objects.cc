#include "formats/apps/source_objects.h"

#include "absl/strings/match.h"
#include "absl/strings/str_split.h"
#include "re2/re2.h"

namespace lastmile {
namespace {

// What an entry stands for, which tells what those under it do.
struct Section {
  enum Kind : uint8_t {
    kNothing,
    kTop,
    kObject,
    kProperties,
    kChildren,
    kScreens,
    kComponents,
    kData,
    kEditor,
    kOrder,
    kCustoms,
    kCustom,
    kParameters,
  };

  Kind kind = kNothing;
  std::optional<uint32_t> object = {};
};

AppWord KeyOf(const YamlEntry& entry) { return {entry.key, entry.key_span}; }

class ObjectReader {
 public:
  explicit ObjectReader(AppFile* file) : file_(*file), objects_(file->objects) {}

  void Run(const std::vector<YamlEntry>& entries) {
    std::vector<Section> sections;
    sections.reserve(entries.size());
    for (const YamlEntry& entry : entries) {
      const Section above = entry.parent ? sections[*entry.parent] : Section{Section::kTop};
      sections.push_back(file_.origin == AppFile::kOldSource ? ReadOld(entry, above)
                                                             : Read(entry, above));
    }
  }

 private:
  Section Add(AppObject::Role role, AppWord name, std::optional<uint32_t> parent = {}) {
    AppObject& object = objects_.emplace_back(AppObject{role, std::move(name)});
    object.parent = parent;
    if (role == AppObject::kComponent) object.type.text = object.name.text;
    return {Section::kObject, objects_.size() - 1};
  }

  Section Read(const YamlEntry& entry, const Section& above) {
    switch (above.kind) {
      case Section::kTop:
        return ReadTop(entry);
      case Section::kScreens:
        return Add(AppObject::kScreen, KeyOf(entry));
      case Section::kComponents: {
        const Section section = Add(AppObject::kComponent, KeyOf(entry));
        objects_.back().custom.emplace();
        return section;
      }
      case Section::kChildren:
        return Add(AppObject::kControl, KeyOf(entry), above.object);
      case Section::kData:
        file_.names.symbols.push_back({entry.key});
        return {};
      case Section::kEditor:
        return {Section::kOrder};
      case Section::kOrder:
        file_.listed.push_back(entry.key);
        return {};
      default:
        return above.object ? ReadInObject(entry, above, &objects_[*above.object]) : Section();
    }
  }

  Section ReadTop(const YamlEntry& entry) {
    if (entry.in_list) return Add(AppObject::kControl, KeyOf(entry));
    if (entry.key == "Screens") return {Section::kScreens};
    if (entry.key == "ComponentDefinitions") return {Section::kComponents};
    if (entry.key == "DataSources") return {Section::kData};
    if (entry.key == "EditorState") return {Section::kEditor};
    // The first sources had each screen at the top.
    return Add(entry.key == "App" ? AppObject::kApp : AppObject::kControl, KeyOf(entry));
  }

  Section ReadInObject(const YamlEntry& entry, const Section& above, AppObject* object) {
    const std::string& key = entry.key;
    if (above.kind == Section::kProperties) {
      if (key != "<<") object->properties.push_back({KeyOf(entry), entry.formula});
      return {};
    }
    if (above.kind != Section::kObject) return ReadCustom(entry, above, object);
    if (key == "Properties") return {Section::kProperties, above.object};
    if (key == "Children") return {Section::kChildren, above.object};
    if (key == "CustomProperties") return {Section::kCustoms, above.object};
    if (key == "Control") ReadType(entry, object);
    // Such as a command, which has properties of its own.
    if (key == "DefinitionType" && entry.value != "CanvasComponent") object->custom.reset();
    if (key == "AccessAppScope") object->sees_app = entry.value == "true";
    if (key == "ComponentName" && object->role == AppObject::kInstance)
      object->type.text += entry.value;
    // A library's component is none of the app's own, whatever its name.
    if (key == "ComponentLibraryUniqueName") object->type.text += "@";
    if (key == "Group") file_.names.symbols.push_back({entry.value});
    return {};
  }

  static void ReadType(const YamlEntry& entry, AppObject* object) {
    if (object->role != AppObject::kControl) return;
    const std::pair<std::string, std::string> parts = absl::StrSplit(entry.value, '@');
    const auto& [id, version] = parts;
    if (id == "Screen") {
      object->role = AppObject::kScreen;
    } else if (id == "CanvasComponent" || id == "Component") {
      object->role = AppObject::kInstance;
    } else {
      object->type = {id, entry.value_span};
      object->version = version;
    }
  }

  static Section ReadCustom(const YamlEntry& entry, const Section& above, AppObject* object) {
    if (!object->custom) return {};
    if (above.kind == Section::kCustoms) {
      object->custom->push_back({entry.key});
      return {Section::kCustom, above.object};
    }
    CustomProperty& custom = object->custom->back();
    if (above.kind == Section::kParameters) {
      custom.parameters.push_back(entry.key);
    } else if (entry.key == "Parameters") {
      return {Section::kParameters, above.object};
    } else if (entry.key == "Default") {
      object->properties.push_back({{custom.name}, entry.formula});
    } else if (entry.key == "DataType" && custom.type.empty()) {
      custom.type = TypeWordOf(entry.value);
    } else if (entry.value == "Event" || entry.value == "Action") {
      custom.type = "action";
    }
    return {};
  }

  // As in `'Go back' As icon.BackArrow:`. A function's formulas see its parameters, and are left
  // out.
  Section ReadOld(const YamlEntry& entry, const Section& above) {
    static const RE2 kTyped(R"re(('(?:[^']|'')+'|[^\s(]+) As ('(?:[^']|'')+'|[^.]*).*)re");
    std::string name;
    re2::StringPiece type;
    if (above.kind == Section::kNothing) return {};
    if (!RE2::FullMatch(entry.key, kTyped, &name, &type)) {
      if (above.object && entry.formula)
        objects_[*above.object].properties.push_back({KeyOf(entry), entry.formula});
      return {};
    }
    // A group is no parent of what it holds.
    std::optional<uint32_t> parent = above.object;
    if (parent && objects_[*parent].type.text == "group") parent = objects_[*parent].parent;
    const AppObject::Role role = type == "appinfo"           ? AppObject::kApp
                                 : type == "screen"          ? AppObject::kScreen
                                 : type == "CanvasComponent" ? AppObject::kComponent
                                                             : AppObject::kControl;
    const uint32_t start = entry.key_span.start;
    const Section section =
        Add(role, {BareName(name), {start, start + static_cast<uint32_t>(name.size())}}, parent);
    objects_.back().sees_app = true;
    const auto at = static_cast<uint32_t>(start + (type.data() - entry.key.data()));
    if (role == AppObject::kControl)
      objects_.back().type = {BareName(type.as_string()),
                              {at, at + static_cast<uint32_t>(type.size())}};
    return section;
  }

  AppFile& file_;
  std::vector<AppObject>& objects_;
};

}  // namespace

void AddObjects(const std::vector<YamlEntry>& entries, AppFile* file) {
  ObjectReader(file).Run(entries);
}

}  // namespace lastmile
