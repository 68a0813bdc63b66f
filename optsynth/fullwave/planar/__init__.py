"""The built-in field solver: a method of moments for one layer of copper in a layered board.

stackup, green                      the board: kernels against wavenumber, and against distance
outline, spacing, triangles, mesh   the copper, cut into cells
feeds                               the lines that drive the ports, and their calibration standards
currents, integrals, impedance      the unknowns, and the matrix between them
sweep, rational, dense              its solution over a band
side_grounds, parts                 the ports of a coplanar line's grounds, and of chip parts
far_field                           what the currents radiate
solver, derivatives                 all of it joined
simulation, limits                  what is refused or warned of, and the cache
"""
