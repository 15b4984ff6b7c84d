nocvp::add_property("low", [](const nocvp::Chip& chip) {
  using namespace nocvp;
  return chip.router(NodeId{1}).buffered_flits(kWest, VcId{0}) > 1 ? "two flits wait" : "";
});
