# An isolator shows an amplifier (port 1) a steady load, ahead of a stub that traps its harmonic and matches 25 ohm.
# After Fooks and Zakarevicius, section 10.5. Its figures hold at every frequency, unlike a real one's, so only the trap
# is asked to stop the harmonic. The layout keeps a space for it.
name: isolator
band: [2.4 GHz, 2.5 GHz]
substrate: {material: RO4350B, height: 0.762 mm}
ports: [50 ohm, 25 ohm]
circuit:
  type: cascade
  elements:
    - {kind: line, width: 1.65 mm, length: 5 mm}
    - {kind: isolator, loss: 0.5 dB, isolation: 20 dB, return_loss: 21 dB}
    - {kind: line, width: 1.65 mm, length: 5 mm}
    - {kind: stub, end: open, width: {start: 1.2 mm, min: 0.4 mm, max: 3 mm}, length: {start: 9 mm, min: 6 mm, max: 12 mm}}
    - {kind: line, width: {start: 1.65 mm, min: 0.4 mm, max: 4 mm}, length: {start: 7 mm, min: 2 mm, max: 20 mm}}
goals:
  - {measure: S21, min: -0.8 dB}
  - {measure: S12, max: -19 dB}
  - {measure: S11, max: -18 dB}
  - {measure: S21, max: -20 dB, band: [4.8 GHz, 5 GHz]}
