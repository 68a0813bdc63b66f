"""The netlist, and what it is built on and terminated in."""
