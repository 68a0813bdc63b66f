format: 1
name: base
band: [2.4 GHz, 2.5 GHz]
ports: [50 ohm, 70 ohm]
circuit:
  type: netlist
  variables:
    t1_impedance: {start: 59.1607978310088 ohm, min: 10 ohm, max: 200 ohm}
  elements:
    - {name: t1, kind: line, nodes: [p1, p2], impedance: t1_impedance, angle: 90 deg, at: 2.45 GHz}
goals:
  - {measure: S11, max: -15 dB}
