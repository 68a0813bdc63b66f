# A low-noise amplifier for 1090 MHz that runs from 3.3 V, round a synthetic transistor; put in your device's file.
name: lna
band: [1075 MHz, 1105 MHz]
substrate: {material: FR-4, height: 0.8 mm}
circuit:
  type: amplifier
  device: synthetic-bipolar.s2p
  stages: 1                       # or 2, for twice the gain
  footprint: SOT-343
  pins: BECE
  bias: {supply: 3.3 V, voltage: 2 V, current: 10 mA, beta: 120}
  parts: [lumped]
goals:
  - {use: amplifier, gain: 12 dB, noise_figure: 2.2 dB, return_loss: 10 dB, stable_band: [100 MHz, 6 GHz]}
