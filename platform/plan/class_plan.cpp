#include "platform/plan/class_plan.h"

#include <algorithm>

#include "platform/io/errors.h"

namespace nocvp {
namespace {

class ClassPlanner {
 public:
  ClassPlanner(const Config& config, NetworkPlan& plan)
      : config_(config), entries_(config.classes), plan_(plan) {}

  void plan() {
    for (const ClassEntry& entry : entries_) {
      if (index_of(entry.name) != plan_.classes.size()) {
        throw InputError(entry.where, "two classes are named {}; rename one", entry.name);
      }
      plan_.classes.push_back(with_resources(entry));
    }
    for (std::size_t index = 0; index < entries_.size(); ++index) {
      plan_reply(entries_[index], plan_.classes[index]);
    }
    for (std::size_t index = 0; index < entries_.size(); ++index) {
      refuse_endless_replies(index);
      bound_queue(plan_.classes[index]);
    }
    warn_of_idle_resources();
  }

 private:
  [[nodiscard]] std::size_t index_of(const std::string& name) const {
    return std::find_if(entries_.begin(), entries_.end(),
                        [&](const ClassEntry& entry) { return entry.name == name; }) -
           entries_.begin();
  }

  MessageClass with_resources(const ClassEntry& entry) {
    const unsigned vcs = plan_.format().vcs;
    const auto [first, last] = entry.vcs.value_or(std::array{0U, vcs - 1});
    if (last >= vcs) {
      throw InputError(entry.where, "the class {} has VC {}, and the router's last is {}; {}",
                       entry.name, last, vcs - 1,
                       plan_.router->heeds("vcs") ? fmt::format("raise network.vcs to {}", last + 1)
                                                  : "leave its vcs out, or use the vc router");
    }
    if (entry.plane >= plan_.planes) {
      throw InputError(
          entry.where, "the class {} has plane {}, and the last is {}; raise network.planes to {}",
          entry.name, entry.plane.value_or(0), plan_.planes - 1, entry.plane.value_or(0) + 1);
    }
    const auto queue =
        queues_.emplace(entry.queue.empty() ? entry.name : entry.queue, queues_.size()).first;
    return {entry.name, first, last - first + 1, entry.plane, entry.priority, queue->second, {}};
  }

  // The service time may stand with the request or with its reply.
  void plan_reply(const ClassEntry& entry, MessageClass& planned) {
    if (entry.reply.empty()) {
      const bool is_a_reply = std::any_of(entries_.begin(), entries_.end(), [&](const auto& other) {
        return other.reply == entry.name && other.service_cycles == 0;
      });
      if (entry.service_cycles != 0 && !is_a_reply) {
        plan_.warnings.push_back(fmt::format(
            "{}: service_cycles has no effect, since {} has no reply", entry.where, entry.name));
      }
      return;
    }
    const std::size_t reply = index_of(entry.reply);
    if (reply == entries_.size()) {
      throw InputError(entry.where, "the reply of {} is {}, which is no class; add it to classes",
                       entry.name, entry.reply);
    }
    planned.reply = static_cast<ClassId>(reply);
    planned.service_cycles = entry.service_cycles == 0 && entries_[reply].reply.empty()
                                 ? entries_[reply].service_cycles
                                 : entry.service_cycles;
  }

  void refuse_endless_replies(std::size_t first) const {
    std::optional<ClassId> next = plan_.classes[first].reply;
    for (std::size_t replies = 0; next; next = plan_.classes[raw(*next)].reply) {
      if (++replies > entries_.size()) {
        throw InputError(entries_[first].where,
                         "the replies to {} would be answered for ever; end them with a class that "
                         "has no reply",
                         entries_[first].name);
      }
    }
  }

  // All classes of a queue get its bound.
  void bound_queue(MessageClass& planned) const {
    std::optional<unsigned> bound;
    for (std::size_t index = 0; index < entries_.size(); ++index) {
      const ClassEntry& entry = entries_[index];
      if (plan_.classes[index].queue != planned.queue || !entry.queue_packets) {
        continue;
      }
      if (bound && bound != entry.queue_packets) {
        throw InputError(
            entry.where,
            "{} shares its queue with a class of other queue_packets; give them the same",
            entry.name);
      }
      bound = entry.queue_packets;
    }
    planned.queue_packets = bound.value_or(config_.ni.queue_packets);
  }

  void warn_of_idle_resources() {
    const std::vector<MessageClass>& classes = plan_.classes;
    const std::string where = config_.where("classes");
    for (unsigned plane = 0; plane < plan_.planes; ++plane) {
      if (std::none_of(classes.begin(), classes.end(),
                       [&](const MessageClass& each) { return each.uses_plane(plane); })) {
        plan_.warnings.push_back(fmt::format("{}: no class uses plane {}", where, plane));
      }
    }
    if (has_priorities(classes) && plan_.router->sharing.priority != PriorityRule::kClass) {
      plan_.warnings.push_back(where +
                               ": priority has no effect unless network.arbitration is class");
    } else if (has_priorities(classes) && !plan_.router->abilities.priorities) {
      plan_.warnings.push_back(fmt::format(
          "{}: priority counts only at the sources, since this {} router has no priorities", where,
          config_.network.router));
    }
  }

  const Config& config_;
  const std::vector<ClassEntry>& entries_;
  NetworkPlan& plan_;
  std::map<std::string, unsigned> queues_;
};

}  // namespace

void plan_classes(const Config& config, NetworkPlan& plan) {
  if (config.classes.empty()) {
    return;
  }
  if (plan.format().framing == Framing::kLoneFlits) {
    throw InputError(config.where("classes"),
                     "the {} router can neither keep packets apart nor hold them back; use the vc "
                     "router, or leave the classes out",
                     config.network.router);
  }
  ClassPlanner(config, plan).plan();
}

}  // namespace nocvp
