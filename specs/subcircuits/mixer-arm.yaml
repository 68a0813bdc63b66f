# From the hybrid of a mixer (port 1) to one diode (port 2). The shorted stub matches it, and returns its DC and IF.
substrate: {material: RO4350B, height: 0.508 mm}
circuit:
  type: netlist
  junctions: true
  variables:
    stub: {start: 6 mm, min: 2 mm, max: 12 mm}
    width: {start: 0.5 mm, min: 0.2 mm, max: 2 mm}
    length: {start: 5 mm, min: 2 mm, max: 15 mm}
  elements:
    - {kind: line, nodes: [p1, a], width: 1.1 mm, length: 3 mm, direction: +x}
    - {kind: stub, nodes: [a], end: short, width: 0.3 mm, length: stub, direction: +y}
    - {kind: line, nodes: [a, p2], width: width, length: length, direction: +x}
