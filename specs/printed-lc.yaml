# A match from 50 to 200 ohm at 2.4 GHz with no parts to buy: an interdigital capacitor and a meander inductor.
# The circuit model has their strays and self-resonance. Only the field solver sees how they couple to each other.
name: printed-lc
band: [2.4 GHz, 2.5 GHz]
substrate: {material: RO4350B, height: 0.762 mm}
ports: [50 ohm, 200 ohm]
circuit:
  type: netlist
  junctions: true
  variables:
    overlap: {start: 5 mm, min: 2 mm, max: 7.5 mm}
    legs: {start: 2 mm, min: 1.4 mm, max: 4 mm}
  elements:
    - {kind: line, nodes: [p1, a], width: 1.65 mm, length: 3 mm, direction: +x}
    - {kind: interdigital_capacitor, nodes: [a, b], fingers: 5, width: 0.2 mm, gap: 0.15 mm, length: overlap}
    - {kind: line, nodes: [b, c], width: 0.3 mm, length: 1 mm}
    - {kind: line, nodes: [c, p2], width: 0.3 mm, length: 2 mm}
    - {kind: line, nodes: [c, d], width: 0.2 mm, length: 1.5 mm, direction: +y}
    - {kind: meander_inductor, nodes: [d, gnd], turns: 2, width: 0.2 mm, gap: 0.25 mm, length: legs, side: left}
goals:
  - {use: match, return_loss: 15 dB, insertion_loss: 0.6 dB}
