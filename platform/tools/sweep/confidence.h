#pragma once

#include <vector>

#include "platform/observe/statistics/metrics.h"

namespace nocvp {

struct Estimate {
  Figure mean;        // unset if any sample is missing, since a mean over the rest would mislead
  Figure half_width;  // half of Student's 95% confidence interval; unset for one sample
};

Estimate estimate(const std::vector<Figure>& samples);

}  // namespace nocvp
