// The quick way through a sheet's rows must give just what expat gives.
#include "formats/workbook/plain_xml.h"

#include <gtest/gtest.h>

#include <random>

#include "absl/strings/str_cat.h"

namespace lastmile {
namespace {

constexpr char kPlainRows[] =
    R"(<row r="1" x:y="a>b"><c r="A1" t="str"><f>A2&lt;"é"&amp;&#x41;&#10;</f><v> a]]&gt;)"
    "\r\n</v></c><c/></row>\n<x:row  r=\"2\" ><c><is><t>😀</t></is></c></x:row>";

class Transcript final : public XmlReader {
 public:
  // Of the rows, or else that they were refused. After a comment, expat reads them all.
  static std::string Of(const std::string& rows, bool by_expat) {
    const std::string head = by_expat ? "<w><sheetData><!---->" : "<w       ><sheetData>";
    Transcript reader;
    return reader.Read("", head + rows + "</sheetData><end/></w>").ok() ? reader.text_ : "refused";
  }

 private:
  void Open(const XmlTag& tag) override {
    if (tag.name == "w" || tag.name == "sheetData") return;
    absl::StrAppend(&text_, "[", tag.name, " ", tag.span.start, "-", tag.span.end, " ", tag.text);
    for (const XmlAttribute& attribute : tag.attributes)
      absl::StrAppend(&text_, " ", attribute.name, "=", attribute.value);
    ++depth_;
    gathered_ = &text_;
  }
  void Close(const XmlTag& tag) override {
    absl::StrAppend(&text_, tag.name, " ", tag.span.start, "-", tag.span.end, "]");
    if (--depth_ <= 0) gathered_ = nullptr;
  }

  std::string text_;
  int depth_ = 0;
};

TEST(PlainXml, TakesAWholeRowAndWaitsForTheRestOfOne) {
  PlainElement row;
  const absl::string_view rows = kPlainRows;
  ASSERT_EQ(row.Scan(rows), PlainElement::kTaken);
  const size_t size = row.size();
  EXPECT_EQ(row.Scan(rows.substr(size)), PlainElement::kTaken);
  for (size_t cut = 0; cut < size; ++cut)
    EXPECT_EQ(row.Scan(rows.substr(0, cut)), PlainElement::kCutShort) << cut;
}

TEST(PlainXml, AgreesWithExpatOnDamagedRows) {
  const std::vector<std::string> slips = {"",
                                          "<",
                                          ">",
                                          "&",
                                          "\"",
                                          "'",
                                          "/",
                                          " ",
                                          ":",
                                          ";",
                                          "]]>",
                                          "\r",
                                          "\t",
                                          "\x01",
                                          "\xC3",
                                          "\xEF\xBF\xBF",
                                          "&#0;",
                                          "&#xD800;",
                                          "&#X41;",
                                          "&nbsp;",
                                          "<![CDATA[<]]>",
                                          "<?a?>",
                                          " r=\"9\"",
                                          "<c>",
                                          "1"};
  std::mt19937 chance(5);
  size_t refused = 0;
  for (int i = 0; i < 5000; ++i) {
    std::string rows = kPlainRows;
    rows.replace(chance() % rows.size(), chance() % 2, slips[chance() % slips.size()]);
    const std::string by_expat = Transcript::Of(rows, true);
    ASSERT_EQ(Transcript::Of(rows, false), by_expat) << rows;
    refused += by_expat == "refused" ? 1 : 0;
  }
  EXPECT_GT(refused, 1000);
  EXPECT_LT(refused, 4500);
}

}  // namespace
}  // namespace lastmile
