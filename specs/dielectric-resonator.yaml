# A notch for a leaking 10 GHz oscillator: two dielectric resonators beside a line.
# After Fooks and Zakarevicius, section 10.6. Their frequency, Q and coupling are taken as given, also in the field
# verdict: set them on the bench. Their other modes, their drift and their coupling to each other are left out.
name: dielectric-resonator
substrate: {material: RO4003C, height: 0.508 mm}
circuit:
  type: cascade
  variables:
    coupling: {start: 10, min: 2, max: 25}
  elements:
    - {kind: line, width: 1.12 mm, length: 4 mm}
    - &puck {kind: dielectric_resonator, frequency: 10 GHz, q: 3000, coupling: coupling, width: 1.12 mm, length: 2 mm, diameter: 5.8 mm, height: 2.4 mm, er: 36}
    - {kind: line, width: 1.12 mm, length: {start: 11.5 mm, min: 8 mm, max: 16 mm}}
    - *puck
    - {kind: line, width: 1.12 mm, length: 4 mm}
goals:
  - {measure: S21, max: -30 dB, band: [9.998 GHz, 10.002 GHz]}
  - {measure: S21, min: -0.7 dB, band: [10.2 GHz, 10.6 GHz]}
  - {measure: S11, max: -18 dB, band: [10.2 GHz, 10.6 GHz]}
sweep: {band: [9.7 GHz, 10.7 GHz], points: 1001}
