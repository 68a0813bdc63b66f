"""openEMS, an FDTD solver that is installed apart: the independent second opinion on a layout."""
