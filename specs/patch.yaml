# A patch antenna for 5.8 GHz, matched by an inset. Its gain is the realised one at broadside, over infinite ground.
name: patch
band: [5.775 GHz, 5.825 GHz]
substrate: {material: RO4003C, height: 0.813 mm}
circuit: {type: patch, feed: inset}
goals:
  - {measure: S11, max: -10 dB}
  - {measure: antenna_gain, min: 5 dBi}
