# A band-pass filter for 1240 to 1300 MHz: shorted stubs, under a quarter wave, coupled by capacitors.
# After Skrivervik, section 7.4.6, with interdigital capacitors. Only the field solver sees the stubs couple directly.
name: stub-bandpass
substrate: {material: RO4003C, height: 0.813 mm}
circuit:
  type: cascade
  variables:
    c_end: {start: 9 mm, min: 2 mm, max: 12 mm}
    c_inner: {start: 6 mm, min: 1.5 mm, max: 12 mm}
    outer: {start: 20.5 mm, min: 16 mm, max: 30 mm}
    middle: {start: 26 mm, min: 20 mm, max: 32 mm}
  elements:
    - {kind: line, width: 1.8 mm, length: 3 mm}
    - {kind: interdigital_capacitor, fingers: 4, width: 0.2 mm, gap: 0.15 mm, length: c_end}
    - {kind: line, width: 1.8 mm, length: 0.5 mm}
    - {kind: stub, end: short, width: 1.8 mm, length: outer, direction: +y}
    - {kind: line, width: 1.8 mm, length: 0.5 mm}
    - {kind: interdigital_capacitor, fingers: 2, width: 0.2 mm, gap: 0.15 mm, length: c_inner}
    - {kind: line, width: 1.8 mm, length: 0.5 mm}
    - {kind: stub, end: short, width: 1.8 mm, length: middle, direction: -y}
    - {kind: line, width: 1.8 mm, length: 0.5 mm}
    - {kind: interdigital_capacitor, fingers: 2, width: 0.2 mm, gap: 0.15 mm, length: c_inner}
    - {kind: line, width: 1.8 mm, length: 0.5 mm}
    - {kind: stub, end: short, width: 1.8 mm, length: outer, direction: +y}
    - {kind: line, width: 1.8 mm, length: 0.5 mm}
    - {kind: interdigital_capacitor, fingers: 4, width: 0.2 mm, gap: 0.15 mm, length: c_end}
    - {kind: line, width: 1.8 mm, length: 3 mm}
goals:
  - use: bandpass
    passband: [1240 MHz, 1300 MHz]
    lower_stopband: [500 MHz, 1050 MHz]
    upper_stopband: [1600 MHz, 2600 MHz]
    insertion_loss: 2 dB
    rejection: 25 dB
