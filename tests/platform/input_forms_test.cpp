// Files as people really save them.

#include <gmock/gmock.h>

#include "platform/io/errors.h"
#include "platform/io/text.h"
#include "platform/model/traffic/trace_file.h"
#include "platform/plan/load_config.h"
#include "tests/support/file_forms.h"

namespace nocvp {
namespace {

TEST(InputForms, OfATraceGiveTheSamePackets) {
  test::Workspace workspace;
  std::vector<std::string> forms =
      encodings_of(workspace, "cycle,src,dst,flits\n1000,1,2,3\n7,4,5,6\n");
  const std::string quoted = R"("cycle","src","note","dst","flits"
"1 000",1,"a, ""b"",
c",2,3
7,4,,5,6,
)";
  forms.insert(forms.end(),
               {"sep=;\nMy trace;;;\n\nCycle;SRC;Dst;Flits\n1000,0;1;2;3\n;;;\n7;4;5;6\n",
                "flits\tnote\tdst\tsrc\tcycle\n3\t\t2\t1\t1e3\n6\t5\" wide\t5\t4\t7.0\n", quoted,
                "# cycle src dst flits\n1000   1 2 3\n# later\n  7 4 5 6\n",
                " cycle , src , dst , flits \n 0x3e8 ,\u00a01 , 2 , 3 \n\n\n+7,4,5,6\n\x1a"});
  for (const std::string& form : forms) {
    TraceFile trace(workspace.write("m\xc3\xa4rz trace.csv", form), 16);
    std::vector<std::uint64_t> cells;
    while (const auto packet = trace.next()) {
      cells.insert(cells.end(), {raw(packet->created), raw(packet->source),
                                 raw(packet->destination), packet->flits});
    }
    EXPECT_THAT(cells, testing::ElementsAre(1000, 1, 2, 3, 7, 4, 5, 6)) << form;
  }
}

TEST(InputForms, OfAConfigurationGiveTheSameValues) {
  test::Workspace workspace;
  std::vector<std::string> forms =
      encodings_of(workspace, "network:\n  size: 3x2\ntraffic:\n  rate: 0.25\n  trace: t.csv\n");
  forms.insert(forms.end(),
               {"---\nNetwork:\n\tSize: 3 X 2\ntraffic:\n\trate: 0,25\n\ttrace: t.csv\n...\n",
                "network.size:\u00a03\u00d72\ntraffic: {rate: 25%, trace: 't.csv'}\nlinks:\n",
                R"({"network": {"size": "3x2"}, "traffic": {"rate": 2.5e-1, "trace": "t.csv"}})"});
  for (const std::string& form : forms) {
    const Config config = load_config({workspace.write("folder/chip.yaml", form), {}, {}});
    EXPECT_EQ(config.network.size.width, 3) << form;
    EXPECT_EQ(config.traffic.rate, 0.25) << form;
    EXPECT_EQ(config.traffic.trace, workspace.path() / "folder/t.csv") << form;
  }
}

TEST(InputForms, LineEndsSurviveTheEdgeOfABuffer) {
  test::Workspace workspace;
  TextReader reader(workspace.write("long.txt", std::string(65535, 'a') + "\r\nb\r\n"));
  std::string_view line;
  ASSERT_TRUE(reader.next_line(line) && reader.next_line(line));
  EXPECT_EQ(line, "b");
  EXPECT_FALSE(reader.next_line(line));
}

TEST(InputForms, NamesInATableAreReadInAnyCaseOrRefused) {
  test::Workspace workspace;
  CsvReader csv(workspace.write("packets.csv", "status\nIN_Flight\ndelivered.\n"), {"status"});
  ASSERT_TRUE(csv.next_row());
  EXPECT_EQ(csv.word(0), "in_flight");
  ASSERT_TRUE(csv.next_row());
  EXPECT_THROW(static_cast<void>(csv.word(0)), InputError);
}

TEST(InputForms, CutGzipIsRefused) {
  test::Workspace workspace;
  const std::string packed = as_gzip(workspace, "cycle,src,dst,flits\n1,1,2,3\n");
  EXPECT_THROW(survey_trace(workspace.write("cut.gz", packed.substr(0, packed.size() - 9)), 16, {}),
               InputError);
}

TEST(Numbers, AmbiguousOrInexactOnesAreRefused) {
  for (const char* text :
       {"1,000", "1.000", "1.5", "-1", "", "1e30", "18446744073709551616", "4 4", "inf", "100%"}) {
    EXPECT_EQ(parse_whole(text), std::nullopt) << text;
  }
  EXPECT_EQ(parse_whole("18446744073709551615"), 18446744073709551615U);
  EXPECT_EQ(parse_whole("1,000,000"), 1000000);
  EXPECT_EQ(parse_real("0,125"), 0.125);
  EXPECT_EQ(parse_real("1,125"), std::nullopt);
}

}  // namespace
}  // namespace nocvp
