format: 1
name: device-on-footprint
band: [1.9 GHz, 2.1 GHz]
substrate: {material: RO4350B, height: 0.508 mm}
circuit:
  type: netlist
  elements:
    - {name: t1, kind: line, nodes: [p1, n1], width: 1.1 mm, length: 3 mm, direction: +x}
    - {name: step1, kind: step, nodes: [n1, n1_1], widths: [1.1 mm, 0.5 mm]}
    - {name: x1, kind: touchstone, nodes: [n1_1, n2], file: /measurements/device.s2p, copy: inputs/device.s2p, footprint: [{port: 1, x: -1 mm, y: 0 mm, size: [0.8 mm, 0.5 mm], direction: -x}, {port: 2, x: 1 mm, y: 0 mm, size: [0.8 mm, 0.5 mm], direction: +x}, {port: gnd, x: 0 mm, y: 1 mm, size: [0.6 mm, 0.8 mm], direction: +y}], direction: +x, via: 0.3 mm}
    - {name: step2, kind: step, nodes: [n2, n2_1], widths: [0.5 mm, 1.1 mm]}
    - {name: t2, kind: line, nodes: [n2_1, p2], width: 1.1 mm, length: 3 mm, direction: +x}
goals:
  - {measure: S21, min: 6 dB}
  - {measure: k, min: 0.5}
sweep: {band: [1.5 GHz, 2.5 GHz], points: 11}
tolerances: {er: 0.05}
yield: {samples: 256, target: 0.9}
