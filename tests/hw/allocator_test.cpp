#include "hw/allocator/allocator.h"

#include <fmt/format.h>
#include <gmock/gmock.h>

#include <cmath>
#include <set>

#include "platform/plan/keys/set_keys.h"
#include "tests/support/dice.h"

namespace nocvp::test {
namespace {

using Matching = std::set<std::pair<unsigned, unsigned>>;

const Words kAllocatorNames{"separable_input_first",
                            "separable_input_first_by_port",
                            "separable_output_first",
                            "islip",
                            "prioritized_islip",
                            "pim",
                            "wavefront",
                            "maximum_size"};

std::unique_ptr<Allocator> switch_allocator(const std::string& name, unsigned inputs,
                                            unsigned outputs, unsigned iterations = 1) {
  Config config;
  set_key_of_flag(config, fmt::format("network.switch_allocator_iterations={}", iterations));
  return AllocatorRegistry::make(name, {AllocatorSetup::Stage::kSwitchAllocation, inputs, outputs,
                                        RandomStream(1, "allocator"), &config.network.components});
}

// Each pair asks with that chance, and at least one does.
AllocationRequests drawn_requests(Dice& dice, unsigned inputs, unsigned outputs, unsigned percent,
                                  unsigned top_priority = 0) {
  AllocationRequests requests;
  while (requests.empty()) {
    for (unsigned pair = 0; pair < inputs * outputs; ++pair) {
      if (dice.between(1, 100) <= percent) {
        const auto output = static_cast<std::uint16_t>(pair % outputs);
        requests.push_back({dice.between(0, top_priority),
                            static_cast<std::uint16_t>(pair / outputs), output, output,
                            static_cast<std::uint16_t>(pair)});
      }
    }
  }
  return requests;
}

// Also expects that the grants are requests, and that no two share an input or an output.
Matching matching_of(Allocator& allocator, const AllocationRequests& requests) {
  AllocationRequests grants;
  allocator.allocate(requests, grants);
  EXPECT_FALSE(grants.empty());
  Matching matching;
  std::set<unsigned> inputs;
  std::set<unsigned> outputs;
  for (const AllocationRequest& grant : grants) {
    EXPECT_TRUE(std::any_of(requests.begin(), requests.end(), [&](const auto& request) {
      return request.input == grant.input && request.output == grant.output &&
             request.tag == grant.tag;
    }));
    EXPECT_TRUE(inputs.insert(grant.input).second);
    EXPECT_TRUE(outputs.insert(grant.output).second);
    matching.emplace(grant.input, grant.output);
  }
  return matching;
}

bool is_left_out(const Matching& matching, unsigned input, unsigned output) {
  return std::none_of(matching.begin(), matching.end(), [&](const auto& pair) {
    return pair.first == input || pair.second == output;
  });
}

// Tries every set of outputs that the first so many inputs can take.
std::size_t largest_matching(const AllocationRequests& requests, unsigned inputs) {
  std::set<std::set<unsigned>> taken{std::set<unsigned>{}};
  std::size_t largest = 0;
  for (unsigned input = 0; input < inputs; ++input) {
    const std::set<std::set<unsigned>> before = taken;
    for (const AllocationRequest& request : requests) {
      if (request.input != input) {
        continue;
      }
      for (std::set<unsigned> outputs : before) {
        outputs.insert(request.output);
        largest = std::max(largest, outputs.size());
        taken.insert(outputs);
      }
    }
  }
  return largest;
}

// iSLIP in the three steps of McKeown's paper: request, grant and accept.
class TextbookIslip {
 public:
  explicit TextbookIslip(unsigned ports) : ports_(ports), grant_(ports), accept_(ports) {}

  Matching match(const AllocationRequests& requests, unsigned iterations) {
    Matching matching;
    for (unsigned iteration = 0; iteration < iterations; ++iteration) {
      Matching asking;  // by output
      for (const AllocationRequest& request : requests) {
        if (is_left_out(matching, request.input, request.output)) {
          asking.emplace(request.output, request.input);
        }
      }
      for (const auto& [output, input] : choose(choose(asking, grant_), accept_)) {
        matching.emplace(input, output);
        if (iteration == 0) {
          grant_[output] = (input + 1) % ports_;
          accept_[input] = (output + 1) % ports_;
        }
      }
    }
    return matching;
  }

 private:
  // Each port takes the first offer from its pointer on. Returns pairs of the chosen and the port.
  [[nodiscard]] Matching choose(const Matching& offers,
                                const std::vector<unsigned>& pointers) const {
    Matching chosen;
    for (unsigned port = 0; port < ports_; ++port) {
      for (unsigned step = 0; step < ports_; ++step) {
        if (const unsigned other = (pointers[port] + step) % ports_;
            offers.count({port, other}) != 0) {
          chosen.emplace(other, port);
          break;
        }
      }
    }
    return chosen;
  }

  unsigned ports_;
  std::vector<unsigned> grant_;
  std::vector<unsigned> accept_;
};

TEST(Allocators, EachGrantsAMatchingWhateverTheOrderOfTheRequests) {
  Dice dice(1);
  for (const std::string& name : kAllocatorNames) {
    for (const auto& [inputs, outputs] : {std::pair(1U, 1U), {5U, 5U}, {3U, 8U}, {20U, 7U}}) {
      SCOPED_TRACE(fmt::format("{} {}x{}", name, inputs, outputs));
      const unsigned iterations = dice.between(1, 3);
      const auto forwards = switch_allocator(name, inputs, outputs, iterations);
      const auto backwards = switch_allocator(name, inputs, outputs, iterations);
      for (unsigned round = 0; round < 200; ++round) {
        const auto requests = drawn_requests(dice, inputs, outputs, dice.between(5, 100), 2);
        ASSERT_EQ(matching_of(*forwards, requests),
                  matching_of(*backwards, {requests.rbegin(), requests.rend()}));
      }
    }
  }
}

TEST(Allocators, MaximumSizeFindsAsManyPairsAsBruteForce) {
  Dice dice(2);
  for (const auto& [inputs, outputs] : {std::pair(6U, 6U), {4U, 7U}, {8U, 5U}}) {
    const auto allocator = switch_allocator("maximum_size", inputs, outputs);
    for (unsigned round = 0; round < 200; ++round) {
      const auto requests = drawn_requests(dice, inputs, outputs, dice.between(10, 50));
      ASSERT_EQ(matching_of(*allocator, requests).size(), largest_matching(requests, inputs));
    }
  }
}

// Each iteration adds a pair while one can be added, so as many as there are inputs are enough.
TEST(Allocators, WavefrontAndEnoughIterationsLeaveNoPairThatCouldBeAdded) {
  Dice dice(3);
  for (const char* const name : {"wavefront", "islip", "prioritized_islip", "pim"}) {
    for (const auto& [inputs, outputs] : {std::pair(6U, 6U), {4U, 9U}, {9U, 4U}}) {
      const auto allocator = switch_allocator(name, inputs, outputs, inputs);
      for (unsigned round = 0; round < 200; ++round) {
        const auto requests = drawn_requests(dice, inputs, outputs, dice.between(10, 90), 1);
        const Matching matching = matching_of(*allocator, requests);
        for (const AllocationRequest& request : requests) {
          ASSERT_FALSE(is_left_out(matching, request.input, request.output)) << name;
        }
      }
    }
  }
}

TEST(Allocators, IslipFollowsMcKeownsStepsAndIgnoresPriorities) {
  Dice dice(4);
  for (const unsigned iterations : {1, 2, 4}) {
    const auto allocator = switch_allocator("islip", 7, 7, iterations);
    TextbookIslip textbook(7);
    for (unsigned round = 0; round < 300; ++round) {
      const auto requests = drawn_requests(dice, 7, 7, dice.between(10, 100), 3);
      ASSERT_EQ(matching_of(*allocator, requests), textbook.match(requests, iterations));
    }
  }
}

// iSLIP's pointers drift apart until they never collide. With PIM an input is left out if none of
// the N outputs draws it.
TEST(Allocators, UnderFullLoadOneIterationOfIslipMatchesAllAndOneOfPim63Percent) {
  constexpr unsigned kPorts = 16;
  constexpr unsigned kFullRounds = 1000;
  Dice dice(5);
  const AllocationRequests all = drawn_requests(dice, kPorts, kPorts, 100);
  const auto islip = switch_allocator("islip", kPorts, kPorts);
  const auto pim = switch_allocator("pim", kPorts, kPorts);
  double pairs = 0;
  for (unsigned round = 0; round < kFullRounds; ++round) {
    ASSERT_EQ(matching_of(*islip, all).size(), std::min(round + 1, kPorts));
    pairs += static_cast<double>(matching_of(*pim, all).size());
  }
  EXPECT_NEAR(pairs / kFullRounds / kPorts, 1 - std::pow(1 - 1.0 / kPorts, kPorts), 0.01);
}

TEST(Allocators, ThoseThatHeedPrioritiesAlwaysGrantTheHighest) {
  Dice dice(6);
  for (const char* const name : {"separable_input_first", "separable_input_first_by_port",
                                 "separable_output_first", "prioritized_islip", "wavefront"}) {
    const auto allocator = switch_allocator(name, 6, 6);
    for (unsigned round = 0; round < 200; ++round) {
      AllocationRequests requests = drawn_requests(dice, 6, 6, 70, 1000);
      AllocationRequest& urgent = requests[dice.between(1, requests.size()) - 1];
      urgent.priority = round % 2 == 0 ? 1001 : std::uint64_t{1} << 47;
      ASSERT_EQ(matching_of(*allocator, requests).count({urgent.input, urgent.output}), 1) << name;
    }
  }
}

TEST(Allocators, RivalsForOneOutputGetEqualShares) {
  Dice dice(7);
  const AllocationRequests rivals = drawn_requests(dice, 5, 1, 100);
  for (const std::string& name : kAllocatorNames) {
    const auto allocator = switch_allocator(name, 5, 5);
    std::vector<double> wins(5);
    for (unsigned round = 0; round < 2000; ++round) {
      ++wins[matching_of(*allocator, rivals).begin()->first];
    }
    EXPECT_THAT(wins, testing::Each(testing::DoubleNear(400, name == "pim" ? 60 : 0))) << name;
  }
}

}  // namespace
}  // namespace nocvp::test
