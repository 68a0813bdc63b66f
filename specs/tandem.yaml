# A 3 dB tandem coupler on alumina: two looser sections, whose gaps are far wider than a single one's would be.
# After Fooks and Zakarevicius, exercise 8.3. Two crossovers of bond wires bring the inner ports out; the model takes
# the wires as flat and lossless.
name: tandem
band: [3.4 GHz, 4.2 GHz]
substrate: {er: 9.8, tand: 0.0002, height: 0.635 mm, metal: {thickness: 4 um}}
circuit:
  type: netlist
  elements:
    - {kind: circuit, file: subcircuits/tandem-half.yaml, name: first, nodes: [p1, through, coupled, p4], direction: +x}
    - kind: circuit
      file: subcircuits/tandem-half.yaml
      name: second
      nodes: [p3, coupled, through, p2]
      direction: -x
      values: {width: first.width, gap: first.gap, length: first.length, feed: first.feed}
goals:
  - {use: hybrid, phase: -90 deg, phase_error: 5 deg, return_loss: 15 dB, isolation: 15 dB}
limits: {min_width: 0.05 mm, min_gap: 0.05 mm}
