# Repeating z² settles within the unit circle, and nowhere else.
flamereel: 1
size: [960, 540]
keys:
  - fractal: {name: fixed-point-square, coloring: escape-angle, repeat: 6, wrap: cycle}
    camera: {scale: 218}
    palette: ["#06113a", "#1a62c9", "#d8f4ff", "#ffb02e", "#5a1408", "#06113a"]
