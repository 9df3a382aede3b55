# Where repeating cos z settles, and how soon.
flamereel: 1
size: [960, 540]
keys:
  - fractal: {name: fixed-point-cos, coloring: smooth, repeat: 2.5}
    camera: {scale: 80}
    palette: ["#0a0618", "#43198c", "#d13fa8", "#ffb98a", "#fff8e6"]
