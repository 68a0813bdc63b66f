# A transmit/receive switch for 2.4 GHz. Ports: 1 antenna, 2 transmitter, 3 receiver. State 1 transmits, 2 receives.
# After Fooks and Zakarevicius, section 12.4.3: a PIN diode shorts the idle arm a quarter wave from the junction. An open
# stub behind each diode is its RF ground. Their bias, DC blocks, power rating and distortion are left out.
name: tr-switch
band: [2.4 GHz, 2.5 GHz]
substrate: {material: RO4350B, height: 0.762 mm}
circuit:
  type: netlist
  junctions: true
  variables:
    w: {start: 1.65 mm, min: 0.8 mm, max: 3 mm}
    arm: {start: 16 mm, min: 10 mm, max: 22 mm}
    stub: {start: 15 mm, min: 8 mm, max: 20 mm}
  elements:
    - {kind: line, nodes: [p1, common], width: 1.65 mm, length: 5 mm, direction: +y}
    - {kind: line, nodes: [common, tx], width: w, length: arm, direction: -x}
    - {kind: switch, nodes: [tx, tx_ground], state: 2, resistance: 1 ohm, capacitance: 0.2 pF, package: "0402", direction: +y}
    - {kind: stub, nodes: [tx_ground], end: open, width: 3 mm, length: stub, direction: +y}
    - {kind: line, nodes: [tx, p2], width: 1.65 mm, length: 5 mm, direction: -x}
    - {kind: line, nodes: [common, rx], width: w, length: arm, direction: +x}
    - {kind: switch, nodes: [rx, rx_ground], state: 1, resistance: 1 ohm, capacitance: 0.2 pF, package: "0402", direction: +y}
    - {kind: stub, nodes: [rx_ground], end: open, width: 3 mm, length: stub, direction: +y}
    - {kind: line, nodes: [rx, p3], width: 1.65 mm, length: 5 mm, direction: +x}
goals:
  - {measure: S22@1, max: -18 dB}
  - {measure: S12@1, min: -0.6 dB}
  - {measure: S32@1, max: -25 dB}
  - {measure: S11@2, max: -18 dB}
  - {measure: S31@2, min: -0.6 dB}
  - {measure: S32@2, max: -25 dB}
