format: 1
name: printed-lc
band: [2.4 GHz, 2.5 GHz]
substrate: {material: RO4350B, height: 0.762 mm}
ports: [50 ohm, 200 ohm]
circuit:
  type: netlist
  variables:
    overlap: {start: 5.58376061111543 mm, min: 2 mm, max: 7.5 mm}
    legs: {start: 1.44966083357536 mm, min: 1.4 mm, max: 4 mm}
  elements:
    - {name: t1, kind: line, nodes: [p1, a], width: 1.65 mm, length: 3 mm, direction: +x}
    - {name: step1, kind: step, nodes: [a, a_1], widths: [1.65 mm, 1.6 mm]}
    - {name: c1, kind: interdigital_capacitor, nodes: [a_1, b], fingers: 5, width: 0.2 mm, gap: 0.15 mm, length: overlap, direction: +x}
    - {name: step2, kind: step, nodes: [b, b_1], widths: [1.6 mm, 0.3 mm]}
    - {name: t2, kind: line, nodes: [b_1, c], width: 0.3 mm, length: 1 mm, direction: +x}
    - {name: tee1, kind: tee, nodes: [c, c_1, c_2], widths: [0.3 mm, 0.3 mm, 0.2 mm]}
    - {name: t3, kind: line, nodes: [c_1, p2], width: 0.3 mm, length: 2 mm, direction: +x}
    - {name: t4, kind: line, nodes: [c_2, d], width: 0.2 mm, length: 1.5 mm, direction: +y}
    - {name: l1, kind: meander_inductor, nodes: [d, gnd], turns: 2, width: 0.2 mm, gap: 0.25 mm, length: legs, side: left, direction: +y, via: 0.3 mm}
goals:
  - {measure: S11, max: -15 dB}
  - {measure: S21, min: -0.6 dB}
# The field solver's result for this layout. Leave it as it is, or remove it whole.
correction:
  solver: builtin
  circuit: ce9e6768f8805d0d
  permittivity: 1.00117535
  loss: 0.00020607
  states: 1
  whole: true
  sizes: |
    YTJVMCqpIz+AOWpT/952Py1DHOviNio//Knx0k1iMD9xPrZ3UcBXP2EyVTAqqTM/LUMc6+I2Kj9GJXUCmghbPy1DHOviNlo/LUMc
    6+I2Wj9hMlUwKqkzP/p+arx0k2g/RiV1ApoIWz/8qfHSTWJQP2EyVTAqqTM//Knx0k1iYD9hMlUwKqkzP/p+arx0k1g/LUMc6+I2
    Kj9hMlUwKqkzP2EyVTAqqTM/LUMc6+I2Kj9I4XoUrkcNQIvCLooe+Eg/rK3YX3ZPbj/S+8bXnlkCPwAAAAAUqItBAAAAAAAAAAA=
  offsets: |
    TtcrYKi9lb+43sonv+4JPwUmzRg/Nl8/7JFh7HwNdD+wNraZvrP3PildWkTRc2S/HW80ZuDUR78AAAAAAAAAAAAAAAAAAAAAAAAA
    AAAAAAAAAAAAAAAAALxY8Rel1L2+u552CpTrZb9oCmoweNTzPrhx1SrEFj6/5eIok1A+2T7RxHVHGmYxvzlB+823duY+ZgV/gUap
    Nb8AAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAA=
  f: |
    AAAAsMwE4EEAAAAAo+HhQQAAACBfoOJBAAAAiDCS5EE=
  s: |
    cMq0vpjoJb8JkN2+X8/gvj3H3r5zQLa+S2G/vrIDM74n5fw+ZxfhPkRENT99J6A+iohHP6Cybz4zw2U/i+HEvCfl/D5nF+E+REQ1
    P30noD6KiEc/oLJvPjPDZT+L4cS80q4rPxuSkz6ciBs/00UiPZSXDT8emim91SG6PmMTN74=
