#include "platform/plan/import/booksim_traffic.h"

#include <algorithm>
#include <map>

#include "hw/noc/message_class.h"
#include "platform/io/text.h"
#include "platform/plan/import/booksim_file.h"
#include "platform/plan/import/booksim_pattern.h"

namespace nocvp {
namespace {

// One of our classes, or the only traffic.
// NOLINTNEXTLINE(bugprone-exception-escape): an empty Json allocates nothing
struct BookSimFlow {
  Json keys;
  std::optional<double> flits_a_cycle;  // nothing for a reply or a batch
};

class BookSimTraffic {
 public:
  BookSimTraffic(ForeignSettings& given, const std::vector<std::uint64_t>& sides,
                 Conversion& result)
      : given_(given),
        sides_(sides),
        result_(result),
        classes_(given.whole("classes", 1, 1, kMaxClasses)),
        is_batch_(given.word("sim_type", "") == "batch") {}

  void convert() {
    if (is_batch_) {
      given_.require("classes", "1", "batch that several classes share");
    }
    for (std::uint64_t index = 0; index < classes_; ++index) {
      ForeignSettings own = settings_of_class(index);
      if (own.flag("use_read_write", given_.word("sim_type", "") == "gpgpusim")) {
        given_.require("classes", "1", "use_read_write for one of several classes");
        add_requests_and_replies(own);
      } else {
        add_class(own, index);
      }
    }
    result_.set("traffic.include_self", true, given_.where("traffic"));
    if (flows_.size() == 1) {
      set_only_flow(flows_.front());
    } else {
      set_classes();
    }
  }

 private:
  // The outer braces of these settings list the classes. The last item holds for the classes that
  // have none.
  ForeignSettings settings_of_class(std::uint64_t index) {
    ForeignSettings own(given_.where(""));
    for (const std::string& name :
         words_of("traffic injection_rate injection_process packet_size packet_size_rate "
                  "class_priority use_read_write write_fraction read_request_size read_reply_size "
                  "write_request_size write_reply_size")) {
      if (!given_.has(name)) {
        continue;
      }
      const std::vector<std::string> items = booksim_items(given_.text(name, ""));
      own.add(name, items[std::min<std::size_t>(index, items.size() - 1)], given_.where(name));
      if (index == 0 && items.size() > classes_) {
        result_.note(
            given_.where(name),
            fmt::format("the outer braces of {} list the classes, so only {} counts", name,
                        in_quotes(fmt::format(
                            "{}", fmt::join(items.data(), items.data() + classes_, ",")))));
      }
    }
    return own;
  }

  // Sets the length or the mix of lengths, and returns the mean.
  static double convert_lengths(ForeignSettings& own, Json& keys) {
    const std::vector<std::string> lengths = booksim_items(own.text("packet_size", "1"));
    const std::vector<std::string> weights = booksim_items(own.text("packet_size_rate", "1"));
    std::map<std::uint64_t, std::uint64_t> weight_of;
    double flits = 0;
    double total = 0;
    for (std::size_t index = 0; index < lengths.size(); ++index) {
      const std::uint64_t length = parse_whole(lengths[index]).value_or(0);
      const auto weight = parse_whole(weights[std::min(index, weights.size() - 1)]);
      if (length < 1 || length > kMaxPacketFlits) {
        own.refuse("packet_size", fmt::format("give whole numbers from 1 to {}", kMaxPacketFlits));
      }
      if (!weight) {
        own.refuse("packet_size_rate", "give whole numbers");
      }
      if (*weight != 0) {
        weight_of[length] += *weight;
      }
      flits += static_cast<double>(length * *weight);
      total += static_cast<double>(*weight);
    }
    if (weight_of.empty()) {
      own.refuse("packet_size_rate", "give at least one length a weight above 0");
    }
    if (weight_of.size() == 1) {
      keys["packet_flits"] = weight_of.begin()->first;
    } else {
      for (const auto& [length, weight] : weight_of) {
        keys["packet_mix"][std::to_string(length)] = weight;
      }
    }
    return flits / total;
  }

  double packets_a_cycle(ForeignSettings& own, double flits) {
    return own.real("injection_rate", 0.1, 1e6) /
           (given_.flag("injection_rate_uses_flits", false) ? flits : 1);
  }

  // A source turns on with the chance alpha and off with beta, and sends with r1 while it is on. Of
  // these three, the negative one follows from the rate.
  bool convert_bursts(ForeignSettings& own, double packets, Json& keys) {
    const BookSimCall call(own.text("injection_process", "bernoulli"));
    if (call.name != "on_off") {
      own.translate("injection_process", "bernoulli", {{"bernoulli", ""}, {"on_off", ""}});
      return false;
    }
    const auto chance = [&](std::size_t index, const char* name, const char* absent) {
      const std::optional<double> value = parse_real(
          index < call.arguments.size() ? call.arguments[index] : given_.text(name, absent));
      return value.value_or(2);
    };
    double alpha = chance(0, "burst_alpha", "0.5");
    double beta = chance(1, "burst_beta", "0.5");
    const double r1 = chance(2, "burst_r1", "-1");
    const int negatives = (alpha < 0 ? 1 : 0) + (beta < 0 ? 1 : 0) + (r1 < 0 ? 1 : 0);
    if (alpha < 0) {
      alpha = beta * packets / (r1 - packets);
    } else if (beta < 0) {
      beta = alpha * (r1 - packets) / packets;
    }
    if (negatives != 1 || r1 > 1 || !(alpha > 0 && alpha <= 1 && beta > 0 && beta <= 1)) {
      own.refuse("injection_process",
                 "give two of burst_alpha, burst_beta and burst_r1 a chance above 0 that fits the "
                 "rate, and the third -1");
    }
    keys["burst_cycles"] = 1 / beta;
    keys["idle_cycles"] = 1 / alpha;
    return true;
  }

  void convert_batch(std::uint64_t packets, Json& keys) {
    keys["batch_packets"] = packets;
    if (const std::uint64_t most = given_.whole("max_outstanding_requests", 0); most != 0) {
      keys["outstanding"] = most;
    }
    result_.set("traffic.batches", given_.whole("batch_count", 1, 1), given_.where("batch_count"));
  }

  void add_class(ForeignSettings& own, std::uint64_t index) {
    BookSimFlow flow{convert_booksim_pattern(given_, own, sides_, result_), std::nullopt};
    const double flits = convert_lengths(own, flow.keys);
    if (is_batch_) {
      convert_batch(given_.whole("batch_size", 1000, 1), flow.keys);
    } else {
      const double packets = packets_a_cycle(own, flits);
      convert_bursts(own, packets, flow.keys);
      flow.flits_a_cycle = packets * flits;
    }
    if (classes_ > 1) {
      Json named{{"name", fmt::format("class_{}", index)}};
      if (given_.word("priority", "") == "class") {
        named["priority"] = own.whole("class_priority", 0);
      }
      named.update(flow.keys);
      flow.keys = named;
    }
    flows_.push_back(flow);
    own.pass_over(own.untouched(), "they have no effect with these settings", result_);
  }

  // A negative bound means that of the lower half of the VCs for a request, and that of the upper
  // half for a reply.
  Json packet_kind(ForeignSettings& own, const std::string& kind, std::uint64_t usual_first_vc) {
    const std::uint64_t vcs = given_.whole("num_vcs", 16, 1);
    const bool is_reply = kind.find("reply") != std::string::npos;
    const auto bound = [&](const char* end, std::uint64_t absent, std::uint64_t of_half) {
      const std::string name = kind + end;
      return given_.text(name, "").rfind('-', 0) == 0 ? of_half
                                                      : given_.whole(name, absent, 0, vcs - 1);
    };
    const std::uint64_t first = bound("_begin_vc", usual_first_vc, is_reply ? vcs / 2 : 0);
    const std::uint64_t last = bound("_end_vc", usual_first_vc + 5, (is_reply ? vcs : vcs / 2) - 1);
    return {{"name", kind},
            {"vcs", fmt::format("{}-{}", first, last)},
            {"plane", given_.whole(kind + "_subnet", 0, 0, given_.whole("subnets", 1, 1) - 1)},
            {"queue", "node"},
            {"packet_flits", own.whole(kind + "_size", 1, 1, kMaxPacketFlits)}};
  }

  // A node has one queue for all four kinds. BookSim takes half the sum of their lengths, rounded
  // down, for the flits of a request with its reply.
  void add_requests_and_replies(ForeignSettings& own) {
    std::uint64_t all_flits = 0;
    for (const auto& [kind, first_vc] : {std::pair("read_request", 0),
                                         {"write_request", 2},
                                         {"read_reply", 8},
                                         {"write_reply", 10}}) {
      flows_.push_back({packet_kind(own, kind, first_vc), std::nullopt});
      all_flits += flows_.back().keys["packet_flits"].get<std::uint64_t>();
    }
    result_.set("ni.restart_vcs", true, given_.where("use_read_write"));
    Json shared = convert_booksim_pattern(given_, own, sides_, result_);
    const std::uint64_t exchange_flits = all_flits / 2;
    const double packets = packets_a_cycle(own, static_cast<double>(exchange_flits));
    if (is_batch_) {
      convert_batch((given_.whole("batch_size", 1000, 1) + 3) / 4, shared);
      result_.note(
          given_.where("batch_size"),
          "BookSim counts a node's replies in batch_size, so each node here sends a quarter "
          "of it as reads and a quarter as writes; a batch's time is only an estimate");
    } else if (convert_bursts(own, packets, shared)) {
      result_.note(own.where("injection_process"),
                   "reads and writes share a node's bursts in BookSim, and have their own here; "
                   "expect a lower latency");
    }
    const double writes = is_batch_ ? 0 : own.real("write_fraction", 0.5, 1);
    for (const std::size_t index : {0, 1}) {
      BookSimFlow& request = flows_[index];
      request.keys["reply"] = flows_[index + 2].keys["name"];
      request.keys.update(shared);
      if (!is_batch_) {
        request.flits_a_cycle = std::min(packets, 1.0) * (index == 0 ? 1 - writes : writes) *
                                request.keys["packet_flits"].get<double>();
      }
    }
    own.pass_over(own.untouched(), "they have no effect with use_read_write", result_);
  }

  void set_only_flow(const BookSimFlow& flow) {
    const std::map<std::string, const char*> origins{
        {"packet_flits", "packet_size"},       {"packet_mix", "packet_size"},
        {"burst_cycles", "injection_process"}, {"idle_cycles", "injection_process"},
        {"batch_packets", "batch_size"},       {"outstanding", "max_outstanding_requests"}};
    for (const auto& [name, value] : flow.keys.items()) {
      const auto origin = origins.find(name);
      result_.set("traffic." + name, value,
                  given_.where(origin == origins.end() ? "traffic" : origin->second));
    }
    if (flow.flits_a_cycle) {
      result_.set_rate(*flow.flits_a_cycle, given_.where("injection_rate"));
    }
  }

  // Each class gets a share of traffic.rate, so that one key varies the load of all.
  void set_classes() {
    double total = 0;
    double most = 1;
    for (const BookSimFlow& flow : flows_) {
      total += flow.flits_a_cycle.value_or(0);
      most = std::max(most, flow.flits_a_cycle.value_or(0));
    }
    Json classes = Json::array();
    for (BookSimFlow& flow : flows_) {
      if (flow.flits_a_cycle && total > 0) {
        flow.keys["share"] = *flow.flits_a_cycle / most / std::min(total, 1.0);
      }
      classes.push_back(flow.keys);
    }
    if (most > 1) {
      result_.note(given_.where("injection_rate"),
                   fmt::format("a class would send {} flits a cycle, and a node can send one; all "
                               "loads are divided by that",
                               number_text(most)));
    }
    if (!is_batch_) {
      result_.set_rate(std::min(total, 1.0), given_.where("injection_rate"));
    }
    result_.set("classes", classes, given_.where(classes_ > 1 ? "classes" : "use_read_write"));
  }

  ForeignSettings& given_;
  const std::vector<std::uint64_t>& sides_;
  Conversion& result_;
  std::uint64_t classes_;
  bool is_batch_;
  std::vector<BookSimFlow> flows_;
};

}  // namespace

void convert_booksim_traffic(ForeignSettings& given, const std::vector<std::uint64_t>& sides,
                             Conversion& result) {
  BookSimTraffic(given, sides, result).convert();
}

}  // namespace nocvp
