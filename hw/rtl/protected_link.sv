// Both ends of one direction of a link of one cycle, by the rules of docs/faults.md. The wires between
// them are outside: join frame_out to frame_in, feedback_out to feedback_in, and sends to frame_valid.
module protected_link (
    input  logic        clk,
    input  logic        reset,
    // These inputs configure the link, and stay constant.
    input  logic [ 5:0] word_bits,      // the bits of a flit with marks and destination: up to 52
    input  logic [ 2:0] credit_bits,    // the width of the credit counter: up to 4
    input  logic [ 8:0] window_cycles,
    input  logic [ 8:0] error_limit,
    // These ports face the sending router.
    input  logic        in_valid,
    input  logic [51:0] in_word,
    output logic [ 3:0] credits,        // the credits that the router gets back in this cycle
    // These ports face the wires.
    output logic        sends,
    output logic [69:0] frame_out,
    input  logic        frame_valid,
    input  logic [69:0] frame_in,
    output logic [21:0] feedback_out,
    input  logic [21:0] feedback_in,
    // These ports face the receiving router.
    output logic        out_valid,
    output logic [51:0] out_word,
    input  logic        slot_freed,
    // These ports stop the link and report on its health.
    input  logic        other_stopped,
    output logic        stops,
    output logic        repeats,
    output logic [ 1:0] sequence_number,
    output logic [ 1:0] taken,
    output logic [ 3:0] kept,
    output logic        flit_error,
    output logic        feedback_error,
    output logic [ 8:0] flit_errors,
    output logic [ 8:0] feedback_errors
);
  logic [5:0] frame_bits, feedback_bits;
  logic [3:0] credit_mask, freed, freed_now, heard;
  logic [1:0] expected;
  logic [51:0] word;
  logic [55:0] frame_sent, frame_seen, feedback_sent, feedback_seen;
  logic [15:0] frame_crc, frame_check, feedback_crc, feedback_check;
  logic has_frame, stopped, many_flit_errors, many_feedback_errors;

  assign frame_bits = word_bits + 6'd2;
  assign feedback_bits = 6'(credit_bits) + 6'd2;
  assign credit_mask = ~(4'hf << credit_bits);

  // The sender's end.
  link_sender sender (
      .clk,
      .reset,
      .in_valid,
      .in_word,
      .sends(has_frame),
      .repeats,
      .word,
      .sequence_number,
      .acknowledges(!feedback_error),
      .expected(feedback_seen[1:0]),
      .taken,
      .kept
  );
  link_crc frame_maker (.data(frame_sent), .bits(frame_bits), .crc(frame_crc));
  link_crc feedback_checker (.data(feedback_seen), .bits(feedback_bits), .crc(feedback_check));
  assign sends = has_frame && !stopped;
  assign frame_sent = 56'(word) | 56'(sequence_number) << word_bits;
  assign frame_out = 70'(frame_sent) | 70'(frame_crc) << frame_bits;
  assign feedback_seen = 56'(feedback_in) & ~({56{1'b1}} << feedback_bits);
  assign feedback_error = feedback_check != 16'(feedback_in >> feedback_bits);
  assign credits = feedback_error ? 0 : (feedback_seen[5:2] - heard) & credit_mask;

  // The receiver's end.
  link_crc frame_checker (.data(frame_seen), .bits(frame_bits), .crc(frame_check));
  link_crc feedback_maker (.data(feedback_sent), .bits(feedback_bits), .crc(feedback_crc));
  assign frame_seen = frame_in[55:0] & ~({56{1'b1}} << frame_bits);
  assign flit_error = frame_valid && frame_check != 16'(frame_in >> frame_bits);
  assign out_valid = frame_valid && !flit_error && 2'(frame_seen >> word_bits) == expected;
  assign out_word = frame_seen[51:0] & ~({52{1'b1}} << word_bits);
  assign freed_now = (freed + 4'(slot_freed)) & credit_mask;
  assign feedback_sent = 56'({freed_now, expected});
  assign feedback_out = 22'(feedback_sent) | 22'(feedback_crc) << feedback_bits;

  link_error_counter flit_counter (
      .clk,
      .reset,
      .window_cycles,
      .limit(error_limit),
      .error(flit_error),
      .count(flit_errors),
      .too_many(many_flit_errors)
  );
  link_error_counter feedback_counter (
      .clk,
      .reset,
      .window_cycles,
      .limit(error_limit),
      .error(feedback_error),
      .count(feedback_errors),
      .too_many(many_feedback_errors)
  );
  assign stops = stopped || other_stopped || many_flit_errors || many_feedback_errors;

  always_ff @(posedge clk or posedge reset) begin
    if (reset) begin
      {expected, freed, heard, stopped} <= '0;
    end else begin
      expected <= expected + 2'(out_valid);
      freed <= freed_now;
      heard <= heard + credits;
      stopped <= stops;
    end
  end
endmodule
