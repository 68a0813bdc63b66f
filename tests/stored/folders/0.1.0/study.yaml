spec: base.yaml
vary:
  ports.2: [70 ohm, whip.s1p]
