#include "platform/observe/stacks/awaited_messages.h"

#include <fmt/format.h>

#include "platform/observe/stacks/id_ranges.h"

namespace nocvp {
namespace {

// These two are NOC_ANY and the first tag above NOC_MAX_TAG.
constexpr std::uint32_t kAnyNodeOrTag = ~0U;
constexpr std::uint32_t kRuntimeTag = 0xffff;

constexpr std::size_t kMostWaitersInALine = 6;
constexpr std::size_t kMostLinesOfAKind = 12;
constexpr std::size_t kMostKeptMessagesNamed = 3;

struct NodeAndTag {
  std::uint32_t node;
  std::uint32_t tag;
};

std::string sender_words(std::uint32_t node) {
  return node == kAnyNodeOrTag ? "any node" : fmt::format("node {}", static_cast<int>(node));
}

std::string tag_words(std::uint32_t tag) {
  if (tag == kRuntimeTag) {
    return "the runtime's own tag";
  }
  return tag == kAnyNodeOrTag ? "any tag" : fmt::format("tag {}", static_cast<int>(tag));
}

std::uint32_t runtime_pointer(const ProgramView& program, const char* name, const char* source) {
  const std::optional<std::uint32_t> address = program.info.image().address_of(name, source);
  return address ? program.word(*address).value_or(0) : 0;
}

std::optional<NodeAndTag> node_and_tag_at(const ProgramView& program, std::uint32_t address) {
  const std::optional<std::uint32_t> node = program.word(address);
  const std::optional<std::uint32_t> tag = program.word(address + 4);
  return address != 0 && node && tag ? std::optional(NodeAndTag{*node, *tag}) : std::nullopt;
}

// A message in the mailbox begins with the pointer to the next, and then has its node and its tag.
std::vector<std::string> kept_messages(const ProgramView& program) {
  std::vector<std::string> kept;
  for (std::uint32_t message = runtime_pointer(program, "ready", "mailbox.c"); message != 0;
       message = program.word(message).value_or(0)) {
    const auto envelope = node_and_tag_at(program, message + program.info.image().pointer_bytes());
    if (!envelope || kept.size() == kMostKeptMessagesNamed) {
      kept.emplace_back("and more");
      break;
    }
    kept.push_back(
        fmt::format("{} from {}", tag_words(envelope->tag), sender_words(envelope->node)));
  }
  return kept;
}

using PesAndSenders = std::vector<std::pair<NodeId, std::uint32_t>>;

void append_waiters(std::uint32_t tag, const PesAndSenders& waiters,
                    std::vector<std::string>& lines) {
  const bool have_one_sender = std::all_of(waiters.begin(), waiters.end(), [&](const auto& each) {
    return each.second == waiters[0].second;
  });
  if (have_one_sender && waiters.size() > 1) {
    std::vector<unsigned> ids(waiters.size());
    std::transform(waiters.begin(), waiters.end(), ids.begin(),
                   [](const auto& each) { return raw(each.first); });
    lines.push_back(fmt::format("  PEs {} wait for {} from {}", ranges_of_ids(ids), tag_words(tag),
                                sender_words(waiters[0].second)));
    return;
  }
  for (std::size_t index = 0; index < waiters.size(); ++index) {
    const auto& [node, sender] = waiters[index];
    if (index % kMostWaitersInALine == 0) {
      lines.push_back(fmt::format("  PE {} waits for {} from {}", raw(node), tag_words(tag),
                                  sender_words(sender)));
    } else {
      lines.back() += fmt::format(", PE {} from {}", raw(node), sender_words(sender));
    }
  }
}

void append_first_few(std::vector<std::string>& lines, std::vector<std::string> added) {
  if (const std::size_t count = added.size(); count > kMostLinesOfAKind + 1) {
    added.resize(kMostLinesOfAKind);
    added.push_back(fmt::format("  and {} more such lines", count - kMostLinesOfAKind));
  }
  lines.insert(lines.end(), added.begin(), added.end());
}

}  // namespace

std::vector<std::string> describe_awaited_messages(ProgramViews& views,
                                                   const std::vector<NodeId>& nodes,
                                                   bool lists_others) {
  std::map<std::uint32_t, PesAndSenders> waiters_by_tag;
  std::vector<std::string> others;
  for (const NodeId node : nodes) {
    const ProgramView program = views.of_pe(node);
    const auto awaited =
        node_and_tag_at(program, runtime_pointer(program, "request", "messages.c"));
    if (!awaited) {
      continue;
    }
    waiters_by_tag[awaited->tag].emplace_back(node, awaited->node);
    if (const std::vector<std::string> kept = kept_messages(program);
        lists_others && !kept.empty()) {
      others.push_back(
          fmt::format("  PE {} holds other messages: {}", raw(node), fmt::join(kept, ", ")));
    }
  }
  std::vector<std::string> waits;
  for (const auto& [tag, waiters] : waiters_by_tag) {
    append_waiters(tag, waiters, waits);
  }
  std::vector<std::string> lines;
  append_first_few(lines, std::move(waits));
  append_first_few(lines, std::move(others));
  return lines;
}

}  // namespace nocvp
