#pragma once

#include <vector>

#include "platform/observe/statistics/metrics.h"

namespace nocvp {

struct Estimate {
  Figure mean;        // nothing if any sample is missing: a mean over the survivors misleads
  Figure half_width;  // of Student's 95% interval; nothing for one sample
};

Estimate estimate(const std::vector<Figure>& samples);

}  // namespace nocvp
