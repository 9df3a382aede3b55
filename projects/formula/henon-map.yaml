# Hénon's strange attractor.
flamereel: 1
size: [960, 540]
keys:
  - fractal: {name: henon-map}
    camera: {scale: 331}
    palette: ["#0a0618", "#43198c", "#d13fa8", "#ffb98a", "#fff8e6"]
