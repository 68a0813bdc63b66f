"""From a netlist to its S-matrix: lowering, reduction, the compiled sweep and its fast paths."""
