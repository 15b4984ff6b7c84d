// What a user is told when a module fails.

#include <gmock/gmock.h>

#include "tests/platform/in_process.h"

namespace nocvp {
namespace {

using testing::HasSubstr;

void expect_no_raw_text(const std::string& text) {
  EXPECT_THAT(text,
              testing::Not(testing::ContainsRegex(
                  R"(\([EWFI][0-9]+\)|In file|In process|uncaught|UNKNOWN|OSCI|stopped by user)")));
}

struct LooseEnd final : sc_core::sc_module {
  explicit LooseEnd(const sc_core::sc_module_name& name) : sc_module(name) {}

  tlm_utils::simple_initiator_socket<LooseEnd> socket{"socket"};
};

template <class Action>
void in_a_thread(Action action) {
  sc_core::sc_spawn(
      [action] {
        sc_core::wait(50, sc_core::SC_NS);
        action();
      },
      "mine");
}

struct Mishap {
  const char* name;
  void (*prepare)();
  int status;
  const char* message;
};

const std::vector<Mishap> kMishaps{
    {"Exception", [] { in_a_thread([] { throw std::runtime_error("no such block"); }); }, 1,
     "nocvp: mine, at 50 ns: no such block\n"},
    {"ForeignException", [] { in_a_thread([] { throw 42; }); }, 1, "no std::exception; throw"},
    {"ForeignExceptionInAttach", [] { throw 42; }, 1, "no std::exception; throw"},
    {"ExceptionInAttach", [] { throw std::runtime_error("no model"); }, 1, "nocvp: no model"},
    {"FullDisk", [] { in_a_thread([] { throw HostError("the disk is full"); }); }, 3,
     "disk is full"},
    {"NoMemory", [] { in_a_thread([] { throw std::bad_alloc(); }); }, 3, "out of memory"},
    {"Error", [] { in_a_thread([] { SC_REPORT_ERROR("dma", "bad length"); }); }, 1,
     "mine, at 50 ns: dma: bad length"},
    {"Fatal", [] { in_a_thread([] { SC_REPORT_FATAL("dma", "bad state"); }); }, 1,
     "dma: bad state"},
    {"Stop", [] { in_a_thread(sc_core::sc_stop); }, 0, ""},
    {"UnboundSocket",
     [] {
       static const auto* const loose = new LooseEnd("loose");
       static_cast<void>(loose);
     },
     1, "'loose.socket'"},
    {"WaitInAMethod",
     [] {
       sc_core::sc_spawn_options method;
       method.spawn_method();
       sc_core::sc_spawn([] { sc_core::wait(1, sc_core::SC_NS); }, "mine", &method);
     },
     1, "mine, at 0 s: wait() was called outside a thread; make"},
    {"TwoOfOneName",
     [] {
       sc_core::sc_report_handler::set_actions(sc_core::SC_WARNING,
                                               sc_core::SC_DEFAULT_WARNING_ACTIONS);
       const sc_core::sc_signal<bool> first("twin");
       const sc_core::sc_signal<bool> second("twin");
     },
     0, "nocvp: warning: two objects have one name (twin"}};

class UsersModule : public testing::TestWithParam<Mishap> {};

TEST_P(UsersModule, IsReportedInPlainWords) {
  const test::ProcessResult run = test::run_own_program(
      {}, {"run", "--set", "run.cycles=100"}, {{}, [](Platform&) { GetParam().prepare(); }});
  EXPECT_EQ(run.status, GetParam().status);
  EXPECT_THAT(run.err, HasSubstr(GetParam().message));
  expect_no_raw_text(run.out + run.err);
}

INSTANTIATE_TEST_SUITE_P(Mishap, UsersModule, testing::ValuesIn(kMishaps),
                         [](const auto& given) { return given.param.name; });

TEST(PlatformRun, ThrowsAReportInPlainWords) {
  Platform platform(load_config({}));
  in_a_thread([] { throw std::runtime_error("no such block"); });
  RunOptions options;
  options.writes_files = false;
  EXPECT_THAT([&] { platform.run(options); }, testing::ThrowsMessage<sc_core::sc_report>(
                                                  testing::StrEq("mine, at 50 ns: no such block")));
}

TEST(PlatformRun, IsRefusedASecondTimeAndKeepsTheFiles) {
  const test::Workspace workspace;
  Platform platform(load_config({{}, {"run={warmup_cycles: 0, cycles: 100}"}, {}}));
  RunOptions options;
  options.out = workspace.path();
  options.flits = true;
  platform.run(options);
  const std::string flits = test::read_file(workspace.path() / "flits.csv");
  EXPECT_GT(flits.size(), 1000);
  EXPECT_THAT([&] { platform.run(options); },
              testing::ThrowsMessage<std::logic_error>(HasSubstr("has already run")));
  EXPECT_EQ(test::read_file(workspace.path() / "flits.csv"), flits);
}

TEST(SweepWorker, ReportsAUsersModuleInPlainWords) {
  const test::Workspace workspace;
  const test::ProcessResult sweep =
      test::run_own_program(workspace, {"sweep", "--vary", "network.size=2x1,2x2"},
                            {{}, [](Platform& platform) {
                               if (platform.plan().nodes() == 2) {
                                 throw 42;
                               }
                               in_a_thread([] { SC_REPORT_FATAL("dma", "bad state"); });
                             }});
  const std::string told =
      sweep.out + sweep.err + test::read_file(workspace.path() / "out/sweep.csv");
  EXPECT_THAT(told, HasSubstr("no std::exception"));
  EXPECT_THAT(told, HasSubstr("mine, at 50 ns: dma: bad state"));
  expect_no_raw_text(told);
}

}  // namespace
}  // namespace nocvp
