#pragma once

#include "platform/run/platform.h"

namespace nocvp {

// "mean 24.3, p50 24, p99 43, max 55 cycles"
std::string network_text(const RunPlan& plan);
std::string latency_text(const LatencyFigures& latency);
// With `decimals` digits after the point, or "-".
std::string figure_text(const Figure& figure, int decimals, double scale = 1);
void print_channel_bound(const ChannelBound& bound);
void print_row(const char* label, const std::string& text);

// The short table that ends a run.
void print_table(const std::vector<std::vector<std::string>>& rows);
void print_run_report(const RunPlan& plan, const RunOptions& options, const RunResult& result);

}  // namespace nocvp
