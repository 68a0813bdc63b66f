format: 1
name: housing
substrate: {material: RO4350B, height: 0.508 mm}
housing: {size: [50 mm, 18 mm], height: 6 mm}
circuit:
  type: netlist
  variables:
    w_1: {start: 5.0490607050267 mm, min: 0.15 mm, max: 8.54811589174539 mm}
    l_1: {start: 2.55418344698311 mm, min: 0.154266044421837 mm, max: 13.8839439979653 mm}
    w_2: {start: 0.15 mm, min: 0.15 mm, max: 8.54811589174539 mm}
    l_2: {start: 5.91092614951674 mm, min: 0.177432311133496 mm, max: 15.9689080020146 mm}
    w_3: {start: 5.0490607050267 mm, min: 0.15 mm, max: 8.54811589174539 mm}
    l_3: {start: 4.34644944052244 mm, min: 0.154266044421837 mm, max: 13.8839439979653 mm}
    w_4: {start: 0.15 mm, min: 0.15 mm, max: 8.54811589174539 mm}
    l_4: {start: 7.0137855890127 mm, min: 0.177432311133496 mm, max: 15.9689080020146 mm}
    w_5: {start: 5.0490607050267 mm, min: 0.15 mm, max: 8.54811589174539 mm}
    l_5: {start: 3.50243425461595 mm, min: 0.154266044421837 mm, max: 13.8839439979653 mm}
    w_6: {start: 0.15 mm, min: 0.15 mm, max: 8.54811589174539 mm}
    l_6: {start: 4.26744140726849 mm, min: 0.177432311133496 mm, max: 15.9689080020146 mm}
  elements:
    - {name: feed1, kind: line, nodes: [p1, in1], width: 1.0672152080774 mm, length: 1.0672152080774 mm, direction: +x}
    - {name: step1, kind: step, nodes: [in1, in1_1], widths: [1.0672152080774 mm, w_1]}
    - {name: t1, kind: line, nodes: [in1_1, n1], width: w_1, length: l_1, direction: +x}
    - {name: step2, kind: step, nodes: [n1, n1_1], widths: [w_1, w_2]}
    - {name: t2, kind: line, nodes: [n1_1, n2], width: w_2, length: l_2, direction: +x}
    - {name: step3, kind: step, nodes: [n2, n2_1], widths: [w_2, w_3]}
    - {name: t3, kind: line, nodes: [n2_1, n3], width: w_3, length: l_3, direction: +x}
    - {name: step4, kind: step, nodes: [n3, n3_1], widths: [w_3, w_4]}
    - {name: t4, kind: line, nodes: [n3_1, n4], width: w_4, length: l_4, direction: +x}
    - {name: step5, kind: step, nodes: [n4, n4_1], widths: [w_4, w_5]}
    - {name: t5, kind: line, nodes: [n4_1, n5], width: w_5, length: l_5, direction: +x}
    - {name: step6, kind: step, nodes: [n5, n5_1], widths: [w_5, w_6]}
    - {name: t6, kind: line, nodes: [n5_1, in2], width: w_6, length: l_6, direction: +x}
    - {name: step7, kind: step, nodes: [in2, in2_1], widths: [w_6, 1.0672152080774 mm]}
    - {name: feed2, kind: line, nodes: [in2_1, p2], width: 1.0672152080774 mm, length: 1.0672152080774 mm, direction: +x}
goals:
  - {measure: S11, max: -15 dB, band: [100 MHz, 3 GHz]}
  - {measure: S21, min: -1 dB, band: [100 MHz, 3 GHz]}
  - {measure: S21, max: -25 dB, band: [5 GHz, 7 GHz]}
limits: {max_size: [46 mm, 13 mm]}
# The field solver's result for this layout. Leave it as it is, or remove it whole.
correction:
  solver: builtin
  circuit: c683155211e0784e
  permittivity: 0.99895235
  loss: 0.00052289
  states: 1
  whole: true
  left_out:
    - "The walls of a box: the solver's lid has no edges."
  sizes: |
    Abanmjl8UT8BtqeaOXxRPwG2p5o5fFE/Abanmjl8UT8BtqeaOXxRP0JhqOlSrnQ/QmGo6VKudD9hMlUwKqkjP2EyVTAqqSM/QmGo
    6VKudD9CYajpUq50P2EyVTAqqSM/YTJVMCqpIz9CYajpUq50P0JhqOlSrnQ/YTJVMCqpIz9hMlUwKqkjPwG2p5o5fFE/Asrty4Ls
    ZD9CYajpUq50PxcaBSgONng/YTJVMCqpIz+UUTYjlc1xP0JhqOlSrnQ/IY6du3y6fD9hMlUwKqkjPxkUjxIjsWw/QmGo6VKudD/Q
    T4KUvHpxP2EyVTAqqSM/SOF6FK5HDUCygXSxaaVAP6yt2F92T24/0vvG155ZAj8AAAAAFKiLQQAAAAAAAAAA+n5qvHSTeD8=
  offsets: |
    ck0QKvc48T4CgPhvmFRiv3JNECr3OPE+AoD4b5hUYr8AAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAA
    AAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAXmKq97P4
    4L7WzLrb91RpvyFMamzWAPy+gN+GP0pPZj+uiAvuXZPSvmG37KsBI20/y7e987WW9L55yHRfwFlQP8+BBVc5pb6+8Tg+OwE+aT9N
    uKswqA/zvqFl2pJHGGM/AAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAA=
  f: |
    AAAAAITXh0EAAAAAhNeXQQAAAACAhJ5BAAAAAOc8o0EAAABAiTeoQQAAAOCbBq5BAAAAsC6ssEEAAACAOXqyQQAAAGAoaLRBVVVV
    FW2rtkEAAADAbvm4QQAAAICYxrtBAAAAEKXHvkFVVVW1uhjBQQAAAPB3gMJBqqqqyjz6w0EAAADA8KLFQaqqqko/b8dBAAAACBdZ
    yUEAAAD4L2zLQQAAAOhIf81BAAAAAK21z0EAAABgYgTRQVVVVVUEM9JBAAAAkJxq00EAAAAUt47UQQAAAJjRstVBAAAAEF681kGq
    qqpKSKzXQaqqquqIidhBAAAAcOlB2UEAAADAku3ZQQAAAMBXeNpBAAAA/B392kEAAAAAC2vbQQAAAFyO0dtBVVVVhWsj3EGqqqq6
    K23cQQAAANQa29xBAAAA+MQq3UEAAABgNmrdQQAAACj9lN1BVVVVxezd3UEAAABkwxneQQAAAHzfTt5BAAAAoIme3kEAAADQwQjf
    QVVVVQVumN9BAAAAPMD330FVVVVFZyjgQQAAAE4YZuBBqqqqonep4EEAAACQJfjgQQAAALoWVeFBAAAA5Aey4UEAAAAUQBziQVVV
    Vf3YiOJBAAAAwITG4kEAAAB69/3iQaqqqoI5QeNBAAAAtr2C40EAAABQeb7jQQAAAAia+eNBAAAAMOow5EEAAAAcdWTkQVVVVY36
    seRBVVVVtUrp5EEAAABwVx7lQQAAAPh6ReVBAAAAjrpg5UEAAACgj4jlQQAAAHBiruVBAAAAvvLK5UEAAABwa+vlQQAAAOKcGuZB
    AAAAwAta5kEAAABIVPzmQQAAAMYnE+hBAAAAYl5s6UEAAABw2sHrQQAAAKhHdO5BAAAAuK4y8UEAAAAgX6DyQVVVVZVh+fJBAAAA
    cAhM80FVVVVVQ97zQVVVVQXHY/RBAAAAYmHh9EEAAACY4Fj1QVVVVXUszvVBAAAAgTtB9kEAAADQabn2QQAAAODQVfdBAAAA0Jbq
    90GrqqpKY2P4QQAAAKfTy/hBVlVVBXso+UEAAADgIXv5QQAAABkZyPlBAAAAYLgT+kEAAAAmHgD7QQAAAAPrzftBAAAAUMaQ/EEA
    AAAuU0j9QQAAAP+R+/1BAAAAwEay/kEAAAAks2j/QQAAgH2cFABCAACArdR+AEIAAACfXuwAQgAAAFI6XQFCAACAxmfRAUIAAAC4
    8T4CQgAAgJFfdwJCAACAqXusAkIAAADULOICQgAAAJsFGgNCAAAASMFRA0IAAABO4YoDQg==
  s: |
    XUL6OruxFruIc0k7njq7u5MXeDsJgwC8dHeZO590Lbwztr87bhprvFjS6zvQlJ28CrABPMSEtrwTOg08RmDTvCB+FzwDOfS8geMf
    PLumDr1CSSM84+ckvbG9HjyRj0G9UTINPEvaYb3OfM07n+ODvYGeWjsOpJO9yL1NuhPso70QGdy7nWK1vQBMcLxBmMa9fIfKvEEP
    1r0wQhi9r3XivX3VT70PVOm9PpeGvVSz6b0i9aW9kNHhvUCJwr0dHtG9MMjZvZaKt70llee960WZvULM670l6G29ijnmvSDJLL3x
    E9m9wirnvFkwxr3q1Ya8EcexvR4eA7zzV5u9H1vRumseh72WNxk7nqdkvWhRoTvjjUC9uVTIO2fmHb0HydE7csgBvbn3xTtnktC8
    d0CsOz6ehLyCEVY7DDscvJdNnjrzTI276NdRukJ5XLrFLRm7VYGiO81prbvYCR08J3sDvOJeXjyb7y68YjmePEdwdry6s9g8RXaw
    vD5ZDz37zgC9G0AjPVM7Hr3xLzM99zQ7vdyuRD2XLmW9D0pRPRBHir309FY9WSymvcfEUD0nGca9rOA8PVUw4700vxY9+I/+vZCa
    wzzWpgi+ePB8POBbC77XV/Q73+0Lvh76GrvkBgq+4I4+vFs8Bb4lrJ683Wj8vRk31LwkWOm9Xnj6vDLb0r1RTwi9WPC5vc01Cb1r
    to29Rx73vC6LU70aIcK8NBsJvYAAiLyCV5+8iz4qvG2RG7x2kTY6mT2pO40sXjzgdps8B57LPIz97jyZZSE9lDolPWvIgj0Rs2I9
    H8/SPUC0kz33Y20+3mSuPUcu9j7R5FG9YvoVP/8z375sYnY+jC5jv2oXRL6sCHS/L48Sv+RZTr8xHjy/ZpIqv1DfQ7/MyiG/FmlK
    vzuvGb/lllS/rX8Lvx2FXL/Eif2+0PFivzoI5r4AO2i/xhjQvnC3bL8R/Lq+fYFwvyKvpr5k4HO/numRvmNzd7/fEm++4hR6v+g/
    Pr61t3u/Zo4XvorMfL+hjO29I4R9vylotL1h+X2/4jqCvfNAfr8cVyi9cmV+v28enryPDX6/SVtAPVfcfL9Au9E9yQl7vxC6HD46
    wXi/PvJLPoQIdr9hk3g+AstyvyRNkj4qHm+/jJCnPnvKar+OQL0+LoNlv45Q1D4yi1+/QC3rPkfcWL8k5QA/fW5Rvw4ODD8/7Em/
    PiYWP73cRb90MRs/NetBv4zYHz8nzz2/aXUkPzdmOb9sKSk/yNo0vwDDLT/gCTC/4mEyP/mdfj8u6Kq9kcZ7P4FSKb7Xcnk/VLZX
    vpL8dT9gK4e+i5xwP9K4qL7D5mg/Vs3Ovr/QYz/V9eO+qbxdP1to+r6pn1Y/9dgIvzl/TT+3/RW/Z11DPw7CIr+2+DU/GlsxvwNi
    Jj/myT+/mUQTP/WFTr9phwI/cztZv6M04D60A2O/egS1PvMjbL+liYQ+sbVzv/krHz5OCXm/VEMqPdSTe79SypS9e7x6v1XURb6a
    I3a/ShmivjNGbb+eot++CSZgv4yMDb/cfE6/BSwnv6BPOr9oMD6/b9oiv/p+UL8v5Qq/JZ1ev/aT5r5zYWm/IRi4vhyQcL8geY++
    T7B1v0SwUL4HrXi/QeUPvv+Ger/cw6G9AEt7v9Ed4bzFXXu/hPuqPDH5er+6MnQ9pkV6v9OswT0InHi/QCUWPpnwdr/qqDw+W1R1
    v/A1Wz5kGnS/2rpvPi/Acb9DRIk+PZNvv/Zwlz6UdW2/lO6jPv31ab9RfLY+ArJkvzLUzj47f1y/BOfuPqZjVr+4xgE/kDZQv6Iq
    Cz9t7Ua/v7kXP8/aO795yCQ/+MAtvwATMz9HlBu/lH9CP93kB7/uNFA/7HPfvu2bXT+pv6q+PKRoP758i77gom0/QEBdvttNcT/S
    chW+/Kl0PyyIm70JvHY/abgwvCuIdz+gnGA9nDx3P47X7z1w7HU/LP4zPmW9cz90lIc+05NuPzE6qD6vZ2k/FHPHPoovYz9KT94+
    VcJdP0gU7j6lilk/ymkCP/qzUj9r/Qw/GXJLP8XKFD99dUU/c2wdP1gdPj8kaik/oWgyPw04OD9YwiA/VytUPxEx1T4/blM/Hi3H
    OwZoCj+QSqK+UQjyPQXxnb4eTY+8BGQnvqZuF729Hn29yRv6vPrBAr0lQOu8yNHfvMez3bwUAMK8Ct3GvFoml7wTpbO8QoVxvBIj
    o7weEES8BdqUvOodIbwBH4i8rhkFvOiWebyvAN27aS1kvBYrtrvJYUu8DuKNu/mbNrxCPmC7734nvI7WObvcjRu8rLIeu/DBEbxO
    xAq7HJwJvJvs97rnfwK8Gf7gun/k97szg866wUjUu4XPq7p44Lu7/L+lutGVqrsIFLC6YqSfuzj0w7oICJq73eXcugRpmbt5+/e6
    0rmdu5Z7CLsxUKe7ksASu9F/t7vPwhi7NBfOu5tJF7vSweu764ULu43mCLxxuuK6ge8evG7Gjbr7GCy8vN8fugbBOby0qWy4h+xI
    vOopJjrvR1q8qHbHOoRVbbxVsys7j2SBvIaogzv5nX4/LuiqvZHGez+BUim+13J5P1S2V76S/HU/YCuHvouccD/SuKi+w+ZoP1bN
    zr6/0GM/1fXjvqm8XT9baPq+qZ9WP/XYCL85f00/t/0Vv2ddQz8OwiK/tvg1PxpbMb8DYiY/5sk/v5lEEz/1hU6/aYcCP3M7Wb+j
    NOA+tANjv3oEtT7zI2y/pYmEPrG1c7/5Kx8+Tgl5v1RDKj3Uk3u/UsqUvXu8er9V1EW+miN2v0oZor4zRm2/nqLfvgkmYL+MjA2/
    3HxOvwUsJ7+gTzq/aDA+v2/aIr/6flC/L+UKvyWdXr/2k+a+c2FpvyEYuL4ckHC/IHmPvk+wdb9EsFC+B614v0HlD77/hnq/3MOh
    vQBLe7/RHeG8xV17v4T7qjwx+Xq/ujJ0PaZFer/TrME9CJx4v0AlFj6Z8Ha/6qg8PltUdb/wNVs+ZBp0v9q6bz4vwHG/Q0SJPj2T
    b7/2cJc+lHVtv5Tuoz799Wm/UXy2PgKyZL8y1M4+O39cvwTn7j6mY1a/uMYBP5A2UL+iKgs/be1Gv7+5Fz/P2ju/ecgkP/jALb8A
    EzM/R5Qbv5R/Qj/d5Ae/7jRQP+xz377tm10/qb+qvjykaD++fIu+4KJtP0BAXb7bTXE/0nIVvvypdD8siJu9Cbx2P2m4MLwriHc/
    oJxgPZw8dz+O1+89cOx1Pyz+Mz5lvXM/dJSHPtOTbj8xOqg+r2dpPxRzxz6KL2M/Sk/ePlXCXT9IFO4+pYpZP8ppAj/6s1I/a/0M
    PxlySz/FyhQ/fXVFP3NsHT9YHT4/JGopP6FoMj8NODg/WMIgP1crVD8RMdU+P25TPx4txzsGaAo/kEqivlEI8j0F8Z2+Hk2PvARk
    J76mbhe9vR59vckb+rz6wQK9JUDrvMjR37zHs928FADCvArdxrxaJpe8E6WzvEKFcbwSI6O8HhBEvAXalLzqHSG8AR+IvK4ZBbzo
    lnm8rwDdu2ktZLwWK7a7yWFLvA7ijbv5mza8Qj5gu+9+J7yO1jm73I0bvKyyHrvwwRG8TsQKuxycCbyb7Pe6538CvBn+4Lp/5Pe7
    M4POusFI1LuFz6u6eOC7u/y/pbrRlaq7CBSwumKkn7s49MO6CAiau93l3LoEaZm7efv3utK5nbuWewi7MVCnu5LAErvRf7e7z8IY
    uzQXzrubSRe70sHru+uFC7uN5gi8cbriuoHvHrxuxo26+xgsvLzfH7oGwTm8tKlsuIfsSLzqKSY670davKh2xzqEVW28VbMrO49k
    gbyGqIM7//l8OpBBDrvz4By6oX+iu/LtC7tof9C79UuUu6OM/rsksge87h0TvFdWXrxafBq8O8uKvJbYFbzBnqq8pcMIvLAWzrzW
    8+G786b4vIQ6j7tA9RG9IhxjumtIK72WtJg7FA1EvX7dRTwujFu9wgC2PP/7ab3oBgI9gl9zvaq3Lj0f6nW9jRBkPSRAbr2Rvo89
    s75ZvVLdrj0UbjW9azPOPZfMA73nHOk94cmFvKby/j0YeiQ7zTQGPmnBuDymaAc+x5YtPRhyAj586289IqfwPV9OkT1tQNM951uf
    PY14sj07Y6M9gNWRPYMvnz236mU9Ob6VPSHYMz1tMog9dUcIPfwjdD0cvtA8wDVUPbTlmjwXgTY9t09pPBZzGD1JsC08HBH+PE3o
    Bjyub848uDjWOz3UhDzxy507hw8cPCJ8iTvtP4c7lQiGO4a49DnuKoo75LC9u7NSnTvVwDK8I3q4OxDFfLwzNNk7GTO1vASyDDz1
    S/y8QFFFPK6RK70h/pQ8I3ZHvSyEvTziil+9Tg7oPJw+fb0KzhQ9aRKMvUU8PD02qpe9zLJtPQodn72dKJU9wnOfvWPxsj3zLpe9
    WtPRPZT4hb103Oo9tb1xvaXk9D00/Fa9Nbf6Pf+zM73wHv09nPcPvXb4+T2Oxt+8dO3xPZS5pLxDyuQ9xdBpvOin0z0+7iO8pGm/
    PcLI17sQUpk9ynrmu2CwcT04zCi8UwwsPYRhcrzpjOk89FWcvLtymTwWD9+8mdWDOw9MGL2HKCe8UVg9vee+q7zaVm69fWUHvV2S
    ob1fq0y9Q6fnvTkqkL0SG26+wXfJvZ0B+b6THOM6DFMiv3EyuT4e2LG+egFZP6zcoz2153Y/nDb6Pm2xWj/1TSw/mhw5PwBUNT9f
    fzA/h/88P6RxKD8kEEk/tiYaP9aUUj8lIg0/wmFaP/z4AD8y32A/lgfrPk1xZj89y9Q+cDRrPwZDvz7Ef28/PxepProjdD9dwYw+
    YaZ3P9u7ZD606Hk/wrU6Pnp3ez+k+xY+co98P82E7z2oUX0/4o+4PZHZfT8/BYY9nzZ+PzPpKT1PZ34/SE0Bvct+fT+1S769hcx7
    P2SxGL7Zg3k/MjVNvtevdj/S736+4DtzP4YJmL6NPm8/Bc2vviJ6aj9qEMi+n5VkPyri4b5/110/f3v7vtU1Vj/9ZAq/RKRNP7Xd
    Fr9E5kQ/MR8iv8wjQD/Juye/EH87P67mLL+SojY/swMyv5BkMT9vNze/JfYrP6hKPL8OLCY/A2BBvw==
