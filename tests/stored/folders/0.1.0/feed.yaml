band: [2.4 GHz, 2.5 GHz]
substrate: {material: RO4350B, height: 0.762 mm}
ports: [50 ohm, antenna.s1p]
circuit:
  type: cascade
  elements:
    - {kind: line, width: 1.6 mm, length: 10.5 mm}
    - {kind: inductor, value: 1.2 nH, package: "0402"}
    - {kind: capacitor, value: 0.8 pF, shunt: true}
goals:
  - {measure: S11, max: -3 dB}
sweep: {points: 11}
