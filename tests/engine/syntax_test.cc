// The bracket index and the tree.
#include <gtest/gtest.h>

#include "absl/strings/str_cat.h"
#include "engine/semantics/formula.h"
#include "tests/support/packs.h"

namespace lastmile {
namespace {

// Each node as its own token, with its children in angle brackets.
std::string Outline(const std::string& id, const std::string& formula, size_t form = 0) {
  const Request request;
  const Setting setting(Pack(id), request, {}, form);
  const Formula parsed(setting, formula);
  const Tree& tree = parsed.tree();
  if (!parsed.has_tree()) return "no tree";
  std::vector<std::string> outlines;
  for (NodeIndex index = 0; index < tree.size(); ++index) {
    const Node& node = tree[index];
    const TokenRange own =
        node.kind == Node::kLeaf ? node.tokens : TokenRange{node.token, node.token + 1};
    std::string outline(own.In(parsed.tokens).In(formula));
    if (node.kind == Node::kChain || node.kind == Node::kOmitted) outline = "_";
    for (const NodeIndex child : tree.ChildrenOf(index))
      absl::StrAppend(&outline, "<", outlines[child], ">");
    outlines.push_back(outline);
  }
  return outlines.back();
}

TEST(Tree, FollowsPrecedence) {
  EXPECT_EQ(Outline("excel", "=-A1+Data!B2*3%&1"), "<&<+<-<A1>><*<Data!B2><%<3>>>><1>>");
  EXPECT_EQ(Outline("powerfx", "!a.b || c && d = 1"), "<||<!<b<a>>><&&<c><=<d><1>>>>");
}

TEST(Tree, HasCallsWithTheirOmittedArguments) {
  EXPECT_EQ(Outline("excel", "=IF(A1,,)"), "<(<IF><A1><_><_>>");
  EXPECT_EQ(Outline("excel", "=NOW()"), "<(<NOW>>");
}

TEST(Tree, HasRecordsAliasesChainsAndDefinitions) {
  EXPECT_EQ(Outline("powerfx", "F(T As t, {a: 1}; x)"), "<(<F><t<T>><_<{<a<1>>><x>>>");
  EXPECT_EQ(Outline("powerfx", "F(n: Text): Text = n; k = 1;", 1),
            "<F<(<n<Text>>><Text><n>><k<1>>");
}

TEST(Tree, ExistsDespiteFaultsOfArityButNotOfSyntax) {
  EXPECT_EQ(Outline("excel", "=ABS(1,2)"), "<(<ABS><1><2>>");
  EXPECT_EQ(Outline("excel", "=ABS(1"), "no tree");
}

TEST(Tree, PrintsBackAsTheText) {
  for (const char* id : {"excel", "powerfx", "sheets", "recipe"}) {
    for (const std::string& formula : ValidFormulas(Pack(id))) {
      EXPECT_EQ(PrintedFromTree(Pack(id), formula).value_or(formula), formula);
    }
  }
}

TEST(BracketIndex, PlacesTokensInTextThatDoesNotParse) {
  const Request request;
  const Setting setting(Pack("excel"), request);
  const Formula formula(setting, "IF(ABS(1),,2 3");
  const BracketIndex& brackets = formula.brackets();
  EXPECT_EQ(brackets[3].partner, 5);
  EXPECT_EQ(brackets[4].depth, 2);
  EXPECT_EQ(brackets[8].argument, 2);
  EXPECT_EQ(setting.names().FunctionName(brackets[8].callee), "IF");
  EXPECT_EQ(brackets.unclosed(), 1);
}

}  // namespace
}  // namespace lastmile
