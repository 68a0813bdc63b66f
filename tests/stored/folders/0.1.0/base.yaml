band: [2.4 GHz, 2.5 GHz]
ports: [50 ohm, 100 ohm]
circuit:
  type: cascade
  elements:
    - {kind: line, impedance: {start: 60 ohm}, angle: 90 deg, at: 2.45 GHz}
goals:
  - {measure: S11, max: -15 dB}
