#include "formats/workbook/relations.h"

#include <filesystem>

#include "absl/strings/str_replace.h"
#include "engine/status_macros.h"
#include "formats/workbook/xml.h"

namespace lastmile {
namespace {

class RelationsReader final : public XmlReader {
 public:
  RelationsReader(const Archive& archive, std::filesystem::path folder)
      : archive_(archive), folder_(std::move(folder)) {}

  std::map<std::string, Relation> by_id;

 private:
  void Open(const XmlTag& tag) override {
    if (tag.name != "Relationship") return;
    const std::string target = absl::StrReplaceAll(tag.Attribute("Target"), {{"\\", "/"}});
    by_id[std::string(tag.Attribute("Id"))] = {
        std::filesystem::path(std::string(tag.Attribute("Type"))).filename(), target,
        archive_.Find((folder_ / target).lexically_normal().relative_path().string())};
  }

  const Archive& archive_;
  const std::filesystem::path folder_;
};

}  // namespace

std::string RelationsPartOf(const std::string& part) {
  const std::filesystem::path path = part;
  return (path.parent_path() / "_rels" / path.filename()).string() + ".rels";
}

absl::StatusOr<std::map<std::string, Relation>> RelationsOf(const Archive& archive,
                                                            const std::string& part) {
  RelationsReader reader(archive, std::filesystem::path(part).parent_path());
  if (const auto entry = archive.Find(RelationsPartOf(part)))
    LASTMILE_RETURN_IF_ERROR(reader.Read(archive, *entry));
  return std::move(reader.by_id);
}

}  // namespace lastmile
