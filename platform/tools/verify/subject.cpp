#include "platform/tools/verify/subject.h"

#include "platform/plan/network_plan.h"

namespace nocvp {
namespace {

// A proof must not seem to cover a key that its subject does not have.
void refuse_keys_without_effect(const Config& config) {
  const VerifySubject subject = config.verify.subject;
  const bool has_credits = subject == VerifySubject::kLink || subject == VerifySubject::kNi;
  const bool is_block = has_credits || subject == VerifySubject::kBuffer;
  for (const auto& [is_ignored, key, cause] :
       {std::tuple{config.verify.latency_cycles && (subject == VerifySubject::kBuffer ||
                                                    subject == VerifySubject::kDistributor),
                   "verify.latency_cycles", "measures no latency"},
        {is_block && config.network.level != "flit", "network.level",
         "is a block of the flit level"},
        {has_credits && config.network.flow_control != FlowControl::kCredit, "network.flow_control",
         "works with credits"},
        {subject == VerifySubject::kNi && config.ni.reliable, "ni.reliable",
         "has no reliable transport"}}) {
    if (is_ignored) {
      throw InputError(config.where(key), "this verify.subject {}; leave this key out", cause);
    }
  }
}

}  // namespace

Config settled_for_verify(Config config) {
  VerifyConfig& verify = config.verify;
  verify.subject =
      verify.subject == VerifySubject::kNone ? VerifySubject::kNetwork : verify.subject;
  if (verify.subject == VerifySubject::kArbiter) {
    config.network.topology = "fat_tree";
    config.network.size = {{4, 1, 1}, true};
    verify.sources = NodeSet::parse("1-3").value();
    verify.destinations = NodeSet::parse("0").value();
  }
  if (verify.subject == VerifySubject::kDistributor) {
    config.network.level = "capacity";
    config.workload.kind = WorkloadKind::kDistributor;
  }
  if (config.network.topology == "custom" && (verify.subject == VerifySubject::kNetwork ||
                                              verify.subject == VerifySubject::kDistributor)) {
    plan_network(config);  // sets network.size to that of the graph
  }
  config.traffic.enabled = false;
  config.sweep = {};
  return config;
}

std::unique_ptr<Subject> make_subject(const Config& config) {
  refuse_keys_without_effect(config);
  switch (config.verify.subject) {
    case VerifySubject::kBuffer: return make_buffer_subject(config);
    case VerifySubject::kLink: return make_link_subject(config);
    case VerifySubject::kNi: return make_ni_subject(config);
    case VerifySubject::kDistributor: return make_distributor_subject(config);
    default: return make_network_subject(config);
  }
}

// Starting the SystemC kernel binds the ports, and steps an empty cycle 0. The kernel has no
// further part.
void elaborate_subjects() { sc_core::sc_start(sc_core::SC_ZERO_TIME); }

}  // namespace nocvp
