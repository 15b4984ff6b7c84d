#include "hw/util/choices.h"
#include "platform/chip/credit_audit.h"
#include "platform/chip/deadlock_finder.h"
#include "platform/chip/properties.h"
#include "platform/tools/verify/subject.h"

namespace nocvp {
namespace {

RunPlan plan_checked_network(const Config& config) {
  const VerifyConfig& bounds = config.verify;
  if (bounds.packets == 0 && bounds.in_flight == 0) {
    throw InputError(config.where("verify.packets"),
                     "the network has no finite bound; set this key, or verify.in_flight");
  }
  RunPlan plan = plan_run(config);
  if (config.network.level != "flit" || plan.runs_to_an_end() || plan.faults.links_can_fail() ||
      config.ni.reliable || config.ni.queue_packets != 0) {
    throw InputError(config.where("verify.subject"),
                     "this subject is a network at flit level alone; leave out firmware, "
                     "workloads, faults, ni.reliable and ni.queue_packets");
  }
  if (!plan.classes.empty() || plan.planes > 1) {
    throw InputError(
        config.where(plan.classes.empty() ? "network.planes" : "classes"),
        "this subject is one network with one class; leave the key out, and use `nocvp "
        "check` for requests and replies");
  }
  if (!plan.router->no_verification.empty()) {
    throw InputError(config.where("verify.subject"), "{}", plan.router->no_verification);
  }
  const unsigned most = plan.format().framing == Framing::kLoneFlits ? 1 : kMaxPacketFlits;
  for (const std::uint64_t flits : bounds.packet_flits) {
    if (flits < plan.format().least_flits() || flits > most) {
      throw InputError(config.where("verify.packet_flits"), "with the {} router, give {} to {}",
                       config.network.router, plan.format().least_flits(), most);
    }
  }
  return plan;
}

// The routers, links and interfaces of a Chip. A source may create any packets, which wait for its
// interface. A packet's id is its mark, and each source has `window_` marks.
class NetworkSubject final : public Subject, Workload, Listener<Packet>, Listener<FlitEvent> {
 public:
  explicit NetworkSubject(const Config& config)
      : plan_(plan_checked_network(config)),
        bounds_(plan_.config.verify),
        queues_(plan_.nodes()),
        chip_(sc_core::sc_gen_unique_name("chip"), plan_, this),
        sources_(bounds_.sources.resolve(plan_.nodes(), config.where("verify.sources"))),
        destinations_(
            bounds_.destinations.resolve(plan_.nodes(), config.where("verify.destinations"))),
        window_(bounds_.in_flight == 0 ||
                        (bounds_.packets != 0 && bounds_.packets < bounds_.in_flight)
                    ? bounds_.packets
                    : bounds_.in_flight),
        started_(sources_.size()) {
    if (sources_.size() * window_ > kMostMarks) {
      throw InputError(config.where("verify.in_flight"),
                       "{} packets could be under way, and the limit is {}; lower this, or name "
                       "fewer verify.sources",
                       sources_.size() * window_, kMostMarks);
    }
    if (std::all_of(sources_.begin(), sources_.end(), [&](NodeId source) {
          return destinations_.size() == (skips_own(source) ? 1 : 0);
        })) {
      throw InputError(config.where("verify.destinations"),
                       "no source has a node to send to; name another, or enlarge the network");
    }
    chip_.fabric().probes.packet_ended.subscribe(*this);
    domain_ = &chip_.clock();
    codec_.packets = &chip_.fabric().packets;
    codec_.slots.resize(kMostMarks);
    const auto add_sink = [&](auto& module) {
      codec_.flit_sinks.push_back(&module);
      codec_.credit_sinks.push_back(&module);
    };
    for (std::uint32_t router = 0; router < plan_.topology->routers; ++router) {
      add_sink(chip_.router(NodeId{router}));
    }
    for (std::uint32_t node = 0; node < plan_.nodes(); ++node) {
      add_sink(chip_.tile(NodeId{node}).ni());
    }
    try {
      codec_.begin_saving();
      chip_.router(NodeId{0}).visit_state(codec_);
    } catch (const Misfit& misfit) {
      throw InputError(config.where("network.router"), "{}", misfit.what());
    }
  }

  void step() override {
    now_ += 1;
    if (story != nullptr && !chip_.fabric().probes.flit.watched()) {
      chip_.fabric().probes.flit.subscribe(*this);
    }
    start_packets();
    chip_.clock().begin_checked_cycle(now_);
    chip_.clock().step_due();
    for (const auto& [name, property] : user_properties()) {
      if (const std::string wrong = property(chip_); !wrong.empty()) {
        throw Violation(name, fmt::format("{}: {}", name, wrong));
      }
    }
    if (chip_.clock().has_work()) {
      return;
    }
    if (pending_ != 0) {
      const std::vector<std::string> cycle = find_network_deadlock(chip_);
      throw Violation("deadlock", cycle.empty() ? "nothing moves, and a packet has not arrived"
                                                : fmt::format("{}", fmt::join(cycle, "\n")));
    }
    require_rest(chip_);
  }

  [[nodiscard]] Figures observe() const override {
    unsigned fullest = 0;
    for (std::uint32_t id = 0; id < plan_.topology->routers; ++id) {
      for (const PortId input : plan_.topology->inputs_from_routers(NodeId{id}) |
                                    plan_.topology->inputs_from_nodes(NodeId{id})) {
        for (const VcId vc : members<VcId>(low_bits(plan_.format().vcs))) {
          fullest = std::max(fullest, chip_.router(NodeId{id}).buffered_flits(input, vc));
        }
      }
    }
    return {pending_, 1, fullest};
  }

  [[nodiscard]] std::string bounds() const override {
    return fmt::format(
        "sources {} each send {} of {} flits, {} at a time, in any cycles, to destinations {}; a "
        "sink stalls for at most {} cycles in a row",
        bounds_.sources.text(),
        bounds_.packets == 0 ? "any number of packets"
                             : fmt::format("up to {} packets", bounds_.packets),
        fmt::join(bounds_.packet_flits, " or "), window_, bounds_.destinations.text(),
        bounds_.stall_cycles);
  }
  [[nodiscard]] std::vector<std::string> properties() const override {
    std::vector<std::string> names{"no overflow",
                                   "credits conserved",
                                   "no flit lost, doubled, reordered or misdelivered",
                                   "no deadlock",
                                   "every packet is delivered",
                                   "no missed wake-up"};
    for (const auto& entry : user_properties()) {
      names.push_back(entry.first);
    }
    return names;
  }
  [[nodiscard]] std::string name_of_mark(unsigned mark) const override {
    return fmt::format("packet {}, of node {},", mark, raw(sources_[mark / window_]));
  }

 private:
  PacketSource* source(NodeId node) override { return &queues_[raw(node)]; }
  void connect(NodeId node, Clocked& interface) override {
    queues_[raw(node)].interface = &interface;
  }
  void visit_waiting(Cycle /*end*/, const Visitor& /*visit*/) const override {}

  void on(const Packet& packet) override {
    tell("packet {} has arrived, after {} cycles", raw(packet.id), now_ - packet.created);
    pending_ &= ~bit(raw(packet.id));
  }
  void on(const FlitEvent& event) override {
    if (event.kind == FlitEvent::Kind::kHop && event.flit.is_head()) {
      tell("packet {} leaves router {} by {}", raw(chip_.fabric().packets[event.flit.packet()].id),
           raw(event.node), plan_.topology->port_names[raw(event.port)]);
    }
  }

  // Lets each source create packets. A replay gets them from its trace, so these choices stay out
  // of its script.
  void start_packets() {
    ExecutionTrace unheard;
    (story != nullptr ? *story : unheard).keeps_choices = false;
    for (std::size_t index = 0; index < sources_.size(); ++index) {
      while (start_a_packet(index)) {
      }
    }
    (story != nullptr ? *story : unheard).keeps_choices = true;
  }

  [[nodiscard]] bool skips_own(NodeId source) const {
    return std::count(destinations_.begin(), destinations_.end(), source) != 0 &&
           (!plan_.config.traffic.include_self || !plan_.router->no_traffic_to_self.empty());
  }

  // Lets one source choose whether to create a packet, and returns whether it did.
  bool start_a_packet(std::size_t index) {
    const unsigned place = lowest_bit(~(std::uint64_t{pending_} >> (index * window_)));
    if (place >= window_ || (bounds_.packets != 0 && started_[index] == bounds_.packets)) {
      return false;
    }
    const unsigned id = index * window_ + place;
    const NodeId node = sources_[index];
    const auto own = std::find(destinations_.begin(), destinations_.end(), node);
    const bool skips = skips_own(node);
    const unsigned way = choose(1 + destinations_.size() - (skips ? 1 : 0));
    if (way == 0) {
      return false;
    }
    const NodeId destination =
        destinations_[skips && way - 1 >= own - destinations_.begin() ? way : way - 1];
    PacketRequest packet{
        PacketId{id}, node, destination,
        static_cast<unsigned>(bounds_.packet_flits[choose(bounds_.packet_flits.size())]), now_};
    queues_[raw(node)].add(packet);
    pending_ |= bit(id);
    started_[index] += bounds_.packets == 0 ? 0 : 1;
    tell("node {} starts packet {}, of {} flits, to node {}", raw(node), id, packet.flits,
         raw(destination));
    if (story != nullptr) {
      packet.created = Cycle{cycle()};
      story->packets.push_back(packet);
    }
    return true;
  }

  // A deflection router looks at packets' ages, so those are then part of the state.
  [[nodiscard]] bool is_deflected() const { return plan_.format().framing == Framing::kLoneFlits; }

  // Returns the marks of the packets that wait for their interfaces.
  std::uint32_t visit_queues(StateCodec& state) {
    std::uint32_t waiting = 0;
    for (const NodeId source : sources_) {
      state.list(queues_[raw(source)].packets, [&](PacketRequest& packet) {
        state(packet.id, packet.destination, packet.flits);
        packet.source = source;
        if (bounds_.time_stamps || is_deflected()) {
          state.past_time(packet.created);
        } else if (state.is_loading()) {
          packet.created = now_;
        }
        waiting |= bit(raw(packet.id));
      });
    }
    return waiting;
  }

  void visit_packets(StateCodec& state) {
    PacketTable& table = chip_.fabric().packets;
    if (state.is_loading()) {
      table.clear();
    }
    const std::uint32_t waiting = visit_queues(state);
    table.visit_travelling([&](PacketSlot slot) { state.slots[raw(table[slot].id)] = slot; });
    for (const unsigned id : members<unsigned>(pending_ & ~waiting)) {
      if (state.is_loading()) {
        state.slots[id] = table.add({PacketId{id},
                                     sources_[id / window_],
                                     {},
                                     static_cast<unsigned>(*std::max_element(
                                         bounds_.packet_flits.begin(), bounds_.packet_flits.end())),
                                     now_});
      }
      Packet& packet = table[state.slots[id]];
      state(packet.destination, packet.flits, packet.flits_arrived);
      if (bounds_.time_stamps || is_deflected()) {
        state.past_time(packet.created);
      }
      if (plan_.routing->traits().has_state) {
        RoutingMemory& memory = packet.routing;
        state(memory.brought, memory.taken);
        memory.router = static_cast<NodeId>(state.number(raw(memory.router) + 1) - 1);
      }
      if (is_deflected() && state.flag(packet.last_launch != Cycle{0})) {
        state.past_time(packet.last_launch);
      }
    }
  }

  void visit_state(StateCodec& state) override {
    for (std::size_t index = 0; index < sources_.size(); ++index) {
      const unsigned shift = index * window_;
      pending_ = (pending_ & ~(low_bits(window_) << shift)) |
                 state.number(pending_ >> shift & low_bits(window_)) << shift;
      state(started_[index]);
    }
    visit_packets(state);
    chip_.clock().visit_state_and_schedule(state);
    for (std::uint32_t router = 0; router < plan_.topology->routers; ++router) {
      chip_.router(NodeId{router}).visit_state(state);
    }
    for (std::uint32_t node = 0; node < plan_.nodes(); ++node) {
      chip_.tile(NodeId{node}).ni().visit_state(state);
    }
  }

  RunPlan plan_;
  const VerifyConfig& bounds_;
  std::vector<PacketQueue> queues_;
  Chip chip_;
  std::vector<NodeId> sources_;
  std::vector<NodeId> destinations_;
  unsigned window_;
  std::vector<unsigned> started_;
  std::uint32_t pending_ = 0;
};

}  // namespace

std::unique_ptr<Subject> make_network_subject(const Config& config) {
  return std::make_unique<NetworkSubject>(config);
}

}  // namespace nocvp
