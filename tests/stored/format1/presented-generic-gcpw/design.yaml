format: 1
name: presented-generic-gcpw
band: [900 MHz, 930 MHz]
substrate: {material: RO4350B, height: 0.508 mm, line: gcpw}
ports: [{present: 12-5j ohm, width: 1.5 mm}, 50 ohm]
circuit:
  type: netlist
  variables:
    L_1: {start: 2.2 nH, min: 1 nH, max: 353.677651315323 nH, series: E24}
    C_2: {start: 4.7 pF, min: 0.2 pF, max: 272.059731781018 pF, series: E24}
    C_3: {start: 20 pF, min: 0.2 pF, max: 272.059731781018 pF, series: E24}
  elements:
    - {name: tab1, kind: line, nodes: [p1, tab1_end], width: 1.5 mm, length: 1 mm, direction: +x}
    - {name: step1, kind: step, nodes: [tab1_end, tab1_end_1], widths: [1.5 mm, 0.6 mm]}
    - {name: L1, kind: inductor, nodes: [tab1_end_1, n1], value: L_1, package: "0402", direction: +x, model: generic}
    - {name: link2, kind: line, nodes: [n1, link2_end], width: 0.6 mm, length: 0.4 mm, direction: +x}
    - {name: tee1, kind: tee, nodes: [link2_end, link2_end_1, link2_end_2], widths: [0.6 mm, 0.6 mm, 0.6 mm]}
    - {name: C2, kind: capacitor, nodes: [link2_end_2, gnd], value: C_2, package: "0402", direction: +y, model: generic, via: 0.3 mm}
    - {name: link3, kind: line, nodes: [link2_end_1, link3_end], width: 0.6 mm, length: 0.4 mm, direction: +x}
    - {name: C3, kind: capacitor, nodes: [link3_end, in2], value: C_3, package: "0402", direction: +x, model: generic}
    - {name: step2, kind: step, nodes: [in2, in2_1], widths: [0.6 mm, 0.75508825539985 mm]}
    - {name: feed2, kind: line, nodes: [in2_1, p2], width: 0.75508825539985 mm, length: 1.016 mm, direction: +x}
goals:
  - {measure: S11, max: -15 dB}
  - {measure: re(Z1), min: 8 ohm, max: 16 ohm}
  - {measure: excess_loss(1), max: 1 dB}
limits: {via_pitch: 3 mm}
sweep: {points: 11}
# The field solver's result for this layout. Leave it as it is, or remove it whole.
correction:
  solver: builtin
  circuit: cee203908b6de7b5
  permittivity: 1.00067928
  loss: 3.676e-05
  states: 1
  whole: true
  sizes: |
    B/OVxLqrlD1hMlUwKqkzP5VkeeF//bU9cFLE5dnlIj6ygXSxaaVQP9OUZ64jvkg/LUMc6+I2Oj9hMlUwKqlDPy1DHOviNjo/YTJV
    MCqpQz/6fmq8dJNYP2EyVTAqqUM/YTJVMCqpQz/TlGeuI75IP/yp8dJNYlA/+n5qvHSTWD9hMlUwKqlDP2EyVTAqqUM/YTJVMCqp
    Qz9I4XoUrkcNQLKBdLFppUA/rK3YX3ZPbj/S+8bXnlkCPwAAAAAUqItBAAAAAAAAAAAtQxzr4jYqPw==
  offsets: |
    k7SRtCx4ej/8KWpgavh1v3lGidy6D4w/VraDm/lrlD8S8MedogIMP2z+BO3jQXC/0P8xF2TDGj86g8V7J8puv9D/MRdkwxo/OoPF
    eyfKbr8AAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAK9o9qvEIQc/eCPWzEDAYr8AAAAAAAAAAAAAAAAAAAAAAAAAAAAA
    AAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAA==
  f: |
    AAAA4OsMyEEAAACAdNLKQQAAAEBWt8tBAAAAEBeczkE=
  s: |
    59QCv/ucRr46XhK/aggLvtENF79NVeq9F7Akv75mF72OExI/mYMWvwI49T5uHiC/QcrlPo9JIr/RxrM+iDkmv44TEj+Zgxa/Ajj1
    Pm4eIL9ByuU+j0kiv9HGsz6IOSa/rQxdvoqaAb8T4pS+xtkDv7G4ob6JDgS/H1DMvkbEAr8=
