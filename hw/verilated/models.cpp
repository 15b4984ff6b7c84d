// Registers what Verilator has made of hw/rtl. The build leaves this file out if it lacks
// Verilator.

#include "Vhermes16.h"
#include "Vhermes4.h"
#include "Vhermes8.h"
#include "Vlink.h"
#include "hw/rtl/router_pins.h"
#include "hw/rtl/rtl_link.h"

namespace nocvp {
namespace {

// Makes a model with one thread. By default Verilator starts a thread for each core of the host.
template <class Model>
std::unique_ptr<Model> make_model() {
  static const bool is_single_threaded = (Verilated::defaultContextp()->threads(1), true);
  static_cast<void>(is_single_threaded);
  return std::make_unique<Model>("rtl");
}

template <class Model>
std::unique_ptr<sc_core::sc_module> make_hermes_of(RouterPins& pins) {
  auto model = make_model<Model>();
  pins.bind(*model);
  pins.can_rest = true;
  model->cut(pins.cut);
  model->states(pins.show("state", 3, true));
  model->counts(pins.show("count", 4, true));
  model->taken(pins.show("taken", 1, true));
  model->picked_last(pins.show("picked_last", 3));
  model->unit_busy(pins.show("unit_busy", 3));
  return model;
}

std::unique_ptr<sc_core::sc_module> make_hermes(RouterPins& pins, unsigned depth) {
  if (depth == 4) {
    return make_hermes_of<Vhermes4>(pins);
  }
  return depth == 8 ? make_hermes_of<Vhermes8>(pins) : make_hermes_of<Vhermes16>(pins);
}

std::unique_ptr<sc_core::sc_module> make_link(LinkPins& pins) {
  auto model = make_model<Vlink>();
  model->clk(pins.clk);
  model->reset(pins.reset);
  model->in_valid(pins.in_valid);
  model->sends(pins.sends);
  model->frame_valid(pins.frame_valid);
  model->out_valid(pins.out_valid);
  model->slot_freed(pins.slot_freed);
  model->other_stopped(pins.other_stopped);
  model->stops(pins.stops);
  model->repeats(pins.repeats);
  model->flit_error(pins.flit_error);
  model->feedback_error(pins.feedback_error);
  model->word_bits(pins.word_bits);
  model->credit_bits(pins.credit_bits);
  model->window_cycles(pins.window_cycles);
  model->error_limit(pins.error_limit);
  model->credits(pins.credits);
  model->feedback_out(pins.feedback_out);
  model->feedback_in(pins.feedback_in);
  model->sequence_number(pins.sequence_number);
  model->taken(pins.taken);
  model->kept(pins.kept);
  model->flit_errors(pins.flit_errors);
  model->feedback_errors(pins.feedback_errors);
  model->in_word(pins.in_word);
  model->out_word(pins.out_word);
  model->frame_out(pins.frame_out);
  model->frame_in(pins.frame_in);
  return model;
}

const bool kModelsRegistered =
    RtlRegistry::add("hermes", make_hermes) && RtlLinkRegistry::add("protected_link", make_link);

}  // namespace
}  // namespace nocvp
