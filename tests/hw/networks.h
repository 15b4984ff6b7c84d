#pragma once

#include "platform/model/topology/topologies.h"
#include "platform/plan/load_config.h"

namespace nocvp::test {

inline Config configured(const std::vector<std::string>& assignments) {
  ConfigSources sources;
  sources.assignments = assignments;
  return load_config(sources);
}

inline std::unique_ptr<const Topology> topology(const std::vector<std::string>& assignments) {
  return make_topology(configured(assignments));
}

}  // namespace nocvp::test
