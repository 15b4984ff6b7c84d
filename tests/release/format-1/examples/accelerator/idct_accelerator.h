#pragma once

#include <tlm_utils/simple_target_socket.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>
#include <systemc>

#include "idct_registers.h"

// An 8x8 inverse DCT. It is plain TLM-2.0, and knows nothing of nocvp.
class IdctAccelerator final : public sc_core::sc_module {
 public:
  tlm_utils::simple_target_socket<IdctAccelerator> socket{"socket"};
  sc_core::sc_signal<bool> interrupt{"interrupt"};  // until the first pixel is read

  IdctAccelerator(const sc_core::sc_module_name& name, const sc_core::sc_time& latency)
      : sc_module(name), latency_(latency) {
    socket.register_b_transport(this, &IdctAccelerator::b_transport);
    SC_HAS_PROCESS(IdctAccelerator);
    SC_THREAD(work);
  }

 private:
  void b_transport(tlm::tlm_generic_payload& access, sc_core::sc_time& /*delay*/) {
    const std::uint64_t word = access.get_address() / 4;
    const bool is_pixel = word >= IDCT_PIXELS && word < IDCT_START;
    if (access.get_data_length() != 4 || access.get_address() % 4 != 0 ||
        access.is_read() != is_pixel) {
      access.set_response_status(tlm::TLM_ADDRESS_ERROR_RESPONSE);
      return;
    }
    if (is_pixel) {
      while (is_busy_) {
        wait(done_);
      }
      std::memcpy(access.get_data_ptr(), &pixels_[4 * (word - IDCT_PIXELS)], 4);
    } else if (word == IDCT_START) {
      is_busy_ = true;
      wants_interrupt_ = *access.get_data_ptr() == 1;
    } else {
      std::memcpy(&coefficients_[2 * word], access.get_data_ptr(), 4);
    }
    accessed_.notify();
    access.set_response_status(tlm::TLM_OK_RESPONSE);
  }

  [[noreturn]] void work() {
    while (true) {
      wait(accessed_);
      interrupt.write(false);
      if (is_busy_) {
        wait(latency_);
        transform();
        is_busy_ = false;
        done_.notify();
        interrupt.write(wants_interrupt_);
      }
    }
  }

  void transform() {
    const auto basis = [](unsigned place, unsigned frequency) {
      return std::cos((2 * place + 1) * frequency * M_PI / 16) /
             (frequency == 0 ? std::sqrt(8) : 2);
    };
    for (unsigned pixel = 0; pixel < 64; ++pixel) {
      double sum = 0;
      for (unsigned index = 0; index < 64; ++index) {
        sum += coefficients_[index] == 0 ? 0
                                         : coefficients_[index] * basis(pixel % 8, index % 8) *
                                               basis(pixel / 8, index / 8);
      }
      pixels_[pixel] = static_cast<std::uint8_t>(std::lround(std::clamp(sum, 0.0, 255.0)));
    }
  }

  sc_core::sc_time latency_;
  std::array<std::int16_t, 64> coefficients_{};
  std::array<std::uint8_t, 64> pixels_{};
  bool is_busy_ = false;
  bool wants_interrupt_ = false;
  sc_core::sc_event accessed_;
  sc_core::sc_event done_;
};
