format: 1
name: transformer
band: [2 GHz, 4 GHz]
substrate: {material: RO4350B, height: 0.762 mm}
ports: [50 ohm, 100 ohm]
circuit:
  type: netlist
  variables:
    w_1: {start: 1.1561756868226 mm, min: 0.15 mm, max: 15.0608028105544 mm}
    l_1: {start: 14.9300636763116 mm, min: 3.3422096493743 mm, max: 22.5599151332765 mm}
    w_2: {start: 0.627208500086921 mm, min: 0.15 mm, max: 15.0608028105544 mm}
    l_2: {start: 15.3918644196326 mm, min: 3.42234408948823 mm, max: 23.1008226040456 mm}
  elements:
    - {name: feed1, kind: line, nodes: [p1, in1], width: 1.62800721598339 mm, length: 1.62800721598339 mm, direction: +x}
    - {name: step1, kind: step, nodes: [in1, in1_1], widths: [1.62800721598339 mm, w_1]}
    - {name: t1, kind: line, nodes: [in1_1, n1], width: w_1, length: l_1, direction: +x}
    - {name: step2, kind: step, nodes: [n1, n1_1], widths: [w_1, w_2]}
    - {name: t2, kind: line, nodes: [n1_1, in2], width: w_2, length: l_2, direction: +x}
    - {name: step3, kind: step, nodes: [in2, in2_1], widths: [w_2, 0.374658895238665 mm]}
    - {name: feed2, kind: line, nodes: [in2_1, p2], width: 0.374658895238665 mm, length: 1.524 mm, direction: +x}
goals:
  - {measure: S11, max: -25 dB}
# The field solver's result for this layout. Leave it as it is, or remove it whole.
correction:
  solver: builtin
  circuit: c175f9353e776837
  permittivity: 1.00016307
  loss: 9.671e-05
  states: 1
  whole: true
  sizes: |
    I+0EcFusWj8j7QRwW6xaP4vCLooe+Fg/T77Ds7uNOD8j7QRwW6xaP2102jBa8VI/bXTaMFrxUj+FWHH/Z41EP4VYcf9njUQ/T77D
    s7uNOD9pU7w5p5OOP2102jBa8VI/Xk10EsWFjz+FWHH/Z41EP0jhehSuRw1Ai8Iuih74SD+srdhfdk9uP9L7xteeWQI/AAAAABSo
    i0EAAAAAAAAAAA==
  offsets: |
    aylxKb3Jsr4jdsS8i+Rwv3nQpLzkY8u+J4nn7BYiQD8AAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAA
    AAAAAAAd87dxgNP5PsqwNqz4AF6/yZtOSUfi1L4FNDFstPZVPwAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAA
    AAAAAAAAAAAAAA==
  f: |
    AAAAAGXNzUEAAABgMYDWQQAAAABlzd1BAAAAwE7+30EAAADYEg7hQVVVVdV/FOJBAAAAaHcX40EAAACgR0/kQQAAAAhRkeVBAAAA
    AFem5kEAAACQRLTnQQAAAHDpQelBq6qqKgEH6kEAAACYlMzqQQAAACjTjutBAAAAuBFR7EEAAABIUBPtQQAAAABlze1BAAAAnCY8
    8EEAAABgoE3xQQAAAHDbGvJBAAAA8HGz8kE=
  s: |
    r8CkPrzueDzF7I4+jnx/vtSKnjv9pre+b3a5vX9+qr5JpDG+nrCPvtu4cr4eOVS+g86Nvq6V8r1Y3JO+JdNDujSsg76ivvA9sl1K
    vs6mUD5k6PC9AKGHPrh1qjwZYZs+naa4PRT5mD5kEB8+tPmOPrZAWT4tOX0+Ks6EPorRUT7xJ5c+v2UePi65oj6emNA9mqqZPtxF
    uL2dH0c+qwI9vtoGwT3ZC0e+cvDiPNdBKb6nw7A+D2ZgvxhdMr5If2e/LmMev4IiML9YPjq/IEUUv2/gUL/soum+deJhvzBCpb5P
    HG2/BkI4vmpmcr/zo3M6NtZtv9gJQj6t02G/oPmwPlt5T78OFfk+iVMqvzwRKj9SWhS/Yp48P88M+b7dTkw/aHXHvjfRWD/X15O+
    SGliP22ePb4kGWk/I6esvU7MbD+HBZM+gdpjPwwkET+QsUI/NNA/PxgqGj943Fs/eFrnPqfDsD4PZmC/GF0yvkh/Z78uYx6/giIw
    v1g+Or8gRRS/b+BQv+yi6b514mG/MEKlvk8cbb8GQji+amZyv/Ojczo21m2/2AlCPq3TYb+g+bA+W3lPvw4V+T6JUyq/PBEqP1Ja
    FL9injw/zwz5vt1OTD9odce+N9FYP9fXk75IaWI/bZ49viQZaT8jp6y9TsxsP4cFkz6B2mM/DCQRP5CxQj800D8/GCoaP3jcWz94
    Wuc+p/B9PlnpUz7xQrU+pcMCPs2CuD7nXAs92miyPt+tcDyRBqs++3IHO5WEoz5UN4q78r+cPjoHprufpJY+Kz36ucCykz5hCgI8
    CDWUPn45fDy+KJc+lvSnPJZ8nj68jKc8I52iPt5GhDy1g6Y+vuQPPKG0qT62/a26EeCrPl9bZbzDrqw+j9zrvCHpqz7D8zW9CHiZ
    PkWp070iO3E+K1cIvj8qMT5YEQe++2f/PTJN6L0=
