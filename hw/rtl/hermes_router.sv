// The Hermes router, by the rules of docs/routers.md. Bit or word n of each port is for east, west,
// north, south and local. A flit crosses on a rising edge on which both its valid and the credit are high.
module hermes_router #(
    parameter int Depth = 8
) (
    input  logic         clk,
    input  logic         reset,
    input  logic [ 15:0] address,      // the router's place, as x << 8 | y
    input  logic [  4:0] rx,
    input  logic [  4:0] cut,
    input  logic [159:0] data_in,
    output logic [  4:0] credit_out,
    output logic [  4:0] tx,
    output logic [159:0] data_out,
    input  logic [  4:0] credit_in,
    // These outputs only show the router's state in the waveform.
    output logic [ 14:0] states,
    output logic [ 19:0] counts,
    output logic [  2:0] picked_last,
    output logic [  2:0] unit_busy,
    output logic [  4:0] taken
);
  logic [4:0] request, grant, offers, leaves, is_tail, released;
  logic [14:0] wanted;
  logic [14:0] owners;  // the input that holds each output
  logic [159:0] fronts;
  logic [2:0] pick, pick_output;
  logic picks, grants;

  for (genvar n = 0; n < 5; n++) begin : gen_inputs
    hermes_input #(.Depth(Depth)) port (
        .clk,
        .reset,
        .address,
        .rx(rx[n]),
        .cut(cut[n]),
        .data_in(data_in[32*n+:32]),
        .credit_out(credit_out[n]),
        .request(request[n]),
        .wanted(wanted[3*n+:3]),
        .grant(grant[n]),
        .offers(offers[n]),
        .data_out(fronts[32*n+:32]),
        .leaves(leaves[n]),
        .is_tail(is_tail[n]),
        .state(states[3*n+:3]),
        .count(counts[4*n+:4])
    );
    assign tx[n] = taken[n] && offers[owners[3*n+:3]];
    assign data_out[32*n+:32] = fronts[32*owners[3*n+:3]+:32];
    assign released[n] = tx[n] && credit_in[n] && is_tail[owners[3*n+:3]];
    assign grant[n] = grants && pick == 3'(n);
  end

  always_comb begin
    leaves = '0;
    for (int n = 0; n < 5; n++) begin
      if (tx[n] && credit_in[n]) leaves = leaves | 5'b1 << owners[3*n+:3];
    end
  end

  // The round-robin arbiter picks the first request above the input picked last, or else the first
  // of all.
  always_comb begin
    pick = 0;
    for (int n = 4; n >= 0; n--) begin
      if (request[n]) pick = 3'(n);
    end
    for (int n = 4; n > 0; n--) begin
      if (request[n] && 3'(n) > picked_last) pick = 3'(n);
    end
  end

  assign picks = unit_busy == 0 && request != 0;
  assign pick_output = wanted[3*pick+:3];
  assign grants = picks && (!taken[pick_output] || released[pick_output]);

  always_ff @(posedge clk or posedge reset) begin
    if (reset) begin
      picked_last <= 0;
      unit_busy <= 0;
      taken <= '0;
      owners <= '0;
    end else begin
      taken <= taken & ~released | 5'(grants) << pick_output;
      for (int n = 0; n < 5; n++) begin
        if (grants && pick_output == 3'(n)) owners[3*n+:3] <= pick;
      end
      if (picks) begin
        picked_last <= pick;
        unit_busy <= grants ? 4 : 2;
      end else if (unit_busy != 0) begin
        unit_busy <= unit_busy - 1'b1;
      end
    end
  end
endmodule
