name: patch-gps-fr4
band: [1574.4 MHz, 1576.4 MHz]
substrate: {material: FR-4, height: 1.6 mm}
circuit: {type: patch, feed: transformer, polarisation: right}
goals:
  - {measure: S11, max: -12 dB}
  - {measure: antenna_gain, min: -1 dBi}
  - {measure: axial_ratio, max: 3 dB}
---
name: patch-868-masked
band: [866 MHz, 870 MHz]
substrate: {material: FR-4, height: 1.6 mm, mask: true}
circuit: {type: patch}
goals:
  - {measure: vswr(1), max: 2}
---
name: patch-5.8-left
band: [5.79 GHz, 5.81 GHz]
substrate: {material: RO4350B, height: 0.762 mm}
circuit: {type: patch, polarisation: left}
goals:
  - {measure: S11, max: -12 dB}
  - {measure: antenna_gain, min: 4 dBi}
---
name: patch-10-ghz-transformer
band: [10.45 GHz, 10.6 GHz]
substrate: {material: RT5880, height: 0.787 mm}
circuit: {type: patch, feed: transformer}
goals:
  - {measure: S11, max: -12 dB}
  - {measure: antenna_gain, min: 6.5 dBi}
  - {measure: axial_ratio, min: 25 dB}
---
name: patch-24-ghz-75-ohm
band: [24.0 GHz, 24.25 GHz]
substrate: {material: RO3003, height: 0.254 mm}
ports: [75 ohm]
circuit: {type: patch}
goals:
  - {measure: S11, max: -10 dB}
  - {measure: antenna_gain, min: 5.5 dBi}
