#pragma once

#include "platform/run/platform.h"

namespace nocvp {

// These describe the network and the latency in one line each. A latency reads "mean 24.3, p50 24,
// p99 43, max 55 cycles".
std::string network_text(const RunPlan& plan);
std::string latency_text(const LatencyFigures& latency);
// Formats `figure` times `scale` with `decimals` digits after the point. A missing figure becomes
// "-".
std::string figure_text(const Figure& figure, int decimals, double scale = 1);
void print_channel_bound(const ChannelBound& bound);
void print_row(const char* label, const std::string& text);

// print_table() prints rows in aligned columns, and print_run_report() the short report that ends a
// run.
void print_table(const std::vector<std::vector<std::string>>& rows);
void print_run_report(const RunPlan& plan, const RunOptions& options, const RunResult& result);

}  // namespace nocvp
