format: 1
name: feed
band: [2.4 GHz, 2.5 GHz]
substrate: {material: RO4350B, height: 0.762 mm}
ports: [50 ohm, {file: /measurements/antenna.s1p, copy: inputs/antenna.s1p}]
circuit:
  type: netlist
  elements:
    - {name: t1, kind: line, nodes: [p1, n1], width: 1.6 mm, length: 10.5 mm, direction: +x}
    - {name: step1, kind: step, nodes: [n1, n1_1], widths: [1.6 mm, 0.6 mm]}
    - {name: l1, kind: inductor, nodes: [n1_1, p2_1], value: 1.2 nH, package: "0402", direction: +x}
    - {name: tee1, kind: tee, nodes: [p2, p2_1, p2_2], widths: [0.6 mm, 0.6 mm, 0.6 mm]}
    - {name: c1, kind: capacitor, nodes: [p2_2, gnd], value: 0.8 pF, package: "0402", direction: +y, via: 0.3 mm}
goals:
  - {measure: S11, max: -3 dB}
sweep: {points: 11}
