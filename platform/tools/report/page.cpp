#include "platform/tools/report/page.h"

#include "platform/io/errors.h"
#include "platform/io/json_file.h"
#include "platform/io/output_folder.h"
#include "platform/tools/cosim/cosimulation.h"
#include "platform/tools/report/assets.h"
#include "platform/tools/report/run_data.h"
#include "platform/tools/sweep/sweep_tables.h"

namespace nocvp {
namespace {

// Returns JSON with each '<' escaped, so that no text in it can end the HTML element that holds it.
std::string embeddable(const Json& data) {
  std::string text;
  for (const char letter : data.dump(-1, ' ', false, Json::error_handler_t::replace)) {
    text.append(letter == '<' ? std::string_view("\\u003c") : std::string_view(&letter, 1));
  }
  return text;
}

Json sweep_data(const std::filesystem::path& file) {
  Json sweep = read_result_json(file, kSweepFormat);
  require_members(sweep, file, {"axes", "metrics", "points", "x", "y", "title"});
  return {{"title", sweep["title"]}, {"sweep", std::move(sweep)}};
}

Json cosim_data(const std::filesystem::path& file) {
  Json cosim = read_result_json(file, kCosimFormat);
  require_members(cosim, file, {"status", "reasons", "nodes", "sync", "config"});
  return {{"title", ""}, {"cosim", std::move(cosim)}};
}

}  // namespace

bool can_write_reports() { return *report_assets::kLibrary != '\0'; }

std::filesystem::path write_report(const std::filesystem::path& folder,
                                   const ReportOptions& options) {
  const FolderLock lock(folder);
  std::error_code error;
  const auto has = [&](const char* name) { return std::filesystem::exists(folder / name, error); };
  if (!has("summary.json") && !has("sweep.json") && !has("cosim.json")) {
    throw InputError(folder.string(),
                     "there is no summary.json, sweep.json or cosim.json here; name the --out "
                     "folder of a run, a sweep or a co-simulation");
  }
  if (!can_write_reports()) {
    throw HostError("this nocvp was built without D3; install node-d3, and build it again");
  }
  Json data;
  if (has("summary.json")) {
    data = run_data(folder, options.playback_from);
  } else {
    data =
        has("sweep.json") ? sweep_data(folder / "sweep.json") : cosim_data(folder / "cosim.json");
  }
  data["name"] =
      std::filesystem::weakly_canonical(folder / ".", error).lexically_normal().filename().string();
  if (!options.title.empty()) {
    data["title"] = options.title;
  }
  OutputFile page = OutputFolder(folder, {}, OutputFolder::Job::kAddition).create("report.html");
  page << "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
          "<meta name=\"viewport\" content=\"width=device-width\">\n"
          "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; "
          "script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data:\">\n"
          "<link rel=\"icon\" href=\"data:,\">\n<title>nocvp</title>\n<style>\n"
       << report_assets::kStyle
       << "</style>\n</head>\n<body>\n<noscript>This report needs JavaScript.</noscript>\n"
          "<script id=\"data\" type=\"application/json\">"
       << embeddable(data)
       << "</script>\n<script>\n/* D3, by Mike Bostock, under the BSD 3-Clause licence: "
          "https://d3js.org */\n"
       << report_assets::kLibrary << "\n</script>\n<script>\n"
       << report_assets::kScript << "showReport();\n</script>\n</body>\n</html>\n";
  page.close();
  return folder / "report.html";
}

}  // namespace nocvp
