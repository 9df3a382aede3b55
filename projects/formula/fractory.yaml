# Two numbers that feed each other.
flamereel: 1
size: [960, 540]
keys:
  - fractal: {name: fractory, curve: 0.6}
    camera: {x: 0.99, scale: 2667}
    palette: ["#05081f", "#1c2f8f", "#1fa6c9", "#d9fff2", "#ffc46b"]
