#pragma once

#include "platform/io/output_folder.h"
#include "platform/tools/sweep/sweep.h"

namespace nocvp {

inline constexpr unsigned kSweepFormat = 1;

// "ok", or the statuses of a point's runs, as in "ok+saturated".
std::string status_of(const Sweep& sweep, const SweepPoint& point);

// Writes sweep.csv, sweep-means.csv and sweep.json.
void write_sweep_tables(const OutputFolder& folder, const Sweep& sweep, bool is_complete);

// Writes sweep.dat, and sweep.gp to plot it.
void write_gnuplot_files(const OutputFolder& folder, const Sweep& sweep);

// Returns what the sweep's curves have on the horizontal axis: a varied key, "case", a metric, or
// an empty string.
std::string x_axis_of(const Sweep& sweep);
// Returns the label of the vertical axis. That for the same metric of several classes names no
// class.
std::string y_label_of(const Sweep& sweep);
std::string label_of(const std::string& key_or_metric);

}  // namespace nocvp
