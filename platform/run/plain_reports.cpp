#include "platform/run/plain_reports.h"

#include <fmt/format.h>

#include <array>
#include <cstdio>
#include <cstring>
#include <exception>
#include <optional>
#include <string_view>
#include <system_error>

#include "platform/io/errors.h"
#include "platform/io/text.h"

namespace nocvp {
namespace {

using sc_core::sc_report;
using sc_core::sc_report_handler;

constexpr const char* kForeignException =
    "a module threw something that is no std::exception; throw a std::runtime_error that says why";

// The SystemC kernel keeps only the text of an exception that leaves a process, so the report
// handler notes here whose failure it was.
std::optional<Failure> escaped_failure;

bool has_type(const sc_report& report, const char* type) {
  return std::strcmp(report.get_msg_type(), type) == 0;
}

bool is_from_systemc(const sc_report& report) {
  const std::string_view type = report.get_msg_type();
  return report.get_id() >= 0 || type.rfind("/OSCI", 0) == 0 || type.rfind("/IEEE", 0) == 0;
}

std::string with_single_spaces(const char* text) {
  return fmt::format("{}", fmt::join(words_of(text == nullptr ? "" : text, " \t\n"), " "));
}

// The plain wording of one type of report. SystemC's own detail takes the place of {} in the text.
struct Wording {
  const char* type;
  const char* text;
};

std::optional<std::string> reworded(const sc_report& report, const std::string& detail) {
  constexpr const char* kBoundWrongly =
      "a port or socket is bound wrongly ({}); bind each one once, before the run";
  constexpr const char* kTooLate = "this was made too late ({}); make all hardware before the run";
  const std::array<Wording, 12> wordings{{
      {sc_core::SC_ID_COMPLETE_BINDING_, kBoundWrongly},
      {sc_core::SC_ID_BIND_IF_TO_PORT_, kBoundWrongly},
      {sc_core::SC_ID_BIND_PORT_TO_PORT_, kBoundWrongly},
      {sc_core::SC_ID_SC_EXPORT_HAS_NO_INTERFACE_, kBoundWrongly},
      {sc_core::SC_ID_SC_EXPORT_NOT_BOUND_AFTER_CONSTRUCTION_, kBoundWrongly},
      {sc_core::SC_ID_INSERT_MODULE_, kTooLate},
      {sc_core::SC_ID_INSERT_PORT_, kTooLate},
      {sc_core::SC_ID_INSERT_PRIM_CHANNEL_, kTooLate},
      {sc_core::SC_ID_WAIT_NOT_ALLOWED_,
       "wait() was called outside a thread; make the process an SC_THREAD, or use next_trigger()"},
      {sc_core::SC_ID_INSTANCE_EXISTS_, "two objects have one name ({}); give each its own"},
      {sc_core::SC_ID_SET_TIME_RESOLUTION_,
       "the time resolution cannot be set ({}); set it once to a power of ten, first in sc_main"},
      {sc_core::SC_ID_ASSERTION_FAILED_, "the assertion `{}` does not hold; mend its module"},
  }};
  for (const Wording& wording : wordings) {
    if (has_type(report, wording.type)) {
      return fmt::format(fmt::runtime(wording.text), detail);
    }
  }
  return std::nullopt;
}

std::string cause_of(const sc_report& report) {
  const std::string detail = with_single_spaces(report.get_msg());
  if (has_type(report, sc_core::SC_ID_SIMULATION_UNCAUGHT_EXCEPTION_)) {
    const std::string what = detail == "UNKNOWN EXCEPTION" ? kForeignException : detail;
    return escaped_failure ? escaped_failure->message : what;
  }
  if (const std::optional<std::string> text = reworded(report, detail)) {
    return *text;
  }
  const std::string type = report.get_msg_type();
  if (type.rfind("/OSCI", 0) == 0 || type.rfind("/IEEE", 0) == 0) {
    return detail + (report.get_severity() < sc_core::SC_ERROR ? "" : "; mend that module");
  }
  const bool has_remedy = is_from_systemc(report) && report.get_severity() >= sc_core::SC_ERROR;
  return type + (detail.empty() ? "" : ": " + detail) +
         (has_remedy ? "; mend the module that does this" : "");
}

std::string plain_text(const sc_report& report) {
  const char* const process = report.get_process_name();
  if (process == nullptr || *process == '\0') {
    return cause_of(report);
  }
  return fmt::format("{}, at {}: {}", process, report.get_time().to_string(), cause_of(report));
}

void show(const sc_report& report) {
  if (std::strcmp(report.get_msg(), "Simulation stopped by user.") != 0) {
    static_cast<void>(std::fprintf(stderr, "nocvp: %s%s\n",
                                   report.get_severity() == sc_core::SC_WARNING ? "warning: " : "",
                                   plain_text(report).c_str()));
  }
}

void handle_report(const sc_report& report, const sc_core::sc_actions& given) {
  sc_core::sc_actions actions = given;
  // A fatal report ends the run like an error, so that the caller gets to name it.
  if (report.get_severity() == sc_core::SC_FATAL && (actions & sc_core::SC_ABORT) != 0) {
    actions = (actions & ~(sc_core::SC_ABORT | sc_core::SC_DISPLAY)) | sc_core::SC_THROW;
  }
  // The kernel makes this report within its own catch block, so the exception is still at hand.
  if (has_type(report, sc_core::SC_ID_SIMULATION_UNCAUGHT_EXCEPTION_) &&
      (actions & sc_core::SC_THROW) != 0 && std::current_exception()) {
    escaped_failure = current_failure();
  }
  // What a user's module reports as information is its own output, and stays as it is.
  if ((actions & sc_core::SC_DISPLAY) != 0 &&
      (report.get_severity() != sc_core::SC_INFO || is_from_systemc(report))) {
    show(report);
    actions &= ~sc_core::SC_DISPLAY;
  }
  sc_report_handler::default_handler(report, actions);
}

// The handler is installed before sc_main starts, so it also covers an InputError that leaves a
// user's sc_main.
const bool kReportsArePlain =
    sc_report_handler::get_handler() == sc_report_handler::default_handler &&
    sc_report_handler::set_handler(handle_report) != nullptr;

}  // namespace

PlainReport::PlainReport(const sc_report& report) : sc_report(report), text_(plain_text(report)) {}

Failure current_failure() {
  using Source = Failure::Source;
  try {
    throw;
  } catch (const sc_report& report) {
    const bool has_escaped =
        has_type(report, sc_core::SC_ID_SIMULATION_UNCAUGHT_EXCEPTION_) && escaped_failure;
    return {has_escaped ? escaped_failure.value_or(Failure{}).source : Source::kModel,
            plain_text(report)};
  } catch (const InputError& error) {
    return {Source::kInput, error.what()};
  } catch (const HostError& error) {
    return {Source::kHost, error.what()};
  } catch (const std::system_error& error) {
    return {Source::kHost, error.what()};
  } catch (const std::bad_alloc&) {
    return {Source::kHost, "out of memory; use a smaller network, fewer PEs or less pe.memory_kib"};
  } catch (const std::exception& error) {
    return {Source::kModel, error.what()};
  } catch (const char* text) {  // NOLINT(misc-throw-by-value-catch-by-reference)
    return {Source::kModel, text};
  } catch (...) {
    return {Source::kModel, kForeignException};
  }
}

}  // namespace nocvp
