#include "Vown_router.h"
#include "platform/nocvp.h"

int sc_main(int argc, char* argv[]) {
  Verilated::defaultContextp()->threads(1);
  nocvp::RtlRegistry::add("own",
                          [](nocvp::RouterPins& pins,
                             unsigned /*buffer_flits*/) -> std::unique_ptr<sc_core::sc_module> {
                            auto model = std::make_unique<Vown_router>("rtl");
                            pins.bind(*model);
                            return model;
                          });
  return nocvp::run_command_line(argc, argv, {});
}
