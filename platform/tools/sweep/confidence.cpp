#include "platform/tools/sweep/confidence.h"

#include <boost/math/distributions/students_t.hpp>
#include <cmath>

namespace nocvp {

// Welford's method, which gives equal samples their own value and a width of exactly 0.
Estimate estimate(const std::vector<Figure>& samples) {
  double count = 0;
  double mean = 0;
  double squares = 0;
  for (const Figure& sample : samples) {
    if (!sample) {
      return {};
    }
    const double deviation = *sample - mean;
    mean += deviation / ++count;
    squares += deviation * (*sample - mean);
  }
  if (count < 2) {
    return {count == 0 ? std::nullopt : Figure(mean), std::nullopt};
  }
  return {mean, quantile(boost::math::students_t(count - 1), 0.975) *
                    std::sqrt(squares / (count - 1) / count)};
}

}  // namespace nocvp
