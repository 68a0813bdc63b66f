format: 1
name: isolated-notch
substrate: {material: alumina, height: 0.635 mm, metal: {thickness: 4 um}}
circuit:
  type: netlist
  elements:
    - {name: t1, kind: line, nodes: [p1, a], width: 0.6 mm, length: 3 mm}
    - {name: isolator1, kind: isolator, nodes: [a, b], loss: 0.5 dB, isolation: 20 dB, return_loss: 21 dB}
    - {name: dr1, kind: dielectric_resonator, nodes: [b, c], frequency: 10 GHz, q: 3000, coupling: 9, width: 0.6 mm, length: 6 mm, diameter: 3.19 mm, height: 2.13 mm, er: 85, side: left}
    - {name: crossover1, kind: crossover, nodes: [c, p2, p3, p4], width: 0.6 mm, gap: 0.15 mm, wires: 4}
goals:
  - {measure: S21, max: -15 dB, band: 10 GHz}
  - {measure: S12, max: -18 dB, band: [9 GHz, 11 GHz]}
