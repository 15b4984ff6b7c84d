#include "platform/model/analysis/protocol_analysis.h"

#include <fmt/format.h>

#include <algorithm>
#include <optional>

namespace nocvp {
namespace {

bool needs_room_for(const MessageClass& request, std::size_t reply,
                    const std::vector<MessageClass>& classes) {
  return request.reply == static_cast<ClassId>(reply) && classes[reply].queue_packets != 0;
}

// Says why a packet of one class can have to wait for one of another, or returns an empty string.
std::string why_it_waits(const std::vector<MessageClass>& classes, std::size_t from,
                         std::size_t to) {
  const MessageClass& waiting = classes[from];
  const MessageClass& awaited = classes[to];
  if (waiting.shares_vcs_with(awaited)) {
    return fmt::format("{} can wait behind {}, with which it shares VC {}", waiting.name,
                       awaited.name, lowest_bit(waiting.vc_mask() & awaited.vc_mask()));
  }
  if (waiting.queue == awaited.queue) {
    return fmt::format("{} can wait behind {}, with which it shares its source queue", waiting.name,
                       awaited.name);
  }
  return needs_room_for(waiting, to, classes)
             ? fmt::format("{} waits at its destination for room in the queue of {}", waiting.name,
                           awaited.name)
             : "";
}

// Returns the shortest chain of waits from one class to another, found by a search backwards.
std::optional<std::vector<std::string>> chain_of_waits(const std::vector<MessageClass>& classes,
                                                       std::size_t from, std::size_t to) {
  std::vector<std::optional<std::vector<std::string>>> chains(classes.size());
  chains[to].emplace();
  std::vector<std::size_t> reached{to};
  for (std::size_t next = 0; next < reached.size(); ++next) {
    for (std::size_t before = 0; before < classes.size(); ++before) {
      if (const std::string why = why_it_waits(classes, before, reached[next]);
          !chains[before] && !why.empty()) {
        std::vector<std::string> chain = chains[reached[next]].value_or(std::vector<std::string>{});
        chain.insert(chain.begin(), why);
        chains[before] = std::move(chain);
        reached.push_back(before);
      }
    }
  }
  return chains[from];
}

}  // namespace

std::vector<std::string> find_protocol_cycle(const std::vector<MessageClass>& classes) {
  for (std::size_t request = 0; request < classes.size(); ++request) {
    for (std::size_t reply = 0; reply < classes.size(); ++reply) {
      auto chain = needs_room_for(classes[request], reply, classes)
                       ? chain_of_waits(classes, reply, request)
                       : std::nullopt;
      if (chain) {
        chain->insert(chain->begin(),
                      fmt::format("{} waits at its destination for room in the queue of {}",
                                  classes[request].name, classes[reply].name));
        return *chain;
      }
    }
  }
  return {};
}

}  // namespace nocvp
