"""From a netlist to copper: placing, drawing on layers, checking the rules, and writing the files."""
