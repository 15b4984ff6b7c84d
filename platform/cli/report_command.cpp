#include "platform/cli/command.h"
#include "platform/cli/run_report.h"
#include "platform/io/errors.h"
#include "platform/io/text.h"
#include "platform/tools/report/page.h"

namespace nocvp {

int report_command(const Command& command, const Arguments& arguments) {
  namespace po = boost::program_options;
  std::string folder;
  std::string from = "0";
  ReportOptions report;
  po::options_description options("Options", 100);
  options.add_options()("title", po::value(&report.title)->value_name("TEXT"),
                        "the heading of the page")(
      "from", po::value(&from)->value_name("CYCLE"),
      "where the playback of a long flit trace begins");
  if (!parse_arguments(command, arguments, options, &folder)) {
    return kExitSuccess;
  }
  if (folder.empty()) {
    throw InputError(
        "report", "there is no folder; write nocvp report DIR, with the --out of a run or a sweep");
  }
  report.playback_from = Cycle{read_whole_flag("--from", from)};
  print_row("report", write_report(folder, report).string());
  return kExitSuccess;
}

}  // namespace nocvp
