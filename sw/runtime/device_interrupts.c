/* Hands the external interrupt, which all devices of a PE share, to a handler of the program's. */

#include "machine.h"
#include "noc.h"

static noc_device_handler device_handler;

void machine_on_external_interrupt(void) {
  if (device_handler != NULL) {
    device_handler();
  }
  noc_handle_interrupt();
}

void noc_on_device_interrupt(noc_device_handler handler) {
  interrupts_off();
  device_handler = handler;
  machine_take_ni_interrupts();
  interrupts_restore(true);
}
