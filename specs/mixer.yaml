# The passive network of a 5.8 GHz balanced mixer. Ports: 1 RF, 4 LO, and the two diodes as 2 and 3.
# After Fooks and Zakarevicius, section 12.3. Each diode is the impedance that it has when the LO drives it, with its far
# end at RF ground, where the IF leaves. Mixing is not simulated: there is no conversion loss, noise or image here.
name: mixer
band: [5.6 GHz, 5.9 GHz]
substrate: {material: RO4350B, height: 0.508 mm}
ports: [50 ohm, {parallel: [120 ohm, 0.15 pF]}, {parallel: [120 ohm, 0.15 pF]}, 50 ohm]
circuit:
  type: netlist
  junctions: true
  variables:
    w_main: {start: 1.85 mm, min: 1.2 mm, max: 2.6 mm}
    l_main: {start: 6.6 mm, min: 4 mm, max: 9 mm}
    w_branch: {start: 1.1 mm, min: 0.6 mm, max: 1.6 mm}
    l_branch: {start: 6.8 mm, min: 4 mm, max: 9 mm}
  elements:
    - {kind: line, nodes: [p1, rf], width: 1.1 mm, length: 3 mm, direction: +x}
    - {kind: line, nodes: [p4, lo], width: 1.1 mm, length: 3 mm, direction: +x}
    - {kind: line, nodes: [rf, a], width: w_main, length: l_main, direction: +x}
    - {kind: line, nodes: [lo, b], width: w_main, length: l_main, direction: +x}
    - {kind: line, nodes: [rf, lo], width: w_branch, length: l_branch, direction: -y}
    - {kind: line, nodes: [a, b], width: w_branch, length: l_branch, direction: -y}
    - {kind: circuit, file: subcircuits/mixer-arm.yaml, name: upper, nodes: [a, p2], direction: +x}
    - kind: circuit
      file: subcircuits/mixer-arm.yaml
      name: lower
      nodes: [b, p3]
      direction: +x
      values: {stub: upper.stub, width: upper.width, length: upper.length}
goals:
  - {use: hybrid, return_loss: 18 dB, isolation: 18 dB, balance: 0.5 dB, phase_error: 5 deg}
  - {measure: S44, max: -18 dB}
  - {measure: S21, min: -3.7 dB}
