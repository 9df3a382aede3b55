# The Julia set of z to the power 1.5, with the branch cut for its tentacles.
flamereel: 1
size: [960, 540]
keys:
  - fractal: {name: medusa, curve: 1.2, repeat: 2}
    camera: {x: 0.3, scale: 300}
    palette: ["#0a0618", "#43198c", "#d13fa8", "#ffb98a", "#fff8e6"]
