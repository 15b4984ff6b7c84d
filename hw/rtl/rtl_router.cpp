#include "hw/rtl/rtl_router.h"

#include <algorithm>

namespace nocvp {
namespace {

constexpr unsigned kDetourShift = 16;
constexpr unsigned kTagShift = 24;

}  // namespace

RtlRouter::RtlRouter(const sc_core::sc_module_name& name, Fabric& fabric, const RouterSetup& setup,
                     PinClock& pin_clock, const std::string& model)
    : Router(name, fabric, setup),
      pins_(clk, pin_clock.reset),
      model_(RtlRegistry::make(model, pins_, setup.parameters.format.buffer_flits)),
      grid_(setup.topology.grid) {
  pins_.address.write(grid_.x(setup.id) << 8 | grid_.y(setup.id));
  credits_.fill(fabric.format.buffer_flits);
  is_active = true;
  pin_clock.add(*this);
}

// The header and size flits are made anew from the packet's record, so that the packet follows that
// record, as at the flit level.
std::uint32_t RtlRouter::word_for(PortId input, Flit flit) const {
  if (!flit.is_head()) {
    return flit.index() == 1 ? fabric().packets[flit.packet()].flits - 2 : flit.payload();
  }
  const bool is_rerouted = !fabric().admission.parts.empty();
  const std::uint32_t detour =
      is_rerouted ? 8U | lowest_bit(routes()(input, flit).required_outputs()) : 0;
  return std::uint32_t{raw(input)} << kTagShift | detour << kDetourShift |
         grid_.x(flit.destination()) << 8 | grid_.y(flit.destination());
}

// A stopped link sends its filler on the very edge that frees a slot, and the RTL has room only on
// the next. That delays nothing, since the filler waits behind a full FIFO and no flit follows it.
void RtlRouter::expect_flit(PortId port, Flit flit) {
  if (flit.is_filler() && (pins_.credit_out.read() & mask_of(port)) == 0) {
    late_fillers_.emplace_back(port, flit);
  } else {
    offer(port, flit);
  }
}

void RtlRouter::offer(PortId port, Flit flit) {
  if ((pins_.credit_out.read() & mask_of(port)) == 0) {
    fail("the RTL must have room for network.buffer_flits - 1 flits, and gives no credit at input",
         port, Breach::kOverflow);
  }
  rx_ |= mask_of(port);
  cut_ |= flit.is_filler() ? mask_of(port) : 0;
  data_in_.set_word(raw(port), word_for(port, flit));
  is_active = true;
}

void RtlRouter::drive_router() {
  pins_.rx.write(std::exchange(rx_, 0));
  pins_.cut.write(std::exchange(cut_, 0));
  pins_.credit_in.write(std::exchange(credit_in_, 0));
  pins_.data_in.write(data_in_);
  signals_changed(clock().now());
}

void RtlRouter::receive_flit(PortId port, Flit flit) {
  inside_[raw(port)].push_back(flit);
  ++flits_inside_;
  last_move_ = clock().now();
  note_arrival(port, flit, clock().now() - 1);
}

void RtlRouter::receive_credit(PortId port, VcId vc) {
  ++credits_[raw(port)];
  last_move_ = clock().now();
  wake();
  note_credit(port, vc);
}

bool RtlRouter::step(Cycle now) {
  for (const auto& [port, filler] : std::exchange(late_fillers_, {})) {
    offer(port, filler);
  }
  for (std::uint16_t port = 0; port < kPorts; ++port) {
    credit_in_ |= credits_[port] != 0 ? bit(port) : 0;
  }
  for (const PortId output : members<PortId>(pins_.tx.read() & credit_in_)) {
    pass_on(output, pins_.data_out.read().get_word(raw(output)), now);
  }
  constexpr std::uint64_t kRestCycles = 8;
  // RTL that has moved nothing for so long waits for a credit or a flit. Its clock goes on.
  constexpr std::uint64_t kPatienceCycles = 1024;
  const bool is_resting = flits_inside_ == 0 && now - last_move_ > kRestCycles;
  is_active = !is_resting || !pins_.can_rest;
  return !is_resting && now - last_move_ < kPatienceCycles;
}

void RtlRouter::pass_on(PortId output, std::uint32_t word, Cycle now) {
  std::optional<PortId>& source = sources_[raw(output)];
  const bool is_header = !source;
  const PortId input = source.value_or(static_cast<PortId>(word >> kTagShift));
  if (raw(input) >= kPorts || inside_[raw(input)].empty() ||
      inside_[raw(input)].front().is_head() != is_header) {
    fail("the RTL has sent a flit that it was not given, or has changed a header, at output",
         output);
  }
  Flit flit = inside_[raw(input)].front();
  inside_[raw(input)].pop_front();
  --flits_inside_;
  if (is_header && (routes()(input, flit).required_outputs() & mask_of(output)) == 0) {
    follows_routing_ = false;
  }
  --credits_[raw(output)];
  source = flit.is_tail() ? std::nullopt : std::optional(input);
  if (flit.index() >= fabric().format.envelope_flits()) {
    flit.set_payload(word);
  }
  last_move_ = now;
  send(output, flit);
  send_credit(input, VcId{0});
  note_departure(input, now);
}

// An output is held from when it offers a header until it has sent the tail.
std::optional<PortId> RtlRouter::holder_of(PortId output) const {
  if (sources_[raw(output)] || (pins_.tx.read() & mask_of(output)) == 0) {
    return sources_[raw(output)];
  }
  const std::uint32_t tag = pins_.data_out.read().get_word(raw(output)) >> kTagShift;
  const bool has_header = tag < kPorts && !inside_[tag].empty() && inside_[tag].front().is_head();
  return has_header ? std::optional(static_cast<PortId>(tag)) : std::nullopt;
}

// The pins do not show which output a waiting header wants, so that is taken from the routing. RTL
// that goes its own ways may want any that is held, once it has stood still for a while.
std::vector<BlockedVc> RtlRouter::blocked_vcs() const {
  constexpr std::uint64_t kStillCycles = 256;
  const bool knows_waits = follows_routing_ || clock().now() - last_move_ >= kStillCycles;
  std::vector<BlockedVc> blocked;
  for (const PortId input : members<PortId>(low_bits(kPorts))) {
    const std::deque<Flit>& fifo = inside_[raw(input)];
    BlockedVc waiter;
    waiter.input = input;
    PortMask wanted = 0;
    if (!fifo.empty()) {
      waiter.packet = fifo.front().packet();
    }
    if (!fifo.empty() && fifo.front().is_head() && knows_waits) {
      wanted =
          follows_routing_ ? routes()(input, fifo.front()).required_outputs() : low_bits(kPorts);
    }
    if (find_wait(waiter, wanted)) {
      blocked.push_back(waiter);
    }
  }
  return blocked;
}

// Fills in what the input waits for, and returns false if it can go on.
bool RtlRouter::find_wait(BlockedVc& waiter, PortMask wanted) const {
  for (const PortId output : members<PortId>(low_bits(kPorts))) {
    const std::optional<PortId> holder = holder_of(output);
    if (holder == waiter.input) {
      waiter.output = output;
      waiter.output_vc = VcId{0};
      waiter.holders.clear();
      return credits_[raw(output)] == 0;
    }
    if (holder && (wanted & mask_of(output)) != 0) {
      waiter.output = output;
      waiter.holders.emplace_back(*holder, VcId{0});
    }
  }
  return !waiter.holders.empty();
}

bool RtlRouter::is_at_rest() const {
  return flits_inside_ == 0 &&
         std::none_of(sources_.begin(), sources_.end(),
                      [](const std::optional<PortId>& source) { return source.has_value(); }) &&
         std::all_of(credits_.begin(), credits_.end(),
                     [&](unsigned credits) { return credits == fabric().format.buffer_flits; });
}

void RtlRouter::add_port_signals(const std::string& port, std::vector<Signal>& signals) const {
  signals.insert(signals.end(), {{port, "rx"},
                                 {port, "data_in", 32},
                                 {port, "credit_out"},
                                 {port, "tx"},
                                 {port, "data_out", 32},
                                 {port, "credit_in"}});
  for (const RouterPins::Shown& shown : pins_.shown) {
    if (shown.for_each_port || port == "local") {
      signals.push_back({shown.for_each_port ? port : "", shown.name, shown.bits, true});
    }
  }
}

std::uint64_t* RtlRouter::sample_port(PortId port, Cycle /*now*/, std::uint64_t* values) const {
  const auto field = [&](const RouterPins::Number& pin, unsigned bits = 1) {
    return pin.read() >> (bits * raw(port)) & low_bits(bits);
  };
  for (const std::uint64_t value :
       {field(pins_.rx), std::uint64_t{pins_.data_in.read().get_word(raw(port))},
        field(pins_.credit_out), field(pins_.tx),
        std::uint64_t{pins_.data_out.read().get_word(raw(port))}, field(pins_.credit_in)}) {
    *values++ = value;
  }
  for (const RouterPins::Shown& shown : pins_.shown) {
    if (shown.for_each_port || port == kLocal) {
      *values++ = shown.for_each_port ? field(shown.signal, shown.bits) : shown.signal.read();
    }
  }
  return values;
}

}  // namespace nocvp
