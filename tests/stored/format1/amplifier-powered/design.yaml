format: 1
name: amplifier-powered
band: [1.075 GHz, 1.105 GHz]
substrate: {material: FR-4, height: 0.8 mm}
circuit:
  type: netlist
  variables:
    C_q1_block_in: {start: 130 pF, min: 0.730068546293098 pF, max: 148.051109852926 pF, series: E24}
    C_q1_block_out: {start: 130 pF, min: 0.730068546293098 pF, max: 148.051109852926 pF, series: E24}
    C_q2_block_out: {start: 110 pF, min: 0.730068546293098 pF, max: 148.051109852926 pF, series: E24}
  elements:
    - {name: feed1, kind: line, nodes: [p1, in1], width: 1.49394825816191 mm, length: 1.6 mm, direction: +x}
    - {name: step1, kind: step, nodes: [in1, in1_1], widths: [1.49394825816191 mm, 0.6 mm]}
    - {name: link_q1_block_in, kind: line, nodes: [in1_1, link_q1_block_in_end], width: 0.6 mm, length: 0.4 mm, direction: +x}
    - {name: Cq1_block_in, kind: capacitor, nodes: [link_q1_block_in_end, n_q1_block_in], value: C_q1_block_in, package: "0402", direction: +x, model: generic}
    - {name: link_q1_base, kind: line, nodes: [n_q1_block_in, link_q1_base_end], width: 0.6 mm, length: 0.4 mm, direction: +x}
    - {name: tee1, kind: tee, nodes: [link_q1_base_end, link_q1_base_end_1, link_q1_base_end_2], widths: [0.6 mm, 0.6 mm, 0.6 mm]}
    - {name: lead_q1_in, kind: line, nodes: [link_q1_base_end_1, lead_q1_in_end], width: 0.6 mm, length: 0.4 mm, direction: +x}
    - {name: step2, kind: step, nodes: [lead_q1_in_end, lead_q1_in_end_1], widths: [0.6 mm, 0.8 mm]}
    - {name: Q1, kind: touchstone, nodes: [lead_q1_in_end_1, Q1_out], file: /measurements/synthetic-bipolar.s2p, copy: inputs/synthetic-bipolar.s2p, footprint: [{port: 1, x: -0.9 mm, y: 0.55 mm, size: [0.8 mm, 0.8 mm], direction: -x}, {port: gnd, x: -0.9 mm, y: -0.55 mm, size: [0.8 mm, 0.8 mm], direction: -y}, {port: 2, x: 0.9 mm, y: -0.55 mm, size: [0.8 mm, 0.8 mm], direction: +x}, {port: gnd, x: 0.9 mm, y: 0.55 mm, size: [0.8 mm, 0.8 mm], direction: +y}], ground_lead: 0 mm, direction: +x, via: 0.3 mm}
    - {name: step3, kind: step, nodes: [Q1_out, Q1_out_1], widths: [0.8 mm, 0.6 mm]}
    - {name: link_q1_collector, kind: line, nodes: [Q1_out_1, link_q1_collector_end], width: 0.6 mm, length: 0.4 mm, direction: +x}
    - {name: tee2, kind: tee, nodes: [link_q1_collector_end, link_q1_collector_end_1, link_q1_collector_end_2], widths: [0.6 mm, 0.6 mm, 0.6 mm]}
    - {name: link_q1_block_out, kind: line, nodes: [link_q1_collector_end_1, link_q1_block_out_end], width: 0.6 mm, length: 0.4 mm, direction: +x}
    - {name: Cq1_block_out, kind: capacitor, nodes: [link_q1_block_out_end, n_q1_block_out], value: C_q1_block_out, package: "0402", direction: +x, model: generic}
    - {name: lead_q1_out, kind: line, nodes: [n_q1_block_out, lead_q1_out_end], width: 0.6 mm, length: 0.4 mm, direction: +x}
    - {name: apart, kind: line, nodes: [lead_q1_out_end, apart_end], width: 0.6 mm, length: 1.95 mm, direction: +x}
    - {name: link_q2_base, kind: line, nodes: [apart_end, link_q2_base_end], width: 0.6 mm, length: 0.4 mm, direction: +x}
    - {name: tee3, kind: tee, nodes: [link_q2_base_end, link_q2_base_end_1, link_q2_base_end_2], widths: [0.6 mm, 0.6 mm, 0.6 mm]}
    - {name: lead_q2_in, kind: line, nodes: [link_q2_base_end_1, lead_q2_in_end], width: 0.6 mm, length: 0.4 mm, direction: +x}
    - {name: step4, kind: step, nodes: [lead_q2_in_end, lead_q2_in_end_1], widths: [0.6 mm, 0.8 mm]}
    - {name: Q2, kind: touchstone, nodes: [lead_q2_in_end_1, Q2_out], file: /measurements/synthetic-bipolar.s2p, copy: inputs/synthetic-bipolar.s2p, footprint: [{port: 1, x: -0.9 mm, y: 0.55 mm, size: [0.8 mm, 0.8 mm], direction: -x}, {port: gnd, x: -0.9 mm, y: -0.55 mm, size: [0.8 mm, 0.8 mm], direction: -y}, {port: 2, x: 0.9 mm, y: -0.55 mm, size: [0.8 mm, 0.8 mm], direction: +x}, {port: gnd, x: 0.9 mm, y: 0.55 mm, size: [0.8 mm, 0.8 mm], direction: +y}], ground_lead: 0 mm, direction: +x, via: 0.3 mm}
    - {name: step5, kind: step, nodes: [Q2_out, Q2_out_1], widths: [0.8 mm, 0.6 mm]}
    - {name: link_q2_collector, kind: line, nodes: [Q2_out_1, link_q2_collector_end], width: 0.6 mm, length: 0.4 mm, direction: +x}
    - {name: tee4, kind: tee, nodes: [link_q2_collector_end, link_q2_collector_end_1, link_q2_collector_end_2], widths: [0.6 mm, 0.6 mm, 0.6 mm]}
    - {name: link_q2_out2, kind: line, nodes: [link_q2_collector_end_1, link_q2_out2_end], width: 0.6 mm, length: 0.4 mm, direction: +x}
    - {name: Rq2_out2, kind: resistor, nodes: [link_q2_out2_end, n_q2_out2], value: 2.05 ohm, package: "0402", direction: +x, model: generic}
    - {name: link_q2_block_out, kind: line, nodes: [n_q2_out2, link_q2_block_out_end], width: 0.6 mm, length: 0.4 mm, direction: +x}
    - {name: Cq2_block_out, kind: capacitor, nodes: [link_q2_block_out_end, n_q2_block_out], value: C_q2_block_out, package: "0402", direction: +x, model: generic}
    - {name: lead_q2_out, kind: line, nodes: [n_q2_block_out, in2], width: 0.6 mm, length: 0.4 mm, direction: +x}
    - {name: step6, kind: step, nodes: [in2, in2_1], widths: [0.6 mm, 1.49394825816191 mm]}
    - {name: q1_c1, kind: line, nodes: [link_q1_collector_end_2, q1_c1_end], width: 0.6 mm, length: 0.4 mm, direction: +y}
    - {name: Lq1_out1, kind: inductor, nodes: [q1_c1_end, n_Lq1_out1], value: 2.2 nH, package: "0402", direction: +y, model: generic}
    - {name: q1_c2, kind: line, nodes: [n_Lq1_out1, q1_c2_end], width: 0.6 mm, length: 0.4 mm, direction: +y}
    - {name: Rq1_out1, kind: resistor, nodes: [q1_c2_end, n_Rq1_out1], value: 76.8 ohm, package: "0402", direction: +y, model: generic}
    - {name: q1_b1, kind: line, nodes: [link_q1_base_end_2, q1_b1_end], width: 0.6 mm, length: 0.4 mm, direction: +y}
    - {name: Rq1_stopper, kind: resistor, nodes: [q1_b1_end, n_Rq1_stopper], value: 7.15 kohm, package: "0402", direction: +y, model: generic}
    - {name: q1_c3, kind: line, nodes: [n_Rq1_out1, q1_c3_end], width: 0.6 mm, length: 0.4 mm, direction: +y}
    - {name: tee5, kind: tee, nodes: [q1_c3_end, q1_c3_end_1, q1_c3_end_2], widths: [0.6 mm, 0.6 mm, 0.6 mm]}
    - {name: Cq1_c_bypass, kind: capacitor, nodes: [q1_c3_end_2, gnd], value: 4.7 nF, package: "0402", direction: +x, model: generic, via: 0.3 mm}
    - {name: q1_b2, kind: line, nodes: [n_Rq1_stopper, q1_b2_end], width: 0.6 mm, length: 0.4 mm, direction: +y}
    - {name: tee6, kind: tee, nodes: [q1_b2_end, q1_b2_end_1, q1_b2_end_2], widths: [0.6 mm, 0.6 mm, 0.6 mm]}
    - {name: Cq1_b_bypass, kind: capacitor, nodes: [q1_b2_end_2, gnd], value: 4.7 nF, package: "0402", direction: -x, model: generic, via: 0.3 mm}
    - {name: q1_b3, kind: line, nodes: [q1_b2_end_1, q1_b3_end], width: 0.6 mm, length: 0.4 mm, direction: +y}
    - {name: Rq1_upper, kind: resistor, nodes: [q1_b3_end, n_Rq1_upper], value: 16.5 kohm, package: "0402", direction: +y, model: generic}
    - {name: q1_c4, kind: line, nodes: [q1_c3_end_1, q1_c4_end], width: 0.6 mm, length: 1.5 mm, direction: +y}
    - {name: tee7, kind: tee, nodes: [q1_c4_end, q1_c4_end_1, q1_c4_end_2], widths: [0.6 mm, 0.6 mm, 0.6 mm]}
    - {name: q1_b4, kind: line, nodes: [n_Rq1_upper, q1_b4_end], width: 0.6 mm, length: 0.4 mm, direction: +y}
    - {name: bend1, kind: bend, nodes: [q1_b4_end, q1_b4_end_1], widths: [0.6 mm, 0.6 mm], mitre: true}
    - {name: q1_back, kind: line, nodes: [q1_b4_end_1, q1_c4_end_2], width: 0.6 mm, length: 3.4 mm, direction: +x}
    - {name: q1_c5, kind: line, nodes: [q1_c4_end_1, q1_c5_end], width: 0.6 mm, length: 0.4 mm, direction: +y}
    - {name: Rq1_dropper, kind: resistor, nodes: [q1_c5_end, n_Rq1_dropper], value: 52.3 ohm, package: "0402", direction: +y, model: generic}
    - {name: q1_c6, kind: line, nodes: [n_Rq1_dropper, q1_c6_end], width: 0.6 mm, length: 0.4 mm, direction: +y}
    - {name: tee8, kind: tee, nodes: [q1_c6_end, q1_c6_end_1, q1_c6_end_2], widths: [0.6 mm, 0.6 mm, 0.6 mm]}
    - {name: Cq1_rail, kind: capacitor, nodes: [q1_c6_end_2, gnd], value: 100 nF, package: "0402", direction: +x, model: generic, via: 0.3 mm}
    - {name: q2_c1, kind: line, nodes: [link_q2_collector_end_2, q2_c1_end], width: 0.6 mm, length: 0.4 mm, direction: +y}
    - {name: Lq2_out1, kind: inductor, nodes: [q2_c1_end, n_Lq2_out1], value: 11 nH, package: "0402", direction: +y, model: generic}
    - {name: q2_c2, kind: line, nodes: [n_Lq2_out1, q2_c2_end], width: 0.6 mm, length: 0.4 mm, direction: +y}
    - {name: Rq2_out1, kind: resistor, nodes: [q2_c2_end, n_Rq2_out1], value: 76.8 ohm, package: "0402", direction: +y, model: generic}
    - {name: q2_b1, kind: line, nodes: [link_q2_base_end_2, q2_b1_end], width: 0.6 mm, length: 0.4 mm, direction: +y}
    - {name: Rq2_stopper, kind: resistor, nodes: [q2_b1_end, n_Rq2_stopper], value: 7.15 kohm, package: "0402", direction: +y, model: generic}
    - {name: q2_c3, kind: line, nodes: [n_Rq2_out1, q2_c3_end], width: 0.6 mm, length: 0.4 mm, direction: +y}
    - {name: tee9, kind: tee, nodes: [q2_c3_end, q2_c3_end_1, q2_c3_end_2], widths: [0.6 mm, 0.6 mm, 0.6 mm]}
    - {name: Cq2_c_bypass, kind: capacitor, nodes: [q2_c3_end_2, gnd], value: 4.7 nF, package: "0402", direction: +x, model: generic, via: 0.3 mm}
    - {name: q2_b2, kind: line, nodes: [n_Rq2_stopper, q2_b2_end], width: 0.6 mm, length: 0.4 mm, direction: +y}
    - {name: tee10, kind: tee, nodes: [q2_b2_end, q2_b2_end_1, q2_b2_end_2], widths: [0.6 mm, 0.6 mm, 0.6 mm]}
    - {name: Cq2_b_bypass, kind: capacitor, nodes: [q2_b2_end_2, gnd], value: 4.7 nF, package: "0402", direction: -x, model: generic, via: 0.3 mm}
    - {name: q2_b3, kind: line, nodes: [q2_b2_end_1, q2_b3_end], width: 0.6 mm, length: 0.4 mm, direction: +y}
    - {name: Rq2_upper, kind: resistor, nodes: [q2_b3_end, n_Rq2_upper], value: 16.5 kohm, package: "0402", direction: +y, model: generic}
    - {name: q2_c4, kind: line, nodes: [q2_c3_end_1, q2_c4_end], width: 0.6 mm, length: 1.5 mm, direction: +y}
    - {name: tee11, kind: tee, nodes: [q2_c4_end, q2_c4_end_1, q2_c4_end_2], widths: [0.6 mm, 0.6 mm, 0.6 mm]}
    - {name: q2_b4, kind: line, nodes: [n_Rq2_upper, q2_b4_end], width: 0.6 mm, length: 0.4 mm, direction: +y}
    - {name: bend2, kind: bend, nodes: [q2_b4_end, q2_b4_end_1], widths: [0.6 mm, 0.6 mm], mitre: true}
    - {name: q2_back, kind: line, nodes: [q2_b4_end_1, q2_c4_end_2], width: 0.6 mm, length: 3.4 mm, direction: +x}
    - {name: q2_c5, kind: line, nodes: [q2_c4_end_1, q2_c5_end], width: 0.6 mm, length: 0.4 mm, direction: +y}
    - {name: Rq2_dropper, kind: resistor, nodes: [q2_c5_end, n_Rq2_dropper], value: 52.3 ohm, package: "0402", direction: +y, model: generic}
    - {name: q2_c6, kind: line, nodes: [n_Rq2_dropper, q2_c6_end], width: 0.6 mm, length: 0.4 mm, direction: +y}
    - {name: tee12, kind: tee, nodes: [q2_c6_end, q2_c6_end_1, q2_c6_end_2], widths: [0.6 mm, 0.6 mm, 0.6 mm]}
    - {name: Cq2_rail, kind: capacitor, nodes: [q2_c6_end_2, gnd], value: 100 nF, package: "0402", direction: +x, model: generic, via: 0.3 mm}
    - {name: q1_c7, kind: line, nodes: [q1_c6_end_1, q1_c7_end], width: 0.6 mm, length: 0.4 mm, direction: +y}
    - {name: bend3, kind: bend, nodes: [q1_c7_end, q1_c7_end_1], widths: [0.6 mm, 0.6 mm], mitre: true}
    - {name: q2_c7, kind: line, nodes: [q2_c6_end_1, q2_c7_end], width: 0.6 mm, length: 1.5 mm, direction: +y}
    - {name: tee13, kind: tee, nodes: [q2_c7_end, q2_c7_end_1, q2_c7_end_2], widths: [0.6 mm, 0.6 mm, 0.6 mm]}
    - {name: rail, kind: line, nodes: [q1_c7_end_1, q2_c7_end_2], width: 0.6 mm, length: 8.7 mm, direction: +x}
    - {name: q2_c8, kind: line, nodes: [q2_c7_end_1, q2_c8_end], width: 0.6 mm, length: 0.8 mm, direction: +y}
    - {name: step7, kind: step, nodes: [q2_c8_end, q2_c8_end_1], widths: [0.6 mm, 1.6 mm]}
    - {name: Vsupply, kind: supply, nodes: [q2_c8_end_1], voltage: 3.3 V, direction: +y}
    - {name: feed2, kind: line, nodes: [in2_1, p2], width: 1.49394825816191 mm, length: 1.6 mm, direction: +x}
goals:
  - {measure: S21, min: 26 dB}
  - {measure: S11, max: -10 dB}
  - {measure: S22, max: -10 dB}
  - {measure: noise_figure, max: 2.2 dB}
  - {measure: mu, min: 1, band: [100 MHz, 6 GHz]}
  - {measure: loop_gain, max: 1, band: [100 MHz, 6 GHz]}
sweep: {band: [500 MHz, 2 GHz], points: 11}
