// Put your own design behind these ports. This one is nocvp's Hermes with a fault for `nocvp diff` to
// find: router (1, 1) sends east on every second edge only.
module own_router (
    input  logic         clk,
    input  logic         reset,
    input  logic [ 15:0] address,
    input  logic [  4:0] rx,
    input  logic [159:0] data_in,
    output logic [  4:0] credit_out,
    output logic [  4:0] tx,
    output logic [159:0] data_out,
    input  logic [  4:0] credit_in
);
  logic odd;
  logic [4:0] offered, allowed;

  always_ff @(posedge clk or posedge reset) odd <= !reset && !odd;
  assign allowed = {4'b1111, address != 16'h0101 || odd};
  assign tx = offered & allowed;

  hermes_router #(.Depth(8)) core (
      .tx(offered),
      .credit_in(credit_in & allowed),
      .cut('0),
      .states(),
      .counts(),
      .picked_last(),
      .unit_busy(),
      .taken(),
      .*
  );
endmodule
