#include "platform/plan/import/booksim_router.h"

#include <algorithm>
#include <set>

#include "platform/io/text.h"
#include "platform/plan/import/booksim_file.h"

namespace nocvp {
namespace {

constexpr const char* kPlainAllocator = "separable_input_first";

class BookSimRouter {
 public:
  BookSimRouter(ForeignSettings& given, Conversion& result) : given_(given), result_(result) {}

  void convert() {
    given_.require("router", "iq", "such router");
    given_.require("noq", "0", "next-hop output queueing");
    convert_buffers();
    convert_stages();
    convert_options();
    convert_allocator("vc_allocator", "network.vc_allocator");
    convert_allocator("sw_allocator", "network.switch_allocator");
    take_turns_by_port();
    for (const char* const rule : {"vc_busy_when_full", "vc_prioritize_empty",
                                   "vc_priority_donation", "vc_shuffle_requests"}) {
      note_unless_usual(given_, rule, "0", result_);
    }
    note_unless_usual(given_, "output_buffer_size", "-1", result_);
    for (const auto& [name, usual] : {std::pair("alloc_iters", "1"), {"arb_type", "round_robin"}}) {
      if (given_.word(name, usual) != usual) {
        result_.note(given_.where(name),
                     fmt::format("{} has no effect, as in BookSim, whose allocators take an "
                                 "argument, such as islip(3)",
                                 name));
      }
    }
  }

 private:
  void set(const std::string& key, Json value, const char* from) {
    result_.set(key, std::move(value), given_.where(from));
  }

  // Sets a key that takes the router out of its plain form, unless the value is the usual one.
  void set_option(const std::string& key, Json value, const Json& usual, const char* from) {
    if (value != usual) {
      set(key, std::move(value), from);
      options_.insert(key);
    }
  }

  // A port's buf_size overrides vc_buf_size. Private buffers split it evenly.
  void convert_buffers() {
    const std::uint64_t vcs = given_.whole("num_vcs", 16, 1);
    set("network.vcs", vcs, "num_vcs");
    const bool is_split = given_.text("buf_size", "-1") != "-1";
    const std::uint64_t own_flits = given_.whole("vc_buf_size", 8);
    const std::uint64_t port_flits = is_split ? given_.whole("buf_size", 0, vcs) : vcs * own_flits;
    const char* const from = is_split ? "buf_size" : "vc_buf_size";
    set("network.buffer_flits", port_flits / vcs, from);
    if (given_.has("vc_buf_size") && own_flits != port_flits / vcs) {
      result_.note(given_.where("vc_buf_size"),
                   fmt::format("vc_buf_size has no effect, since buf_size gives each port {} flits",
                               port_flits));
    }
    if (given_.translate("buffer_policy", "private", {{"private", ""}, {"shared", "shared"}}) ==
        "shared") {
      const std::uint64_t private_flits = private_flits_of_shared(vcs, port_flits);
      set("network.buffer_flits", private_flits, "private_buf_size");
      set_option("network.shared_buffer_flits", port_flits - vcs * private_flits, 0, from);
    }
  }

  std::uint64_t private_flits_of_shared(std::uint64_t vcs, std::uint64_t port_flits) {
    constexpr const char* kLacking = "private buffer for several VCs";
    if (given_.text("private_bufs", "-1") != "-1") {
      given_.require("private_bufs", std::to_string(vcs), kLacking);
    }
    given_.require("private_buf_start_vc", "-1", kLacking);
    given_.require("private_buf_end_vc", "-1", kLacking);
    return given_.text("private_buf_size", "1") == "-1"
               ? port_flits / vcs
               : given_.whole("private_buf_size", 1, 1, port_flits / vcs);
  }

  void convert_stages() {
    const std::uint64_t route_cycles = given_.whole("routing_delay", 1);
    const std::uint64_t traversal_cycles =
        given_.whole("st_prepare_delay", 0) + given_.whole("st_final_delay", 1);
    set("network.route_cycles", route_cycles, "routing_delay");
    set("network.vc_allocation_cycles", given_.whole("vc_alloc_delay", 1), "vc_alloc_delay");
    set("network.switch_allocation_cycles", given_.whole("sw_alloc_delay", 1), "sw_alloc_delay");
    set("network.switch_traversal_cycles", traversal_cycles, "st_final_delay");
    set("network.credit_cycles", 1, "credit_delay");
    set_option("network.credit_processing_cycles", given_.whole("credit_delay", 0), 0,
               "credit_delay");
    set_option("network.pipelined_stages", route_cycles <= 1 && traversal_cycles <= 1, true,
               route_cycles > 1 ? "routing_delay" : "st_final_delay");
  }

  void convert_options() {
    for (const auto& [key, name] : {std::pair("network.speculation", "speculative"),
                                    {"network.hold_switch", "hold_switch_for_packet"},
                                    {"network.wait_for_tail_credit", "wait_for_tail_credit"}}) {
      set_option(key, given_.flag(name, false), false, name);
    }
    for (const char* const name : {"input_speedup", "output_speedup"}) {
      set_option(fmt::format("network.{}", name), given_.whole(name, 1), 1, name);
    }
    set_option("network.internal_speedup", given_.real("internal_speedup", 1, 1e6), 1,
               "internal_speedup");
    set_option("network.arbitration",
               given_.translate("priority", "none",
                                {{"none", "class"},
                                 {"class", "class"},
                                 {"age", "age"},
                                 {"network_age", "network_age"}}),
               "class", "priority");
    if (given_.flag("speculative", false)) {
      for (const auto& [name, usual] : {std::pair("spec_check_elig", "1"),
                                        {"spec_check_cred", "1"},
                                        {"spec_mask_by_reqs", "0"},
                                        {"spec_sw_allocator", "prio"}}) {
        note_unless_usual(given_, name, usual, result_);
      }
    }
  }

  void convert_allocator(const char* name, const std::string& key) {
    const std::map<std::string, std::string> ours{
        {kPlainAllocator, kPlainAllocator},
        {"separable_output_first", "separable_output_first"},
        {"islip", "islip"},
        {"select", "prioritized_islip"},
        {"wavefront", "wavefront"},
        {"pim", "pim"},
        {"max_size", "maximum_size"}};
    const BookSimCall call(given_.text(name, "islip"));
    const auto found = ours.find(call.name);
    std::string allocator = found != ours.end()           ? found->second
                            : call.name == "rr_wavefront" ? "wavefront"
                                                          : kPlainAllocator;
    const bool iterates = call.name == "islip" || call.name == "select" || call.name == "pim";
    const std::string argument = call.arguments.empty() ? "" : call.arguments[0];
    if (iterates && !argument.empty()) {
      set(key + "_iterations", argument, name);
    } else if (found == ours.end() || (!argument.empty() && argument != "round_robin")) {
      result_.note(given_.where(name),
                   fmt::format("{} is {}, and ours is {}; expect a difference near saturation",
                               name, in_quotes(given_.text(name, "")), allocator));
    }
    set_option(key, allocator, kPlainAllocator, name);
  }

  // BookSim's input-first allocator takes turns among outputs, and the plain router among VCs.
  // Their throughputs differ by about 1%, so a network without options keeps the much faster plain
  // router.
  void take_turns_by_port() {
    for (const auto& [key, name] : {std::pair("network.vc_allocator", "vc_allocator"),
                                    {"network.switch_allocator", "sw_allocator"}}) {
      if (!options_.empty() && options_.count(key) == 0) {
        set(key, "separable_input_first_by_port", name);
      }
    }
  }

  ForeignSettings& given_;
  Conversion& result_;
  std::set<std::string> options_;
};

}  // namespace

void convert_booksim_router(ForeignSettings& given, Conversion& result) {
  BookSimRouter(given, result).convert();
}

}  // namespace nocvp
