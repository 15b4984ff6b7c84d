// The sending side of go-back-N, with a window of two flits. It keeps each flit until it is
// acknowledged. After two timeouts in a row it repeats the oldest in every cycle.
module link_sender (
    input  logic        clk,
    input  logic        reset,
    input  logic        in_valid,
    input  logic [51:0] in_word,
    output logic        sends,
    output logic        repeats,
    output logic [51:0] word,
    output logic [ 1:0] sequence_number,
    input  logic        acknowledges,
    input  logic [ 1:0] expected,
    output logic [ 1:0] taken,
    output logic [ 3:0] kept
);
  logic [51:0] words[16];
  logic [3:0] first, size;
  logic [1:0] oldest, next, sent, timeouts, chosen, next_after, sent_after;
  // The oldest flit was sent in the last cycle, so its acknowledgement is not yet due.
  logic is_fresh;
  logic times_out;

  assign size = kept + 4'(in_valid);
  assign times_out = next != 0 && (!is_fresh || timeouts == 2);
  assign chosen = times_out ? 0 : next;
  assign sends = 4'(chosen) != size && chosen != 2;
  assign repeats = sends && chosen < sent;
  assign word = 4'(chosen) == kept ? in_word : words[4'(first+4'(chosen))];
  assign sequence_number = oldest + chosen;
  assign taken = acknowledges ? expected - oldest : 0;
  assign next_after = chosen + 2'(sends);
  assign sent_after = next_after > sent ? next_after : sent;

  always_ff @(posedge clk) begin
    if (in_valid) words[4'(first+kept)] <= in_word;
  end

  always_ff @(posedge clk or posedge reset) begin
    if (reset) begin
      {first, kept, oldest, next, sent, timeouts, is_fresh} <= '0;
    end else begin
      first <= first + 4'(taken);
      kept <= size - 4'(taken);
      oldest <= oldest + taken;
      next <= next_after > taken ? next_after - taken : 0;
      sent <= sent_after > taken ? sent_after - taken : 0;
      is_fresh <= sends && chosen == taken;
      if (taken != 0) timeouts <= 0;
      else if (times_out && timeouts != 2) timeouts <= timeouts + 1'b1;
    end
  end
endmodule
