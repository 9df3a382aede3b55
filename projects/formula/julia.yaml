# A Julia set: the points z from which z² + c stays bounded.
flamereel: 1
size: [960, 540]
keys:
  - fractal: {name: julia, iterations: 1000, curve: 0.55, repeat: 0.7, wrap: cycle}
    camera: {scale: 267}
    palette: ["#06113a", "#1a62c9", "#d8f4ff", "#ffb02e", "#5a1408", "#06113a"]
