# A circulator lets a transmitter (port 1) and a receiver (3) share an antenna (2), which a line and a stub match.
# After Fooks and Zakarevicius, section 10.5. Its figures hold at every frequency and for any phase, so S31
# has room for the sum of its leak and the antenna's echo. The layout keeps a space for it.
name: circulator
band: [2.4 GHz, 2.5 GHz]
substrate: {material: RO4350B, height: 0.762 mm}
ports: [50 ohm, {series: [30 ohm, 1 nH]}, 50 ohm]
circuit:
  type: netlist
  junctions: true
  elements:
    - {kind: line, nodes: [p1, tx], width: 1.65 mm, length: 5 mm}
    - {kind: circulator, nodes: [tx, antenna, rx], loss: 0.4 dB, isolation: 23 dB, return_loss: 21 dB}
    - {kind: line, nodes: [rx, p3], width: 1.65 mm, length: 5 mm}
    - {kind: line, nodes: [antenna, a], width: 1.65 mm, length: 5 mm}
    - {kind: stub, nodes: [a], end: open, width: 1.65 mm, length: {start: 7 mm, min: 2 mm, max: 18 mm}}
    - {kind: line, nodes: [a, p2], width: 1.65 mm, length: {start: 3 mm, min: 1 mm, max: 38 mm}}
goals:
  - {measure: S21, min: -0.7 dB}
  - {measure: S32, min: -0.7 dB}
  - {measure: S11, max: -18 dB}
  - {measure: S31, max: -18 dB}
