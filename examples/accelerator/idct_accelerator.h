#pragma once

#include <tlm_utils/simple_initiator_socket.h>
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
  tlm_utils::simple_initiator_socket<IdctAccelerator> memory{"memory"};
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
    } else if (word == IDCT_SOURCE) {
      std::memcpy(&source_, access.get_data_ptr(), 4);
    } else if (word == IDCT_TARGET) {
      std::memcpy(&target_, access.get_data_ptr(), 4);
      is_busy_ = uses_dma_ = true;
      wants_interrupt_ = false;
    } else if (word == IDCT_START) {
      is_busy_ = true;
      uses_dma_ = false;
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
        move(tlm::TLM_READ_COMMAND, source_, coefficients_.data(), sizeof coefficients_);
        wait(latency_);
        transform();
        move(tlm::TLM_WRITE_COMMAND, target_, pixels_.data(), sizeof pixels_);
        is_busy_ = false;
        done_.notify();
        interrupt.write(wants_interrupt_);
      }
    }
  }

  // The call returns when the memory has answered.
  void move(tlm::tlm_command command, std::uint32_t address, void* data, unsigned bytes) {
    if (!uses_dma_) {
      return;
    }
    tlm::tlm_generic_payload burst;
    burst.set_command(command);
    burst.set_address(address);
    burst.set_data_ptr(static_cast<unsigned char*>(data));
    burst.set_data_length(bytes);
    burst.set_streaming_width(bytes);
    sc_core::sc_time delay;
    memory->b_transport(burst, delay);
    if (!burst.is_response_ok()) {
      SC_REPORT_ERROR(name(), "the DMA has met an address with no memory");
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
  std::uint32_t source_ = 0;
  std::uint32_t target_ = 0;
  bool uses_dma_ = false;
  bool is_busy_ = false;
  bool wants_interrupt_ = false;
  sc_core::sc_event accessed_;
  sc_core::sc_event done_;
};
