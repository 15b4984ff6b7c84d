#include "platform/cli/command.h"
#include "platform/io/errors.h"
#include "platform/plan/import/conversion.h"
#include "platform/plan/run_plan.h"

namespace nocvp {

int import_command(const Command& command, const Arguments& arguments) {
  std::string file;
  if (!parse_arguments(command, arguments, {"Options"}, &file)) {
    return kExitSuccess;
  }
  if (file.empty()) {
    throw InputError(command.name,
                     "no file is named; write nocvp import FILE, or - for standard input");
  }
  Setting::Pointer root;
  const std::optional<Conversion> conversion = convert(hold_text(file), root);
  if (!conversion) {
    throw InputError(file,
                     "this is no file of BookSim 2, Noxim, gpNoCsim, nocsim or HeMPS; if it is "
                     "nocvp's own, give it to `nocvp run`");
  }
  Config config;
  conversion->apply(config);
  print_lines("warning: ",
              conversion->missing_file ? conversion->notes : plan_run(config).warnings);
  fmt::print("{}", conversion->yaml());
  return kExitSuccess;
}

}  // namespace nocvp
