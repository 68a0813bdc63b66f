substrate: {material: RO3003, height: 1.524 mm}
circuit: {type: bandstop, style: coupled, order: auto}
goals:
  - {use: bandstop, stopband: [2.43 GHz, 2.47 GHz], lower_passband: [1.7 GHz, 2.25 GHz],
     upper_passband: [2.65 GHz, 3 GHz], rejection: 20 dB}
