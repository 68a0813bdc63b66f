# Half of a tandem coupler: one coupled section, whose through arm bridges its isolated one.
# Ports: 1 input, 2 through, 3 coupled, 4 isolated.
substrate: {er: 9.8, tand: 0.0002, height: 0.635 mm, metal: {thickness: 4 um}}
circuit:
  type: netlist
  junctions: true
  variables:
    width: {start: 0.46 mm, min: 0.3 mm, max: 0.7 mm}
    gap: {start: 0.11 mm, min: 0.05 mm, max: 0.3 mm}
    length: {start: 7 mm, min: 5 mm, max: 9 mm}
    feed: {start: 3.5 mm, min: 1.5 mm, max: 8 mm}
  elements:
    - {kind: line, nodes: [p1, a], width: 0.6 mm, length: feed, direction: -y}
    - {kind: coupled, nodes: [a, b, c, d], width: width, gap: gap, length: length, direction: +x, side: right}
    - {kind: line, nodes: [c, p3], width: 0.6 mm, length: 1.5 mm, direction: -y}
    - {kind: line, nodes: [b, e], width: 0.6 mm, length: 1.2 mm, direction: +y}
    - {kind: line, nodes: [e, f], width: 0.6 mm, length: 1.5 mm, direction: +x}
    # This length closes the loop through the crossover.
    - {kind: line, nodes: [f, g], width: 0.6 mm, length: 0.6 mm + 1.5 * width + gap, direction: -y}
    - {kind: line, nodes: [d, neck], width: width, length: 1 mm, direction: +x}
    - {kind: line, nodes: [neck, h], width: 0.6 mm, length: 1.1 mm, direction: +x}
    - {kind: crossover, nodes: [h, i, g, j], width: 0.6 mm, gap: 0.1 mm, direction: +x}
    - {kind: line, nodes: [j, p2], width: 0.6 mm, length: 1.5 mm, direction: -y}
    - {kind: line, nodes: [i, p4], width: 0.6 mm, length: 1.5 mm, direction: +x}
