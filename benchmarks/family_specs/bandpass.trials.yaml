name: bandpass-order-7-at-3-percent
substrate: {material: RO3003, height: 0.762 mm, metal: {thickness: 18 um}}
circuit: {type: bandpass, style: coupled, order: 7}
goals:
  - {measure: S11, max: -15 dB, band: [4.925 GHz, 5.075 GHz]}
  - {measure: S21, min: -6 dB, band: [4.925 GHz, 5.075 GHz]}
  - {measure: S21, max: -45 dB, band: [4 GHz, 4.8 GHz]}
  - {measure: S21, max: -45 dB, band: [5.2 GHz, 6 GHz]}
---
name: bandpass-stripline-50-to-75
substrate: {material: RO4003C, height: 1.524 mm, line: stripline, metal: {thickness: 18 um}}
ports: [50 ohm, 75 ohm]
circuit: {type: bandpass}
goals:
  - {use: bandpass, passband: [2.4 GHz, 2.5 GHz], lower_stopband: [1 GHz, 2.1 GHz], upper_stopband: [2.8 GHz, 4 GHz]}
limits: {grid: 0.01 mm, vias: false}
---
name: bandpass-octave-stubs
substrate: {material: RO4350B, height: 0.508 mm}
circuit: {type: bandpass, style: stubs}
goals:
  - {use: bandpass, passband: [2 GHz, 4 GHz], lower_stopband: [0.1 GHz, 1.1 GHz], upper_stopband: [5 GHz, 5.6 GHz],
     insertion_loss: 1 dB, rejection: 25 dB}
---
name: bandpass-x-band-gaps
substrate: {material: alumina, height: 0.635 mm, metal: {thickness: 5 um}}
circuit: {type: bandpass, style: capacitive}
goals:
  - {use: bandpass, passband: [9.95 GHz, 10.05 GHz], lower_stopband: [7 GHz, 9.6 GHz], upper_stopband: [10.4 GHz, 12 GHz]}
limits: {min_width: 0.05 mm, min_gap: 0.05 mm}
---
name: bandpass-if-70-mhz
substrate: {material: FR-4, height: 1.6 mm}
circuit: {type: bandpass, series: E24, q: {inductor: 80, capacitor: 500}}
goals:
  - {use: bandpass, passband: [65 MHz, 75 MHz], lower_stopband: [1 MHz, 50 MHz], upper_stopband: [105 MHz, 200 MHz],
     return_loss: 14 dB}
