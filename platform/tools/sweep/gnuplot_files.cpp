#include <algorithm>
#include <boost/algorithm/string/replace.hpp>

#include "platform/io/plain_text.h"
#include "platform/io/text.h"
#include "platform/tools/sweep/sweep_tables.h"

namespace nocvp {
namespace {

// In single quotes gnuplot substitutes nothing and runs nothing. It misreads a doubled apostrophe
// at the start of a text or beside another, so each apostrophe is a text of its own between the
// parts.
std::string gnuplot_text(const std::string& text) {
  return "'" + boost::replace_all_copy(on_one_line(as_utf8(text), ' '), "'", R"('."'".')") + "'";
}

// A tic's label is a format string, so % is doubled. gnuplot shows only 49 bytes of it.
std::string gnuplot_tic(const std::string& text) {
  constexpr std::size_t kMostBytes = 49;
  return gnuplot_text(
      boost::replace_all_copy(std::string(whole_characters(text, kMostBytes)), "%", "%%"));
}

std::string gnuplot_number(const Figure& figure) {
  return figure ? fmt::format("{}", *figure) : "NaN";
}

// A curve for each combination of the axes that are not on the horizontal one.
struct Curves {
  explicit Curves(const Sweep& sweep) {
    const std::vector<std::string> axes = sweep.plan().axes();
    const std::string x = x_axis_of(sweep);
    const std::string along = sweep.has_metric(x) && !axes.empty() ? along_metric(axes) : x;
    for (const SweepPoint& point : sweep.points()) {
      std::vector<std::string> name;
      std::string place;
      const std::vector<std::string> cells = sweep.plan().axis_cells(point.cells);
      for (std::size_t index = 0; index < axes.size(); ++index) {
        const std::string& axis = axes[index];
        const std::string& cell = cells[index];
        if (axis == along) {
          place = cell;
        } else {
          name.push_back(axis == "case" ? cell : fmt::format("{} = {}", axis, cell));
        }
      }
      for (const std::string& metric : sweep.plotted_metrics()) {
        std::vector<std::string> parts = name;
        parts.insert(parts.end(), sweep.plotted_metrics().size() > 1 ? 1 : 0, metric);
        add(fmt::format("{}", fmt::join(parts, ", ")),
            sweep.has_metric(x) ? gnuplot_number(sweep.estimate_of(point, x).mean) : place,
            sweep.estimate_of(point, metric));
      }
    }
  }

  static std::string along_metric(const std::vector<std::string>& axes) {
    return std::count(axes.begin(), axes.end(), "traffic.rate") != 0 ? "traffic.rate" : axes.back();
  }

  void add(const std::string& name, const std::string& place, const Estimate& value) {
    const auto [known, is_new] = by_name.emplace(name, names.size());
    if (is_new) {
      names.push_back(name);
      rows.emplace_back();
    }
    rows[known->second].emplace_back(place, value);
    has_numbers = has_numbers && (place == "NaN" || parse_real(place));
  }

  std::map<std::string, std::size_t> by_name;
  std::vector<std::string> names;
  std::vector<std::vector<std::pair<std::string, Estimate>>> rows;
  bool has_numbers = true;  // whether the horizontal axis is numeric
};

}  // namespace

void write_gnuplot_files(const OutputFolder& folder, const Sweep& sweep) {
  const Curves curves(sweep);
  OutputFile data = folder.create("sweep.dat");
  OutputFile script = folder.create("sweep.gp");
  data << "# x, the mean of " << fmt::format("{}", fmt::join(sweep.plotted_metrics(), " or "))
       << ", half its 95% confidence interval\n";
  script << "# In this folder, `gnuplot sweep.gp` writes sweep.svg.\nset terminal svg size 800,500 "
            "noenhanced background 'white'\n"
            "set output 'sweep.svg'\nset grid\nset key top left\nset yrange [0:*]\n"
         << fmt::format("set title {}\nset xlabel {}\nset ylabel {}\n",
                        gnuplot_text(sweep.plan().settings().title),
                        gnuplot_text(label_of(x_axis_of(sweep))), gnuplot_text(y_label_of(sweep)));
  for (std::size_t place = 0; !curves.has_numbers && place < curves.rows[0].size(); ++place) {
    script << fmt::format("set xtics {}({} {})\n", place == 0 ? "" : "add ",
                          gnuplot_tic(curves.rows[0][place].first), place);
  }
  script << (curves.has_numbers ? ""
                                : fmt::format("set xrange [-0.5:{}]\n",
                                              static_cast<double>(curves.rows[0].size()) - 0.5));
  for (std::size_t curve = 0; curve < curves.names.size(); ++curve) {
    data << "\n\n# '" << on_one_line(curves.names[curve], ' ') << "'\n";
    unsigned place = 0;
    for (const auto& [x, value] : curves.rows[curve]) {
      data << fmt::format(
          "{} {} {}\n",
          curves.has_numbers ? gnuplot_number(parse_real(x)) : std::to_string(place++),
          gnuplot_number(value.mean), value.half_width.value_or(0));
    }
    script << fmt::format("{} 'sweep.dat' index {} with yerrorlines title {}",
                          curve == 0 ? "plot" : ", \\\n    ", curve,
                          gnuplot_text(curves.names[curve]));
  }
  script << '\n';
  data.close();
  script.close();
}

}  // namespace nocvp
