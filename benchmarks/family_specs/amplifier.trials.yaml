name: amplifier-uhf
band: [420 MHz, 450 MHz]
circuit: {type: amplifier, device: ../../specs/synthetic-bipolar.s2p, series: E12, q: {inductor: 50, capacitor: 200}}
goals:
  - {use: ../../objectives/amplifier, gain: 19 dB, noise_figure: 2 dB, return_loss: 10 dB, stable_band: [100 MHz, 6 GHz]}
---
name: amplifier-printed
band: [2.4 GHz, 2.5 GHz]
substrate: {material: RO4350B, height: 0.508 mm}
circuit: {type: amplifier, device: ../../specs/synthetic-bipolar.s2p, parts: [lines, stubs]}
goals:
  - {use: ../../objectives/amplifier, gain: 10 dB, noise_figure: 2.8 dB, return_loss: 12 dB, stable_band: [100 MHz, 6 GHz]}
---
name: amplifier-chips-on-board
band: [860 MHz, 930 MHz]
substrate: {material: FR-4, height: 0.8 mm}
circuit: {type: amplifier, device: ../../specs/synthetic-bipolar.s2p, parts: [lumped], series: E24, q: {inductor: 50, capacitor: 200}}
goals:
  - {use: ../../objectives/amplifier, gain: 16 dB, noise_figure: 2.2 dB, return_loss: 10 dB, stable_band: [100 MHz, 6 GHz]}
---
name: amplifier-flat-75-ohm
band: [1 GHz, 1.6 GHz]
ports: [75 ohm, 75 ohm]
circuit: {type: amplifier, device: ../../specs/synthetic-bipolar.s2p, q: {inductor: 50, capacitor: 200}}
goals:
  - {measure: S21, min: 11.5 dB, max: 13.5 dB}
  - {measure: S22, max: -10 dB}
  - {measure: mu, min: 1, band: [100 MHz, 6 GHz]}
---
name: amplifier-x-band
band: [9.8 GHz, 10.2 GHz]
substrate: {material: RO3003, height: 0.254 mm}
circuit: {type: amplifier, device: synthetic-fet.s2p}
goals:
  - {use: ../../objectives/amplifier, gain: 9 dB, noise_figure: 2.5 dB, return_loss: 10 dB, stable_band: [2 GHz, 16 GHz]}
---
name: amplifier-degenerated
band: [860 MHz, 930 MHz]
substrate: {material: RO4350B, height: 0.508 mm}
circuit: {type: amplifier, device: ../../specs/synthetic-bipolar.s2p, footprint: SOT-23, parts: [lumped]}
goals:
  - {use: ../../objectives/amplifier, gain: 14 dB, noise_figure: 1.9 dB, return_loss: 15 dB, stable_band: [100 MHz, 6 GHz]}
---
name: amplifier-powered-printed
band: [2.4 GHz, 2.5 GHz]
substrate: {material: RO4350B, height: 0.508 mm}
circuit:
  type: amplifier
  device: ../../specs/synthetic-bipolar.s2p
  stages: 2
  footprint: SOT-343
  bias: {supply: 3.3 V, voltage: 2 V, current: 10 mA, beta: 120}
goals:
  - {use: ../../objectives/amplifier, gain: 21 dB, noise_figure: 2.9 dB, return_loss: 14 dB, stable_band: [100 MHz, 6 GHz]}
---
name: amplifier-powered-depletion-fet
band: [5.7 GHz, 5.9 GHz]
substrate: {material: RO4350B, height: 0.254 mm}
circuit:
  type: amplifier
  device: synthetic-fet.s2p
  footprint: SOT-343
  bias: {supply: 3.3 V, voltage: 2 V, current: 15 mA, gate_voltage: -0.4 V}
goals:
  - {use: ../../objectives/amplifier, gain: 11 dB, noise_figure: 2 dB, return_loss: 10 dB, stable_band: [2 GHz, 16 GHz]}
---
name: amplifier-powered-enhancement-fets
band: [3.4 GHz, 3.6 GHz]
substrate: {material: RO4003C, height: 0.508 mm}
circuit:
  type: amplifier
  device: synthetic-fet.s2p
  stages: 2
  footprint: SOT-343
  pins: SGSD
  bias: {supply: 5 V, voltage: 3 V, current: 30 mA, gate_voltage: 0.55 V}
  parts: [lumped]
goals:
  - {use: ../../objectives/amplifier, gain: 26 dB, noise_figure: 2 dB, return_loss: 10 dB, stable_band: [2 GHz, 16 GHz]}
---
name: amplifier-powered-no-board
band: [1 GHz, 1.2 GHz]
circuit:
  type: amplifier
  device: ../../specs/synthetic-bipolar.s2p
  stages: 2
  bias: {supply: 5 V, voltage: 2 V, current: 10 mA, beta: 120}
  q: {inductor: 50}
goals:
  - {use: ../../objectives/amplifier, gain: 30 dB, noise_figure: 2.2 dB, return_loss: 12 dB, stable_band: [100 MHz, 6 GHz]}
