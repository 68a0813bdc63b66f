# A low-pass filter in a milled box. The lid is in the models, and the box is narrow enough not to resonate
# in the stop band: try --set 'housing.size=[60 mm, 40 mm]'.
name: housing
substrate: {material: RO4350B, height: 0.508 mm}
housing: {size: [50 mm, 18 mm], height: 6 mm}
circuit: {type: lowpass}
goals:
  - {use: lowpass, passband: [0.1 GHz, 3 GHz], stopband: [5 GHz, 7 GHz], rejection: 25 dB}
limits: {max_size: [46 mm, 13 mm]}
