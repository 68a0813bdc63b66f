# A right-hand circular patch with two cut corners. It stays circular over a far narrower band than it matches.
name: patch-circular
band: [3.48 GHz, 3.52 GHz]
substrate: {material: RO4003C, height: 1.524 mm}
circuit: {type: patch, feed: transformer, polarisation: right}
goals:
  - {measure: S11, max: -12 dB}
  - {measure: antenna_gain, min: 5 dBi}
  - {measure: axial_ratio, max: 3 dB, band: [3.497 GHz, 3.503 GHz]}
