# A 12 ohm driver on 80 mm of line. The design finds the series resistor that absorbs the echo. Then see the
# edges at an input that is all but open:
#   optsynth pulse out/pulse --width 3ns --rise 300ps --set 'ports.2={parallel: [10 kohm, 2 pF]}'
name: pulse
band: [10 MHz, 1 GHz]
substrate: {material: RO4350B, height: 0.508 mm}
ports: [12 ohm, 50 ohm]
circuit:
  type: cascade
  variables:
    r: {start: 10 ohm, min: 1 ohm, max: 100 ohm, series: E24}
  elements:
    - {kind: resistor, value: r}
    - {kind: line, width: 1.1 mm, length: 80 mm}
goals:
  - {measure: S22, max: -20 dB}
