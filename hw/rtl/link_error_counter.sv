// Counts errors within a sliding window of 1 to 256 cycles.
module link_error_counter (
    input  logic       clk,
    input  logic       reset,
    input  logic [8:0] window_cycles,
    input  logic [8:0] limit,   // the count that raises too_many, or 0 for no limit
    input  logic       error,
    output logic [8:0] count,   // the errors in the window, without this cycle's
    output logic       too_many
);
  logic [254:0] history;
  logic [255:0] errors;  // bit n is the error of n cycles ago

  assign errors = {history, error};
  assign too_many = error && limit != 0 && count + 1'b1 >= limit;

  always_ff @(posedge clk or posedge reset) begin
    if (reset) begin
      history <= '0;
      count <= 0;
    end else begin
      history <= errors[254:0];
      count <= count + 9'(error) - 9'(errors[8'(window_cycles-1'b1)]);
    end
  end
endmodule
